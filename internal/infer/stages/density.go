package stages

import (
	"errors"
	"math"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
)

// A density is the log posterior, or the log likelihood where there are no
// priors, as the optimiser and the chains see it. It serves one goroutine.
type density struct {
	p         *likelihood.Posterior
	evaluator *likelihood.Evaluator
	space     space
	// jacobian makes it the density of the point on the real line, as sampling
	// needs. Without it, its mode is the mode in the model's own parameters.
	jacobian bool

	theta []float64
	cause int
}

// outsidePrior is the sampler's code for a rejection by the prior. A Cause has the code one above its own.
const outsidePrior = 0

func newDensity(p *likelihood.Posterior, s space, jacobian bool) *density {
	return &density{p: p, evaluator: p.NewEvaluator(), space: s, jacobian: jacobian, theta: make([]float64, len(s))}
}

// LogDensity implements mcmc.Density.
func (d *density) LogDensity(x []float64) float64 {
	d.space.fromReal(d.theta, x)
	return d.at(d.theta) + d.logJacobian(x)
}

func (d *density) logJacobian(x []float64) float64 {
	if !d.jacobian {
		return 0
	}
	return d.space.logJacobian(x)
}

// Cause tells the sampler why the last point was rejected.
func (d *density) Cause() int { return d.cause }

// at takes the model's own parameters, and returns a finite value or -Inf.
func (d *density) at(theta []float64) float64 {
	d.cause = outsidePrior
	logPrior := d.evaluator.LogPrior(theta)
	if !num.Finite(logPrior) {
		return math.Inf(-1)
	}
	logLikelihood, err := d.evaluator.LogLikelihood(theta)
	if err != nil {
		d.cause = int(likelihood.CauseOf(err)) + 1
		return math.Inf(-1)
	}
	return logPrior + logLikelihood
}

// Admits reports whether x has a prior and a solution, which is nearly always all that a finite value needs.
func (d *density) Admits(x []float64) bool {
	d.space.fromReal(d.theta, x)
	return num.Finite(d.evaluator.LogOwnPriors(d.theta)) && d.evaluator.Admit(d.theta) == nil
}

// Gradient returns the log density and writes its gradient, which is NaN where there is a value but no gradient.
func (d *density) Gradient(grad, x []float64) float64 {
	d.space.fromReal(d.theta, x)
	logPrior := d.evaluator.LogPrior(d.theta)
	if !num.Finite(logPrior) {
		return math.Inf(-1)
	}
	logLikelihood, err := d.evaluator.Gradient(grad, d.theta)
	if errors.Is(err, likelihood.ErrGradient) {
		grad[0] = math.NaN()
	} else if err != nil {
		return math.Inf(-1)
	}
	for i, in := range d.space {
		if prior := d.p.Parameters[i].Prior; prior != nil {
			grad[i] += d.p.PriorPower() * prior.LogDensityDerivative(d.theta[i])
		}
		slope, ofJacobian := in.Derivatives(x[i])
		if grad[i] *= slope; d.jacobian {
			grad[i] += ofJacobian
		}
	}
	if d.hasPriorFactor() {
		d.addPriorFactorGradient(grad, x)
	}
	return logPrior + logLikelihood + d.logJacobian(x)
}

func (d *density) hasPriorFactor() bool { return d.p.Joint.Endogenous || d.p.Joint.LogFactor != nil }

// addPriorFactorGradient takes differences, since the factor may be any function that the user wrote.
// Beside a jump, as where a restriction ends, it leaves the factor out.
func (d *density) addPriorFactorGradient(grad, x []float64) {
	here := d.evaluator.LogPriorFactor(d.theta)
	for i, in := range d.space {
		step, value := 1e-7*max(1e-2, math.Abs(x[i])), d.theta[i]
		d.theta[i] = in.FromReal(x[i] + step)
		if change := d.evaluator.LogPriorFactor(d.theta) - here; math.Abs(change) < 0.1 {
			grad[i] += d.p.PriorPower() * change / step
		}
		d.theta[i] = value
	}
}

// GradientCost is that of one Gradient, in calls of LogDensity.
func (d *density) GradientCost() float64 {
	if d.hasPriorFactor() {
		return d.evaluator.GradientCost() + float64(len(d.space))/3 // the factor needs the solution, but not the filter
	}
	return d.evaluator.GradientCost()
}

func describeRejection(code int) string {
	if code == outsidePrior {
		return "outside the prior's bounds"
	}
	return likelihood.Cause(code - 1).String()
}
