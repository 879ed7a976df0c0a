package mcmc

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

type densityFunc func(x []float64) float64

func (f densityFunc) LogDensity(x []float64) float64 { return f(x) }

// target is a density whose first coordinate has a known mean and variance.
type target struct {
	name           string
	density        densityFunc
	modes          []Mode
	mean, variance float64
	draw           func(x []float64, random *rand.Rand) // exactly
}

func (t target) problem() Problem {
	return Problem{NewDensity: func(int) Density { return t.density }, Modes: t.modes}
}

func roundMode(log, variance float64, at ...float64) Mode {
	covariance := mat.NewSymDense(len(at), nil)
	for i := range at {
		covariance.SetSym(i, i, variance)
	}
	return Mode{At: at, Covariance: covariance, LogDensity: log}
}

var (
	// The log of an exponential variable, and a normal one that follows it.
	skewed = target{"skewed", func(x []float64) float64 {
		return x[0] - math.Exp(x[0]) - 2*(x[1]-x[0])*(x[1]-x[0])
	}, []Mode{roundMode(-1, 1, 0, 0)}, -0.5772156649015329, math.Pi * math.Pi / 6, func(x []float64, random *rand.Rand) {
		x[0] = math.Log(random.ExpFloat64())
		x[1] = x[0] + random.NormFloat64()/2
	}}

	// A half normal, with its mode on the edge.
	bounded = target{"bounded", func(x []float64) float64 {
		if x[0] < 0 {
			return math.Inf(-1)
		}
		return -x[0] * x[0] / 2
	}, []Mode{roundMode(0, 1, 0)}, math.Sqrt(2 / math.Pi), 1 - 2/math.Pi, func(x []float64, random *rand.Rand) {
		x[0] = math.Abs(random.NormFloat64())
	}}

	// Student's t with 6 degrees of freedom in three dimensions.
	heavy = target{"heavy-tailed", func(x []float64) float64 {
		return -4.5 * math.Log1p((x[0]*x[0]+x[1]*x[1]+x[2]*x[2])/6)
	}, []Mode{roundMode(0, 6.0/9, 0, 0, 0)}, 0, 1.5, func(x []float64, random *rand.Rand) {
		scale := math.Sqrt(3 / (random.ExpFloat64() + random.ExpFloat64() + random.ExpFloat64()))
		for i := range x {
			x[i] = scale * random.NormFloat64()
		}
	}}

	twoModes = bimodal(2)
)

// bimodal is 0.7 N(-apart, 1) + 0.3 N(apart, 1/4), in two dimensions.
func bimodal(apart float64) target {
	return target{"bimodal", func(x []float64) float64 {
		a := math.Log(0.7) - ((x[0]+apart)*(x[0]+apart)+x[1]*x[1])/2
		b := math.Log(1.2) - 2*((x[0]-apart)*(x[0]-apart)+x[1]*x[1])
		return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
	}, []Mode{roundMode(math.Log(1.2), 0.25, apart, 0), roundMode(math.Log(0.7), 1, -apart, 0)},
		-0.4 * apart, 0.775 + 0.84*apart*apart, func(x []float64, random *rand.Rand) {
			center, deviation := -apart, 1.0
			if random.Float64() < 0.3 {
				center, deviation = apart, 0.5
			}
			x[0], x[1] = center+deviation*random.NormFloat64(), deviation*random.NormFloat64()
		}}
}
