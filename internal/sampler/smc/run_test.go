package smc

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// The data are 4 for the sum of six parameters, and half of the prior has no likelihood.
func TestARidgeWithAHole(t *testing.T) {
	ridge := likelihood(func(x []float64) float64 {
		if x[6] < 0 {
			return math.Inf(-1)
		}
		return logNormal(4, floats.Sum(x[:6]), 0.05)
	})
	for name, m := range map[string]Model{"values": ridge, "gradients": sloped{ridge}} {
		r := sample(t, problem(7, m), Settings{Seed: 1})
		if !r.Converged() || r.FromModes || r.Rejections[0] == 0 {
			t.Errorf("%s: converged %v, from modes %v, %d rejections", name, r.Converged(), r.FromModes, r.Rejections[0])
		}
		const variance = 6 + 0.05*0.05
		near(t, name+": marginal density", r.LogMarginal, math.Log(0.5)+logNormal(4, 0, math.Sqrt(variance)), 4*r.LogMarginalError)
		near(t, name+": its error", r.LogMarginalError, 0, 0.1)
		near(t, name+": mean", mean(r, func(x []float64) float64 { return x[0] }), 4/variance, 0.08)
		near(t, name+": variance", mean(r, func(x []float64) float64 { return square(x[0] - 4/variance) }), 1-1/variance, 0.1)
		near(t, name+": half normal", mean(r, func(x []float64) float64 { return x[6] }), math.Sqrt(2/math.Pi), 0.05)
	}
}

// Each of eight parameters has two modes, so there are 256.
func TestManyModesGetTheirShares(t *testing.T) {
	const size, sd = 8, 0.1
	r := sample(t, problem(size, likelihood(func(x []float64) (sum float64) {
		for _, v := range x {
			sum += math.Log(0.3*math.Exp(logNormal(v, 1, sd)) + 0.7*math.Exp(logNormal(v, -1, sd)))
		}
		return sum
	})), Settings{Seed: 1})
	if !r.Converged() {
		t.Errorf("not converged: %v", r.Diagnostics)
	}
	near(t, "marginal density", r.LogMarginal, size*logNormal(1, 0, math.Hypot(1, sd)), 4*r.LogMarginalError)
	for i := range size {
		near(t, fmt.Sprint("share ", i), mean(r, func(x []float64) float64 { return indicator(x[i] > 0) }), 0.3, 0.045)
	}
}

func TestAKnownModeThatTemperingMissesIsCovered(t *testing.T) {
	p, logMass := narrowMode()
	r := sample(t, p, Settings{Seed: 1})
	if !r.Converged() || !r.FromModes {
		t.Errorf("converged %v, from modes %v", r.Converged(), r.FromModes)
	}
	near(t, "marginal density", r.LogMarginal, logMass, 0.05)
	near(t, "mean", mean(r, func(x []float64) float64 { return x[1] }), -3, 1e-4)
}

// Two modes have equal mass, but at low temperatures the narrower has too few particles for a component of its own.
func TestAModeThatIsMinorOnTheWaySurvives(t *testing.T) {
	p := problem(10, likelihood(func(x []float64) float64 {
		wide, narrow := -10*math.Log(0.1), -10*math.Log(0.07)
		for _, v := range x {
			wide, narrow = wide-(v+0.7)*(v+0.7)/(2*0.1*0.1), narrow-(v-0.7)*(v-0.7)/(2*0.07*0.07)
		}
		return floats.LogSumExp([]float64{wide, narrow}) + floats.Dot(x, x)/2
	}))
	share := func(r *Result) float64 { return mean(r, func(x []float64) float64 { return indicator(x[0] > 0) }) }
	r := sample(t, p, Settings{Seed: 1, Particles: 2000})
	near(t, "share", share(r), 0.5, 0.1)
	near(t, "marginal density", r.LogMarginal, math.Ln2, 4*r.LogMarginalError)

	// Small groups disagree, and if the modes are said to be known they start again from a mixture and not with more.
	p.HasAllModes = true
	small := &run{header: header{Size: 10, Groups: 8, AttemptsLeft: 1}}
	small.restart(1, 200)
	r = sample(t, p, Settings{Resume: small.encode()})
	if !r.Converged() || !r.FromModes || len(r.Groups[0].Draws) != 200 {
		t.Errorf("converged %v, from modes %v, with %d particles", r.Converged(), r.FromModes, len(r.Groups[0].Draws))
	}
	near(t, "share from the mixture", share(r), 0.5, 0.06)
	near(t, "marginal density from the mixture", r.LogMarginal, math.Ln2, 0.1)
}

