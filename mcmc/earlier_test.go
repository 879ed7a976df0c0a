package mcmc

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func earlierRun(t *testing.T, p Problem) *Earlier {
	e := &Earlier{Modes: p.Modes}
	mustRun(t, p, Settings{Seed: 1, Checkpoint: func(state []byte) error { e.State = state; return nil }})
	return e
}

// Each new density is the old one times a factor, and has a known mean and variance in its first coordinate.
func TestAnEarlierRunIsCarriedToANewDensity(t *testing.T) {
	const halfGammaMean, halfGammaVariance = 0.03648997397857652, 0.9348022005446793 // digamma and trigamma of 1.5
	shifted := func(mean float64) target {
		inverseMills := math.Exp(-mean*mean/2) / math.Sqrt(2*math.Pi) / (math.Erfc(-mean/math.Sqrt2) / 2)
		return target{name: "shifted from a boundary", density: func(x []float64) float64 { return bounded.density(x) + mean*x[0] },
			modes: []Mode{roundMode(mean*mean/2, 1, mean)}, mean: mean + inverseMills, variance: 1 - inverseMills*(mean+inverseMills)}
	}
	for _, c := range []struct{ from, to target }{
		{skewed, target{name: "tilted", density: func(x []float64) float64 { return skewed.density(x) + x[0]/2 },
			modes: []Mode{roundMode(-0.9, 2.0/3, math.Log(1.5), math.Log(1.5))}, mean: halfGammaMean, variance: halfGammaVariance}},
		{bounded, shifted(0.5)},
		{twoModes, bimodal(2.5)},
	} {
		problem := c.to.problem()
		problem.Earlier = earlierRun(t, c.from.problem())
		var state []byte
		r := mustRun(t, problem, Settings{Seed: 2, Checkpoint: func(s []byte) error { state = s; return nil }})
		mean, variance := stat.MeanVariance(column(r, 0), nil)
		if limit := 4 * math.Sqrt(c.to.variance/r.Diagnostics[0].BulkESS); !r.Converged || r.Warmup > 0 ||
			math.Abs(mean-c.to.mean) > limit || math.Abs(variance/c.to.variance-1) > 0.2 {
			t.Errorf("%s: mean %g and variance %g after %d steps of warm-up, want %g and %g", c.to.name, mean, variance, r.Warmup,
				c.to.mean, c.to.variance)
		}
		if longer := mustRun(t, problem, Settings{Resume: state, Draws: 2 * r.Steps}); longer.Steps != 2*r.Steps {
			t.Errorf("%s: extended to %d steps", c.to.name, longer.Steps)
		}
	}
}

func TestAnEarlierRunThatLacksAModeHasNoEffect(t *testing.T) {
	one := twoModes.problem()
	one.Modes = one.Modes[:1]
	problem := twoModes.problem()
	problem.Earlier = earlierRun(t, one)
	for _, earlier := range []*Earlier{problem.Earlier, {State: []byte("damaged")}} {
		problem.Earlier = earlier
		got, want := mustRun(t, problem, Settings{Seed: 1, Draws: 50}), mustRun(t, twoModes.problem(), Settings{Seed: 1, Draws: 50})
		if got.Chains[0].Draws[49][0] != want.Chains[0].Draws[49][0] {
			t.Error("the chains did not start afresh")
		}
	}
}
