package likelihood

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/solver/piecewise"
	"dsgo/internal/solver/statespace"
	"dsgo/kalman"
	"dsgo/model"
)

// A dataFilter takes a state space to the likelihood and the history of its data.
type dataFilter interface {
	LogLikelihood(*kalman.System) (float64, error)
	Smooth(*kalman.System) (*kalman.Smoothed, error)
	Draw(*kalman.System, *rand.Rand) (*kalman.Smoothed, error)
}

// Constrained reports whether the filter honours occasionally binding constraints.
func (p *Posterior) Constrained() bool { return p.Piecewise != nil }

// Unconstrained returns the posterior in which no constraint ever binds.
func (p *Posterior) Unconstrained() *Posterior {
	q, mapping, setup := *p, *p.Mapping, *p.Estimation
	q.Mapping, mapping.Estimation, setup.Piecewise = &mapping, &setup, nil
	return &q
}

// Linear is the error of a result that needs a linear model, or nil unless the posterior is Constrained.
func (p *Posterior) Linear(result string) error {
	if !p.Constrained() {
		return nil
	}
	return &model.Error{Pos: p.Pos, Message: result + " cannot honour occbin_constraints, and is refused",
		Details: []string{"'dsgo forecast' without conditions or formulas honours them"}}
}

func (e *Evaluator) newPiecewise() *piecewise.Filter {
	p := e.p
	solver := piecewise.NewSolver(p.Model, e.solver.Stages().Perturb, e.at, e.Full.States, p.Piecewise.RegimeSearch)
	f := piecewise.NewFilter(solver, p.Observables, p.Observed)
	f.Presample, f.FromRest = p.Presample, p.Piecewise.Inversion
	return f
}

// Piecewise is the filter under constraints, which knows the regimes of the last history. It is nil unless the posterior is Constrained.
func (e *Evaluator) Piecewise() *piecewise.Filter {
	f, _ := e.fullFilter.(*piecewise.Filter)
	return f
}

// HoldRegimes keeps those of theta at all later points, so that no difference spans a jump of the likelihood.
// The evaluator's values then no longer depend on their own point alone.
func (e *Evaluator) HoldRegimes(theta []float64) {
	if f := e.Piecewise(); f != nil {
		if _, err := e.LogLikelihood(theta); err == nil {
			f.Hold()
		}
	}
}

// DrawData draws a sample at theta, with a column for each observable.
func (e *Evaluator) DrawData(theta []float64, periods int, random *rand.Rand) (*mat.Dense, error) {
	system, err := e.System(theta)
	if err != nil {
		return nil, err
	} else if f := e.Piecewise(); f != nil {
		return f.Series(system, periods, random)
	}
	return statespace.Simulate(system, periods, random)
}

// addRegimes adds the derivatives by the unconstrained rules, and passes on those by each regime's equations.
func (a *adjoint) addRegimes() {
	if a.residuals == nil {
		a.residuals = a.p.adjoints().residuals.NewMachine()
	}
	first, by := a.solver.Stages().Perturb, a.constrained
	states, _ := a.Full.Size()
	for v := range by.Rules.Rows {
		from, to := by.Rules.Row(v), a.rules.Rule(v)
		for j, state := range a.Full.States {
			to[first.StateColumn(state)] += from[j]
		}
		for j := range a.p.Model.Shocks {
			to[first.ShockColumn(j)] += from[states+j]
		}
	}
	for regime := range by.Slopes {
		at := a.Piecewise().SteadyStateIn(piecewise.Regime(regime))
		copy(a.jacobian.Weights, by.Slopes[regime])
		copy(a.residuals.Weights, by.Constants[regime])
		a.jacobian.Add(a.byParameter, a.byVariable, &at)
		a.residuals.Add(a.byParameter, a.byVariable, &at)
	}
}

// explainRegimes names the date of a failure to find the regimes.
func (e *Evaluator) explainRegimes(err error) error {
	failure, _ := errors.AsType[*piecewise.Failure](err)
	name := fmt.Sprint("period ", failure.Period+1)
	if dates := e.p.Data.Dates(); failure.Period >= 0 && failure.Period < len(dates) {
		name = dates[failure.Period].String()
		if _, err := strconv.Atoi(name); err == nil {
			name = "period " + name
		}
	}
	return failure.Explain(e.p.Pos, name)
}
