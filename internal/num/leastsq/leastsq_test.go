package leastsq

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func rosenbrock(upper float64) Problem {
	return Problem{Lower: []float64{-5, -5}, Upper: []float64{upper, 5}, Scale: []float64{1, 1},
		Residuals: func(x []float64) []float64 {
			if x[0] > upper {
				panic("evaluated outside the bounds")
			}
			return []float64{10 * (x[1] - x[0]*x[0]), 1 - x[0]}
		}}
}

func TestCurvedValley(t *testing.T) {
	for _, upper := range []float64{5, 0.5} {
		x := min(upper, 1)
		if got := rosenbrock(upper).Minimise([]float64{-1.2, 1}, 100); !got.Settled || !floats.EqualApprox(got.X, []float64{x, x * x}, 1e-8) {
			t.Errorf("below %v: got %+v", upper, got)
		}
	}
}

func TestStepsBackFromWhereResidualsAreUndefined(t *testing.T) {
	p := Problem{Lower: []float64{math.Inf(-1)}, Upper: []float64{math.Inf(1)}, Scale: []float64{1},
		Residuals: func(x []float64) []float64 {
			if x[0] <= 0 {
				return nil
			}
			return []float64{math.Log(x[0] / 1e-3)}
		}}
	if got := p.Minimise([]float64{1}, 100); math.Abs(got.X[0]-1e-3) > 1e-14 {
		t.Errorf("got %+v", got)
	}
	if got := p.Minimise([]float64{-1}, 100); !math.IsInf(got.Norm, 1) {
		t.Errorf("got %+v", got)
	}
}
