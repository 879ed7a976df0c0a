package filtering

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The series reveal the shocks through a nearly singular impact matrix, and the system all but rules the data out.
func TestFastMethodsHoldWhereTheImpactIsNearlySingular(t *testing.T) {
	for seed := range 300 {
		rng := rand.New(rand.NewPCG(uint64(seed), 8))
		p, n := 2+seed%3, 5+rng.IntN(8)
		s := randomSystem(rng, n, 0, p+seed%2, p)
		data, share := simulateData(rng, s, 60), math.Pow(10, -1-2*rng.Float64())
		s.C, s.D = product(randomDense(rng, p, n), s.A), mat.DenseCopyOf(s.D)
		s.C.Scale(0.1*share, s.C)
		for j, v := range s.D.RawRowView(0) {
			s.D.Set(p-1, j, v+share*s.D.At(p-1, j))
		}
		// Two states are nearly the same, and the series load on their difference.
		to, from := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
		for i := range n {
			to.Set(i, i, 1)
			from.Set(i, i, 1)
		}
		to.SetRow(0, append([]float64{share / 10, 1}, make([]float64, n-2)...))
		from.SetRow(0, append([]float64{10 / share, -10 / share}, make([]float64, n-2)...))
		s.A, s.B, s.C = product(to, s.A, from), product(to, s.B), product(s.C, from)
		f := testCase{"", s, data}.filter()
		want, err := f.logLikelihood(s, byStepping)
		for _, by := range []method{byDoubling, byChandrasekhar} {
			if got, _ := f.logLikelihood(s, by); err == nil && !near(got, want, 1e-4) {
				t.Errorf("seed %d, method %d: %v, want %v", seed, by, got, want)
			}
		}
	}
}

// The same system in a skewed basis has entries of 1e4 in its transition, which cancel. Powers of two keep the change exact.
func TestASkewedBasisChangesNothing(t *testing.T) {
	const skew = 1 << 14
	rng := rand.New(rand.NewPCG(1, 9))
	plain := &System{
		A: mat.NewDense(2, 2, []float64{0.25, 1, 0, 0.5}), B: mat.NewDense(2, 2, []float64{1, 0, 0.5, 1}), Q: randomCovariance(rng, 2),
		C: mat.NewDense(1, 2, []float64{1, 0.5}), D: mat.NewDense(1, 2, []float64{1, 0.25}), Mean: []float64{0}, Trend: []float64{0},
	}
	to, from := mat.NewDense(2, 2, []float64{1.0 / skew, 0, 1, 1}), mat.NewDense(2, 2, []float64{skew, 0, -skew, 1})
	to, from = product(mat.NewDense(2, 2, []float64{1, 1, 0, 1}), to), product(from, mat.NewDense(2, 2, []float64{1, -1, 0, 1}))
	skewed := *plain
	skewed.A, skewed.B, skewed.C = product(to, plain.A, from), product(to, plain.B), product(plain.C, from)
	data := simulateData(rng, plain, 30)
	f, g := NewFilter(2, 2, data), NewFilter(2, 2, data)
	want, byPlain, _ := f.Gradient(plain)
	got, bySkewed, err := g.Gradient(&skewed)
	if err != nil || g.rotation == nil || !near(got, want, 1e-7) {
		t.Fatalf("%v, %v; want %v, and a rotation", got, err, want)
	}
	for j := range 2 { // A change of the plain B's first row is one of both skewed rows.
		if got := to.At(0, 0)*bySkewed.B.At(0, j) + to.At(1, 0)*bySkewed.B.At(1, j); !near(got, byPlain.B.At(0, j), 1e-5) {
			t.Errorf("by B it is %v, want %v", got, byPlain.B.At(0, j))
		}
	}
	plain.Start = &Start{Mean: []float64{1, 2}, Covariance: mat.NewSymDense(2, nil)}
	skewed.Start = &Start{Mean: product(to, mat.NewDense(2, 1, []float64{1, 2})).RawMatrix().Data}
	history, _ := f.Smooth(plain)
	other, _ := g.Smooth(&skewed)
	last, _, _ := g.Last(&skewed)
	if states := product(history.States, to.T()); !mat.EqualApprox(other.States, states, 1e-6) || !near(last[0], states.At(29, 0), 1e-6) ||
		!near(other.Initial[1], skewed.Start.Mean[1], 1e-9) {
		t.Error("the smoothed states differ")
	}
}
