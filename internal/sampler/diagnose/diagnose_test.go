package diagnose

import (
	"math"
	"testing"
)

// autoregression draws chains from Lehmer's generator, which R can repeat
// exactly. A chain stays put with probability stick, as a Metropolis chain does.
func autoregression(chains, length int, rho, shift, stick float64) (draws []float64) {
	state := int64(1)
	uniform := func() float64 {
		state = state * 48271 % 2147483647
		return float64(state) / 2147483647
	}
	for c := range chains {
		v := 0.0
		for range length {
			if a, b := uniform(), uniform(); b >= stick {
				v = float64(rho*v) + a - 0.5
			}
			draws = append(draws, v+float64(shift*float64(c+1)))
		}
	}
	return draws
}

// The expected values are rhat, ess_bulk and ess_tail of posterior 1.4.0.
func TestAgreesWithPosteriorPackage(t *testing.T) {
	for _, c := range []struct {
		chains, length                      int
		rho, shift, stick, rHat, bulk, tail float64
	}{
		{4, 1000, 0.5, 0, 0, 1.00114941798505, 1364.58402222947, 2013.03814187905},
		{4, 1001, 0.9, 0, 0.75, 1.0951933363829, 34.1202527691732, 35.5381830189562},
		{3, 2000, 0.995, 0.5, 0.5, 1.25217093656671, 9.3822227252662, 24.3983668551423},
		{1, 501, -0.7, 0, 0, 0.998518389770393, 1349.48500216801, 307.792889752053},
		{2, 13, 0.3, 0, 0, 1.10392304395492, 15.8727409693709, 29.1428571428572},
		{2, 8, 0.3, 0, 0, 1.08750921620514, 8, 8},
		{4, 600, 0, 1, 0, 2.84292185464992, 4.65177641863045, 30.1433328372339},
	} {
		w := New(c.chains, c.length)
		w.Diagnose(autoregression(c.chains, c.length, 0.99, 3, 0)) // must leave no trace
		rHat, bulk, tail := w.Diagnose(autoregression(c.chains, c.length, c.rho, c.shift, c.stick))
		if !(math.Abs(rHat/c.rHat-1)+math.Abs(bulk/c.bulk-1)+math.Abs(tail/c.tail-1) < 1e-9) {
			t.Errorf("%+v: got %v, %v, %v", c, rHat, bulk, tail)
		}
	}
}

func TestNothingToDiagnose(t *testing.T) {
	gap := autoregression(2, 50, 0, 0, 0)
	gap[7] = math.NaN()
	for name, draws := range map[string][]float64{"constant": make([]float64, 100), "short": {1, 2, 3, 4}, "gap": gap} {
		rHat, bulk, tail := New(2, len(draws)/2).Diagnose(draws)
		if !math.IsNaN(rHat) || !math.IsNaN(bulk) || !math.IsNaN(tail) {
			t.Errorf("%s: got %v, %v, %v, want NaN", name, rHat, bulk, tail)
		}
	}
}

func BenchmarkDiagnose(b *testing.B) {
	draws, w := autoregression(4, 5000, 0.5, 0, 0.7), New(4, 5000)
	for b.Loop() {
		w.Diagnose(draws)
	}
}
