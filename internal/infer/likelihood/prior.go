package likelihood

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"dsgo/internal/num"
	"dsgo/model"
)

// LogPrior is the log prior density, or -Inf outside the bounds that prior_trunc sets.
// Without priors it is zero.
func (e *Evaluator) LogPrior(theta []float64) (sum float64) {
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
			return &model.Error{Pos: e.Pos, Message: fmt.Sprintf("%s starts at %g, but its prior allows only %.4g to %.4g", e.Name, e.Start, low, high)}
		}
	}
	return errors.New("the prior has no density at the starting values")
}
