package estimate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/statespace"
	"dsgo/kalman"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
)

// An Evaluator is one goroutine's workspace for a Posterior. Its values depend on theta alone,
// never on what it evaluated before.
type Evaluator struct {
	p             *Posterior
	calibration   *model.Calibration
	solver        *solve.Solver
	at            *expr.Inputs // the solver's steady state
	trends        *expr.Machine
	full, reduced filter // reduced has no space where every state matters
	used          *statespace.Space
	correlated    bool           // some correlation is estimated
	root          *linalg.Matrix // for checking covariances then
}

type filter struct {
	space  *statespace.Space
	kalman *kalman.Filter
}

// NewEvaluator returns an evaluator for p.
func (p *Posterior) NewEvaluator() *Evaluator {
	e := &Evaluator{p: p, calibration: p.calibration.Clone(), solver: solve.NewSolver(p.Model)}
	stages := e.solver.Stages()
	e.at = stages.At
	// Or the likelihood would jump wherever the guess stops being good enough.
	stages.Steady.Refine = !p.Model.Linear
	stages.Steady.Stationary = p.calibration.StabilityLimit == stationaryLimit
	if p.trends != nil {
		e.trends = p.trends.NewMachine()
	}
	e.full = p.newFilter(statespace.Full(p.Model, stages.Perturb, p.setup.Observables, p.start))
	e.reduced = p.newFilter(statespace.Reduced(p.Model, stages.Perturb, p.setup.Observables, p.start))
	size := max(len(p.Model.Shocks), len(p.setup.Observables))
	e.root = linalg.New(size, size)
	e.correlated = hasCovariances(p.calibration)
	for _, x := range p.Parameters {
		e.correlated = e.correlated || x.Kind == modfile.ShockCorrelation || x.Kind == modfile.ErrorCorrelation
	}
	return e
}

func (p *Posterior) newFilter(space *statespace.Space) filter {
	if space == nil {
		return filter{}
	}
	states, shocks := space.Size()
	f := kalman.NewFilter(states, shocks, p.observed)
	f.Presample = p.setup.Presample
	return filter{space, f}
}

// LogPrior is the log prior density, or -Inf outside the bounds that prior_trunc sets.
// Without priors it is zero.
func (e *Evaluator) LogPrior(theta []float64) (sum float64) {
	for i := range e.p.Parameters {
		if prior, bounds := e.p.Parameters[i].Prior, e.p.bounds[i]; prior != nil {
			if !(bounds[0] <= theta[i] && theta[i] <= bounds[1]) {
				return math.Inf(-1)
			}
			sum += prior.LogDensity(theta[i])
		}
	}
	return sum
}

// LogLikelihood is the log density of the data. It allocates nothing, so its error is bare:
// CauseOf sorts it, and Explain has the full message.
func (e *Evaluator) LogLikelihood(theta []float64) (float64, error) {
	if err := e.solve(theta); err != nil {
		return math.NaN(), err
	}
	f := e.smallestFilter()
	if err := e.fill(f.space); err != nil {
		return math.NaN(), err
	}
	return f.kalman.LogLikelihood(&f.space.System)
}

// Solution is the model's first-order solution.
func (e *Evaluator) Solution(theta []float64) (*solve.Solution, error) {
	if err := e.solve(theta); err != nil {
		return nil, e.Explain(err)
	}
	return e.solver.Solution(), nil
}

func (e *Evaluator) solve(theta []float64) error {
	e.p.setup.Apply(e.calibration, theta)
	if e.correlated && !e.covariancesAreValid() {
		return errCovariance
	}
	return e.solver.Solve(e.calibration)
}

func (e *Evaluator) smallestFilter() filter {
	if e.reduced.space != nil && e.reduced.space.Suffices() {
		return e.reduced
	}
	return e.full
}

// fill writes the last solution as a state space.
func (e *Evaluator) fill(space *statespace.Space) error {
	e.used = space
	if err := space.Fill(e.calibration, e.at.Current); err != nil {
		return err
	}
	if e.trends != nil {
		e.trends.Run(e.at, space.Trend)
	}
	for i, slope := range space.Trend {
		if e.p.setup.Prefilter {
			space.Mean[i] = -slope * float64(e.p.Data.Len()-e.p.added-1) / 2
		} else {
			space.Mean[i] += slope * float64(e.p.firstObs)
		}
	}
	return nil
}

// rest is a variable's steady state, in logs under loglinear.
func (e *Evaluator) rest(variable int) float64 {
	if e.calibration.Loglinear {
		return math.Log(e.at.Current[variable])
	}
	return e.at.Current[variable]
}

var errCovariance = errors.New("no covariance matrix has these correlations")

func hasCovariances(c *model.Calibration) bool {
	for _, s := range []*mat.SymDense{c.ShockCovariance, c.MeasurementCovariance} {
		for i := range s.SymmetricDim() {
			for j := range i {
				if s.At(i, j) != 0 {
					return true
				}
			}
		}
	}
	return false
}

func (e *Evaluator) covariancesAreValid() bool {
	c, shocks, observables := e.calibration, len(e.p.Model.Shocks), e.p.setup.Observables
	e.root.Shape(shocks, shocks)
	for i := range shocks {
		for j := range i + 1 {
			e.root.Set(i, j, c.ShockCovariance.At(i, j))
		}
	}
	if !e.root.LowerRoot() {
		return false
	}
	e.root.Shape(len(observables), len(observables))
	for i, v := range observables {
		for j, other := range observables[:i+1] {
			e.root.Set(i, j, c.MeasurementCovariance.At(v, other))
		}
	}
	return e.root.LowerRoot()
}
