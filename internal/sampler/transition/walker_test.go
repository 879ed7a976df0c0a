package transition

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"dsgo/internal/sampler/flow"
)

// target has exact draws, and a known mean and variance in its first coordinate.
type target struct {
	name           string
	log            func(grad, x []float64) float64
	draw           func(x []float64, random *rand.Rand)
	mean, variance float64
}

func (t target) LogDensity(x []float64) float64     { return t.log(make([]float64, 2), x) }
func (t target) Gradient(grad, x []float64) float64 { return t.log(grad, x) }
func (t target) GradientCost() float64              { return 2 }

var targets = []target{
	// The log of an exponential variable, and a normal one that follows it.
	{"skewed", func(grad, x []float64) float64 {
		grad[0], grad[1] = 1-math.Exp(x[0])+4*(x[1]-x[0]), -4*(x[1]-x[0])
		return x[0] - math.Exp(x[0]) - 2*(x[1]-x[0])*(x[1]-x[0])
	}, func(x []float64, random *rand.Rand) {
		x[0] = math.Log(random.ExpFloat64())
		x[1] = x[0] + random.NormFloat64()/2
	}, -0.5772156649015329, math.Pi * math.Pi / 6},
	{"half normal", func(grad, x []float64) float64 {
		if grad[0], grad[1] = -x[0], -x[1]; x[0] < 0 {
			return math.Inf(-1)
		}
		return -(x[0]*x[0] + x[1]*x[1]) / 2
	}, func(x []float64, random *rand.Rand) {
		x[0], x[1] = math.Abs(random.NormFloat64()), random.NormFloat64()
	}, math.Sqrt(2 / math.Pi), 1 - 2/math.Pi},
	// 0.7 N(-2, 1) + 0.3 N(2, 1).
	{"bimodal", func(grad, x []float64) float64 {
		a, b := 0.7*math.Exp(-(x[0]+2)*(x[0]+2)/2), 0.3*math.Exp(-(x[0]-2)*(x[0]-2)/2)
		grad[0], grad[1] = -x[0]+2*(b-a)/(a+b), -x[1]
		return math.Log(a+b) - x[1]*x[1]/2
	}, func(x []float64, random *rand.Rand) {
		if x[0], x[1] = random.NormFloat64()-2, random.NormFloat64(); random.Float64() < 0.3 {
			x[0] += 4
		}
	}, -0.8, 4.36},
}

// illFitting returns a kernel that uses every term of the mixture, and fits badly on purpose.
func illFitting(random *rand.Rand, shares [Moves]float64, level float64) *Kernel {
	unit := mat.NewSymDense(2, []float64{1, 0, 0, 1})
	k := &Kernel{Shares: shares, Scale: 1.5, Root: flow.Cholesky(unit), Fitted: flow.Mixture{Freedom: 5}}
	for _, center := range []float64{-1, 1} {
		p := flow.NewComponent([]float64{center, 0}, unit, level)
		for i := range p.Values {
			p.Values[i] += 0.2 * random.NormFloat64()
		}
		k.Fitted.Components, k.StepSizes = append(k.Fitted.Components, p), append(k.StepSizes, StepSize{0.8 + center/5, 0.8 - center/5})
	}
	k.Prepare()
	return k
}

// Points drawn exactly from the target must still follow it after any number of steps.
func TestEachMoveKeepsTheTarget(t *testing.T) {
	const points, steps = 6000, 8
	random := rand.New(rand.NewPCG(4, 4))
	for _, target := range targets {
		for _, c := range []struct {
			name   string
			shares [Moves]float64
			level  float64 // the mixture's log mass; set high, no weight is high and one move acts alone
			held   bool    // each point is held to a component drawn by its share there
		}{
			{"random walk", [Moves]float64{RandomWalk: 1}, 100, false},
			{"short pCN", [Moves]float64{ShortPCN: 1}, 100, false},
			{"pCN", [Moves]float64{PCN: 1}, 100, false},
			{"independence", [Moves]float64{Independence: 1}, 100, false},
			{"transport", [Moves]float64{Transport: 1}, 100, false},
			{"Hamiltonian", [Moves]float64{Hamiltonian: 1}, 0, false},
			{"often at high weights", [Moves]float64{0.1, 0.1, 0.2, 0.6}, -HighWeight - 1, false},
			{"held to a component", [Moves]float64{0.3, 0.1, 0.1, 0.2, 0.1, 0.2}, 0, true},
		} {
			w := NewWalker(2)
			w.Use(target)
			w.Seed(1)
			w.Adopt(illFitting(random, c.shares, c.level))
			var firsts, changes []float64
			var accepted int
			for range points {
				target.draw(w.X, random)
				w.Place(w.X, target.LogDensity(w.X))
				if w.Component = Free; c.held {
					w.Component = w.origin()
				}
				before := w.Log
				for range steps {
					if w.Step().Accepted {
						accepted++
					}
				}
				firsts, changes = append(firsts, w.X[0]), append(changes, w.Log-before)
			}
			within := func(what string, values []float64, want float64) {
				mean, deviation := stat.MeanStdDev(values, nil)
				if limit := 4 * deviation / math.Sqrt(points); !(math.Abs(mean-want) < limit) {
					t.Errorf("%s, %s: %s is %g, want %g within %g", target.name, c.name, what, mean, want, limit)
				}
			}
			within("the mean", firsts, target.mean)
			within("the change in log density", changes, 0)
			for i, v := range firsts {
				firsts[i] = (v - target.mean) * (v - target.mean)
			}
			within("the variance", firsts, target.variance)
			if accepted < points*steps/10 {
				t.Errorf("%s, %s: too few steps moved to show anything", target.name, c.name)
			}
		}
	}
}

// A wrong force would still keep the target, but would not conserve energy.
func TestShortLeapfrogStepsConserveEnergy(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	w := NewWalker(2)
	w.Use(targets[2])
	w.LeapfrogFactor = 0.05
	w.Log = targets[2].LogDensity(w.X)
	w.Adopt(illFitting(random, [Moves]float64{Hamiltonian: 1}, 0))
	var accuracy float64
	for range 200 {
		accuracy += w.Step().Accuracy / 200
	}
	if !(accuracy > 0.98) {
		t.Errorf("trajectories are accepted at the rate %g", accuracy)
	}
}
