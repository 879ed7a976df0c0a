package statespace

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"dsgo/kalman"
)

// Two series see one slow AR(1), through errors that are correlated.
func TestSimulationIsStationaryFromItsFirstPeriod(t *testing.T) {
	const rho, samples = 0.999, 4000
	s := &kalman.System{
		A: mat.NewDense(1, 1, []float64{rho}), B: mat.NewDense(1, 1, []float64{1}),
		C: mat.NewDense(2, 1, []float64{rho, rho}), D: mat.NewDense(2, 1, []float64{1, 1}),
		Q: mat.NewSymDense(1, []float64{1 - rho*rho}), H: mat.NewSymDense(2, []float64{1, -0.5, -0.5, 2}),
		Mean: []float64{3, 0}, Trend: []float64{0, 2},
	}
	random, draws := rand.New(rand.NewPCG(1, 2)), mat.NewDense(samples, 4, nil)
	for k := range samples {
		series, err := Simulate(s, 2, random)
		if err != nil {
			t.Fatal(err)
		}
		draws.SetRow(k, series.RawMatrix().Data)
	}
	var got mat.SymDense
	stat.CovarianceMatrix(&got, draws, nil)
	want := mat.NewSymDense(4, []float64{2, 0.5, rho, rho, 0.5, 3, rho, rho, rho, rho, 2, 0.5, rho, rho, 0.5, 3})
	for i, mean := range []float64{3, 0, 3, 2} {
		if m := stat.Mean(mat.Col(nil, i, draws), nil); math.Abs(m-mean) > 0.1 {
			t.Errorf("mean %d is %g, want %g", i, m, mean)
		}
		for j := range 4 {
			if math.Abs(got.At(i, j)-want.At(i, j)) > 0.2 {
				t.Errorf("covariance %d, %d is %g, want %g", i, j, got.At(i, j), want.At(i, j))
			}
		}
	}
}
