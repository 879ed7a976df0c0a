package estimate

import (
	"math/rand/v2"

	"dsgo/internal/infer/likelihood"
	"dsgo/solve"
)

// An Evaluator is one goroutine's workspace for a Posterior. Its values depend on theta alone,
// never on what it evaluated before.
type Evaluator struct {
	p    *Posterior
	core *likelihood.Evaluator
}

// NewEvaluator returns an evaluator for p.
func (p *Posterior) NewEvaluator() *Evaluator { return &Evaluator{p, p.core.NewEvaluator()} }

// LogPrior is the log prior density, or -Inf outside the bounds that prior_trunc sets.
// Without priors it is zero.
func (e *Evaluator) LogPrior(theta []float64) float64 { return e.core.LogPrior(theta) }

// LogLikelihood is the log density of the data. It allocates nothing, so its error is bare:
// CauseOf sorts it, and Explain has the full message.
func (e *Evaluator) LogLikelihood(theta []float64) (float64, error) {
	return e.core.LogLikelihood(theta)
}

// Explain gives the place, cause and remedy of the error that the last LogLikelihood returned.
func (e *Evaluator) Explain(err error) error { return e.core.Explain(err) }

// Solution is the model's first-order solution.
func (e *Evaluator) Solution(theta []float64) (*solve.Solution, error) { return e.core.Solution(theta) }

// Smoothed holds the sample's unobserved history, as [name][period]: the Shocks, the declared Variables with their
// steady state and any trend, and each observable's measurement Errors.
type Smoothed = likelihood.Smoothed

// Smooth returns the expected history, given all the data.
func (e *Evaluator) Smooth(theta []float64) (*Smoothed, error) { return e.core.Smooth(theta, nil) }

// SmoothDraw returns one history from the distribution given all the data; with a nil generator, its mean.
func (e *Evaluator) SmoothDraw(theta []float64, random *rand.Rand) (*Smoothed, error) {
	return e.core.Smooth(theta, random)
}

// A Cause is why a point has no likelihood.
type Cause = likelihood.Cause

// The causes.
const (
	Overflow          = likelihood.Overflow
	NoSteadyState     = likelihood.NoSteadyState
	Explosive         = likelihood.Explosive
	Indeterminate     = likelihood.Indeterminate
	Degenerate        = likelihood.Degenerate // the rank condition fails, the equations are singular, or a derivative is not finite
	Nonstationary     = likelihood.Nonstationary
	SingularData      = likelihood.SingularData
	InvalidCovariance = likelihood.InvalidCovariance
	Restricted        = likelihood.Restricted
	PriorFailed       = likelihood.PriorFailed
	Unfollowed        = likelihood.Unfollowed // the steady-state file uses MATLAB that dsgo does not have, or passes a limit
)

// CauseOf sorts an Evaluator's error.
func CauseOf(err error) Cause { return likelihood.CauseOf(err) }
