package smc

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/mcmc"
)

func logNormal(x, mean, sd float64) float64 { return distuv.Normal{Mu: mean, Sigma: sd}.LogProb(x) }

func square(x float64) float64 { return x * x }

func logStandard(x []float64) float64 {
	return -(floats.Dot(x, x) + float64(len(x))*math.Log(2*math.Pi)) / 2
}

// A likelihood is a model whose prior is the standard normal.
type likelihood func(x []float64) float64

func (l likelihood) LogDensities(x []float64) (float64, float64) { return logStandard(x), l(x) }

// sloped gives a model gradients by differences.
type sloped struct{ likelihood }

func (sloped) GradientCost() float64 { return 2 }

func (s sloped) Gradients(ofPrior, ofLikelihood, x []float64) (float64, float64) {
	here := s.likelihood(x)
	for i, v := range x {
		x[i] += 1e-7
		ofPrior[i], ofLikelihood[i] = -v, (s.likelihood(x)-here)/1e-7
		x[i] = v
	}
	return logStandard(x), here
}

func problem(size int, m Model) Problem {
	return Problem{Size: size, NewModel: func() Model { return m }, Draw: func(x []float64, random *rand.Rand) {
		for i := range x {
			x[i] = random.NormFloat64()
		}
	}}
}

// narrowMode has a likelihood of 1 nearly everywhere, and a spike that is 50 log points higher, with the given integral.
func narrowMode() (p Problem, logMass float64) {
	const width = 1e-3
	at := []float64{3, -3, 3}
	spike := func(x []float64) float64 {
		return 50 - square(floats.Distance(x, at, 2)/width)/2 - logStandard(x) + logStandard([]float64{0, 0, 0})
	}
	p = problem(3, sloped{func(x []float64) float64 { return floats.LogSumExp([]float64{0, spike(x)}) }})
	covariance := mat.NewSymDense(3, []float64{width * width, 0, 0, 0, 2 * width * width, 0, 0, 0, width * width})
	p.Modes = []mcmc.Mode{{At: at, Covariance: covariance, LogDensity: logStandard(at) + spike(at)}}
	return p, 50 + 3*math.Log(width)
}

func sample(t *testing.T, p Problem, s Settings) *Result {
	t.Helper()
	r, err := Run(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func mean(r *Result, f func(x []float64) float64) (sum float64) {
	for _, g := range r.Groups {
		for _, x := range g.Draws {
			sum += f(x) / float64(len(r.Groups)*len(g.Draws))
		}
	}
	return sum
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.5g, want %.5g within %.2g", what, got, want, tolerance)
	}
}
