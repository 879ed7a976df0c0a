package stages

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
	"dsgo/internal/sampler/smc"
	"dsgo/priors"
)

// A path is the posterior at which particles end, and the density from which they start. The sampler tempers the ratio.
type path struct {
	from interface {
		LogDensity(x []float64) float64
		Gradient(grad, x []float64) float64
		GradientCost() float64
	}
	to *density
}

// LogDensities implements smc.Model.
func (p path) LogDensities(x []float64) (logStart, logRatio float64) {
	logEnd := p.to.LogDensity(x)
	if !num.Finite(logEnd) {
		return 0, logEnd
	}
	logStart = p.from.LogDensity(x)
	return logStart, logEnd - logStart
}

// Gradients implements smc.Differentiable.
func (p path) Gradients(ofStart, ofRatio, x []float64) (logStart, logRatio float64) {
	logEnd := p.to.Gradient(ofRatio, x)
	if !num.Finite(logEnd) {
		return 0, logEnd
	}
	logStart = p.from.Gradient(ofStart, x)
	floats.Sub(ofRatio, ofStart)
	return logStart, logEnd - logStart
}

func (p path) GradientCost() float64 { return max(p.from.GradientCost(), p.to.GradientCost()) }
func (p path) Cause() int            { return p.to.Cause() }

// ownPriors is the density on the real line of independent draws from the priors of estimated_params, as prior_trunc
// cuts them. It integrates to one. The posterior's prior does not make up for the cut, nor for restrictions and factors,
// so those are tempered with the likelihood, and the marginal density is normalised as that of the chains is.
type ownPriors struct {
	*density
	logMass float64
}

// logPriorMass is the log of the integral of the priors' densities within their bounds.
func logPriorMass(p *likelihood.Posterior) (sum float64) {
	for i, e := range p.Parameters {
		mass := 1 - 2*p.PriorTrunc
		if e.Prior.Shape() == priors.Normal { // the one shape that may be truncated, and is then not rescaled
			mean, sd := e.Prior.Native()
			low, high := (p.Bounds[i][0]-mean)/sd, (p.Bounds[i][1]-mean)/sd
			if low > 0 {
				low, high = -high, -low // the lower tail keeps its digits
			}
			mass = distuv.UnitNormal.CDF(high) - distuv.UnitNormal.CDF(low)
		}
		sum += math.Log(mass)
	}
	return sum
}

func (o ownPriors) LogDensity(x []float64) float64 {
	o.space.fromReal(o.theta, x)
	return o.evaluator.LogOwnPriors(o.theta) + o.space.logJacobian(x) - o.logMass
}

func (o ownPriors) Gradient(grad, x []float64) float64 {
	log := o.LogDensity(x)
	for i, in := range o.space {
		slope, ofJacobian := in.Derivatives(x[i])
		grad[i] = o.p.Parameters[i].Prior.LogDensityDerivative(o.theta[i])*slope + ofJacobian
	}
	return log
}

// weakPrior is the posterior with the priors of estimated_params raised to a power, up to a constant.
type weakPrior struct {
	*density
	power   float64
	ofPrior []float64
}

func weakenPrior(d *density, power float64) weakPrior {
	return weakPrior{d, power, make([]float64, len(d.space))}
}

func (w weakPrior) LogDensity(x []float64) float64 {
	return w.density.LogDensity(x) - (1-w.power)*ownPriors{density: w.density}.LogDensity(x)
}

func (w weakPrior) Gradient(grad, x []float64) float64 {
	log := w.density.Gradient(grad, x) - (1-w.power)*ownPriors{density: w.density}.Gradient(w.ofPrior, x)
	floats.AddScaled(grad, w.power-1, w.ofPrior)
	return log
}

// fromPrior is the problem of tempering from the priors to the posterior.
func fromPrior(p *likelihood.Posterior) smc.Problem {
	ranges := samplingSpace(p)
	return smc.Problem{
		Size: len(ranges), Natural: ranges.fromReal,
		NewModel: func() smc.Model {
			posterior := newDensity(p, ranges, true)
			return path{ownPriors{posterior, logPriorMass(p)}, posterior}
		},
		Draw: func(x []float64, random *rand.Rand) {
			for i, in := range ranges {
				x[i] = in.ToReal(p.DrawWithinBounds(i, random))
			}
		},
	}
}

// Between is the problem of tempering the draws of one posterior to another, which has the same parameters with the
// same ranges. The marginal density that the sampler then gives is the ratio of the second's to the first's.
func Between(from *likelihood.Posterior, chains []infer.Chain, to *likelihood.Posterior) smc.Problem {
	ranges := samplingSpace(to)
	problem := smc.Problem{Size: len(ranges), Natural: ranges.fromReal,
		NewModel: func() smc.Model { return path{newDensity(from, ranges, true), newDensity(to, ranges, true)} }}
	for _, chain := range chains {
		for _, theta := range chain.Draws {
			problem.Population = append(problem.Population, ranges.toReal(theta, tinyMargin))
		}
	}
	return problem
}
