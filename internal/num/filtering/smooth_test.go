package filtering

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestSmoothingByDoublingEqualsStepping(t *testing.T) {
	doubled := 0
	for seed := range 120 {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		p, periods := 1+seed%4, 20+rng.IntN(200)
		s := randomSystem(rng, 1+rng.IntN(14), 0, p+seed%3, p)
		s.C.Scale(math.Pow(10, -2*rng.Float64()), s.C)
		if n, _ := s.A.Dims(); seed%2 == 1 && n > p {
			// The series are states, so the doubler can reduce the states.
			s.C, s.D = mat.DenseCopyOf(s.A.Slice(0, p, 0, n)), mat.DenseCopyOf(s.B.Slice(0, p, 0, p+seed%3))
		}
		if seed%7 == 0 {
			s.H = mat.NewSymDense(p, nil)
			s.H.SetSym(0, 0, 0.3)
		}
		data := simulateData(rng, s, periods)
		if seed%5 == 0 {
			data.Set(periods/2, 0, math.NaN())
			data.Set(periods-1, p-1, math.NaN())
		}
		fast, plain := testCase{"", s, data}.filter(), testCase{"", s, data}.filter()
		plain.smoother = plain.newSmoother()
		plain.smoother.onlyStepping = true
		for _, random := range []func() *rand.Rand{
			func() *rand.Rand { return nil },
			func() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) },
		} {
			got, err := fast.smooth(s, random())
			want, wantErr := plain.smooth(s, random())
			if err != nil || wantErr != nil {
				t.Fatal(seed, err, wantErr)
			}
			if !fast.smoother.stepped {
				doubled++
			}
			same := func(a, b float64) bool { return near(a, b, 1e-8) || math.IsNaN(a) && math.IsNaN(b) }
			for name, pair := range map[string][2]*mat.Dense{"states": {got.States, want.States}, "shocks": {got.Shocks, want.Shocks},
				"errors": {got.Errors, want.Errors}, "innovations": {got.Innovations, want.Innovations}} {
				if pair[1] != nil && !slices.EqualFunc(pair[0].RawMatrix().Data, pair[1].RawMatrix().Data, same) {
					t.Errorf("seed %d: the %s differ", seed, name)
				}
			}
			if !slices.EqualFunc(got.Initial, want.Initial, same) {
				t.Errorf("seed %d: the start is %v, want %v", seed, got.Initial, want.Initial)
			}
		}
		mean, covariance, err := fast.Last(s)
		_, _ = plain.logLikelihood(s, byStepping)
		for i, want := range plain.mean.Row(0) {
			if err != nil || !near(mean[i], want, 1e-8) || !near(covariance.At(i, 0), plain.cov.At(i, 0), 1e-8) {
				t.Fatalf("seed %d: the last state %d differs (%v)", seed, i, err)
			}
		}
	}
	if doubled < 180 {
		t.Errorf("of 240, only %d were doubled", doubled)
	}
}
