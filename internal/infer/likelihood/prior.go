package likelihood

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"dsgo/internal/num"
	"dsgo/model"
)

// LogPrior is the log prior density, or -Inf outside the bounds that prior_trunc sets.
// Without priors it is zero. Restrictions on responses and moments need the solution, so LogLikelihood checks them.
func (e *Evaluator) LogPrior(theta []float64) float64 {
	sum := e.LogOwnPriors(theta)
	if e.joint == nil || math.IsInf(sum, -1) {
		return e.p.PriorPower() * sum
	}
	return e.p.PriorPower() * (sum + e.LogPriorFactor(theta))
}

// WithWiderPriors returns the posterior whose prior density is raised to the power 1/2, within the same bounds.
// That prior is not rescaled, and cannot be drawn from.
func (p *Posterior) WithWiderPriors() *Posterior {
	q := *p
	q.widened = true
	return &q
}

// PriorPower is that to which LogPrior raises the prior's density.
func (p *Posterior) PriorPower() float64 {
	if p.widened {
		return 0.5
	}
	return 1
}

// LogOwnPriors is the part of LogPrior that estimated_params gives: the density from which DrawWithinBounds draws.
func (e *Evaluator) LogOwnPriors(theta []float64) (sum float64) {
	for i := range e.p.Parameters {
		if prior, bounds := e.p.Parameters[i].Prior, e.p.Bounds[i]; prior != nil {
			if !(bounds[0] <= theta[i] && theta[i] <= bounds[1]) {
				return math.Inf(-1)
			}
			sum += prior.LogDensity(theta[i])
		}
	}
	return sum
}

// DrawWithinBounds draws one parameter from its prior, as prior_trunc has cut it.
func (p *Posterior) DrawWithinBounds(i int, random *rand.Rand) (x float64) {
	low, high := p.Bounds[i][0], p.Bounds[i][1]
	for range 1000 {
		if x = p.Parameters[i].Prior.Rand(random); low <= x && x <= high {
			break
		}
	}
	return min(max(x, low), high)
}

// DrawPrior draws theta from the whole prior. propose must fill theta with a draw from the parameters' own priors.
// An error says that the draw has no solution or breaks a restriction, and that the caller should try again.
// Where the prior has a factor, one of many proposals is picked by its weight (importance resampling, Rubin 1988).
func (e *Evaluator) DrawPrior(theta []float64, random *rand.Rand, propose func()) error {
	const proposals = 200
	if propose(); e.joint == nil || !e.joint.hasFactor() {
		return e.Admit(theta)
	}
	chosen, best := slices.Clone(theta), math.Inf(-1)
	for range proposals {
		// The largest log weight plus Gumbel noise picks each proposal in proportion to its weight.
		if key := e.LogPrior(theta) - e.LogOwnPriors(theta) - math.Log(random.ExpFloat64()); key > best && e.Admit(theta) == nil {
			best = key
			copy(chosen, theta)
		}
		propose()
	}
	copy(theta, chosen)
	return e.Admit(theta)
}

// Admit is Solve with the checks of the prior's restrictions.
func (e *Evaluator) Admit(theta []float64) error {
	if err := e.Solve(theta); err != nil {
		return err
	}
	return e.checkJoint(theta)
}

// WhyNoValue returns nil if the posterior is positive at theta, and otherwise the reason.
func (p *Posterior) WhyNoValue(theta []float64) error {
	evaluator := p.NewEvaluator()
	if _, err := evaluator.LogLikelihood(theta); err != nil {
		return evaluator.Explain(err)
	}
	if num.Finite(evaluator.LogPrior(theta)) {
		return nil
	}
	for i, e := range p.Parameters {
		if low, high := p.Bounds[i][0], p.Bounds[i][1]; theta[i] < low || theta[i] > high {
			return &model.Error{Pos: e.Pos, Message: fmt.Sprintf("%s starts at %g, but its prior allows only %.4g to %.4g",
				e.Name, e.Start, low, high)}
		}
	}
	return errors.New("the prior has no density at the starting values")
}
