package stages

import (
	"math"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
)

// A density is the log posterior, or the log likelihood where there are no
// priors, as the optimiser and the chains see it. It serves one goroutine.
type density struct {
	evaluator *likelihood.Evaluator
	space     space
	// jacobian makes it the density of the point on the real line, as sampling
	// needs. Without it, its mode is the mode in the model's own parameters.
	jacobian bool
	journal  *journal // may be nil

	theta []float64
	cause int
}

// outsidePrior is the sampler's code for a rejection by the prior. A Cause has the code one above its own.
const outsidePrior = 0

func newDensity(p *likelihood.Posterior, s space, jacobian bool, log *journal) *density {
	return &density{evaluator: p.NewEvaluator(), space: s, jacobian: jacobian, journal: log, theta: make([]float64, len(s))}
}

// LogDensity implements mcmc.Density.
func (d *density) LogDensity(x []float64) float64 {
	d.space.fromReal(d.theta, x)
	if d.jacobian {
		return d.at(d.theta) + d.space.logJacobian(x)
	}
	return d.at(d.theta)
}

// Cause tells the sampler why the last point was rejected.
func (d *density) Cause() int { return d.cause }

// at takes the model's own parameters, and returns a finite value or -Inf.
func (d *density) at(theta []float64) float64 {
	if d.journal != nil {
		return d.journal.value(theta, d.evaluate)
	}
	return d.evaluate(theta)
}

func (d *density) evaluate(theta []float64) float64 {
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

func describeRejection(code int) string {
	if code == outsidePrior {
		return "outside the prior's bounds"
	}
	return likelihood.Cause(code - 1).String()
}