func TestTooFewParticlesDoNotConverge(t *testing.T) {
	p := problem(2, likelihood(func(x []float64) float64 { return logNormal(1, x[0]*x[1], 0.1) }))
	for _, s := range []Settings{{Particles: 200}, {Groups: 1, Particles: 1000}} {
		if sample(t, p, s).Converged() {
			t.Errorf("%d particles in %d groups count as converged", s.Particles, s.Groups)
		}
	}
}

// Draws of N(0, 1), or weighted ones of N(0, 4), go to three times the density of N(2, 1/4).
func TestAPopulationMovesToAnotherDensity(t *testing.T) {
	for _, spread := range []float64{1, 2} {
		p := problem(1, likelihood(func(x []float64) float64 { return math.Log(3) + logNormal(x[0], 2, 0.5) - logStandard(x) }))
		random := rand.New(rand.NewPCG(1, 2))
		for p.Draw = nil; len(p.Population) < 4000; {
			x := spread * random.NormFloat64()
			if p.Population = append(p.Population, []float64{x}); spread != 1 {
				p.Weights = append(p.Weights, math.Exp(logNormal(x, 0, 1)-logNormal(x, 0, spread)))
			}
		}
		r := sample(t, p, Settings{Seed: 1})
		near(t, "ratio of the integrals", r.LogMarginal, math.Log(3), 0.12)
		near(t, "mean", mean(r, func(x []float64) float64 { return x[0] }), 2, 0.03)
		near(t, "variance", mean(r, func(x []float64) float64 { return square(x[0] - 2) }), 0.25, 0.025)
	}
}

// Simulation-based calibration (Talts et al., 2018): a truth from the prior has a uniform rank among the draws.
// The posterior has two modes of unequal mass, and the third figure ranked is the likelihood itself.
func TestRanksOfTheTruthAreUniform(t *testing.T) {
	const replications, bins = 240, 6
	random := rand.New(rand.NewPCG(3, 4))
	var counts [3][bins]float64
	for seed := range uint64(replications) {
		truth := []float64{random.NormFloat64(), random.NormFloat64()}
		first, second := truth[0]*truth[0]+0.2*random.NormFloat64(), truth[0]/2+truth[1]+0.3*random.NormFloat64()
		l := likelihood(func(x []float64) float64 {
			return logNormal(first, x[0]*x[0], 0.2) + logNormal(second, x[0]/2+x[1], 0.3)
		})
		r := sample(t, problem(2, l), Settings{Seed: seed, Groups: 1, Particles: 119, Threads: 1})
		for k, f := range []likelihood{func(x []float64) float64 { return x[0] }, func(x []float64) float64 { return x[1] }, l} {
			below := math.Round(119 * mean(r, func(x []float64) float64 { return indicator(f(x) < f(truth)) }))
			counts[k][int(below)*bins/120]++
		}
	}
	for k, count := range counts {
		var statistic float64
		for _, n := range count {
			statistic += square(n-replications/bins) / (replications / bins)
		}
		if (distuv.ChiSquared{K: bins - 1}).Survival(statistic) < 0.003 {
			t.Errorf("the ranks of figure %d are %v", k, count)
		}
	}
}

func TestAPriorWithoutLikelihoodIsAnError(t *testing.T) {
	_, err := Run(t.Context(), problem(1, likelihood(func([]float64) float64 { return math.NaN() })), Settings{})
	if !errors.Is(err, ErrNoLikelihood) {
		t.Errorf("got %v", err)
	}
}
