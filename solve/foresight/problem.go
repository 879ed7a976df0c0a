package foresight

import (
	"context"
	"math"
	"slices"

	"dsgo/internal/num"
	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg/sparse"
	"dsgo/internal/num/nlsolve"
	"dsgo/model"
)

// tolerance is the largest residual of a path, as in Dynare. Where it can, the search goes on to rounding error.
const tolerance = 1e-5

// A setting is a path of all variables for the periods 0 to T+1, and of the shocks for the same, one period after another.
type setting struct{ y, shocks []float64 }

func (s setting) clone() setting { return setting{slices.Clone(s.y), slices.Clone(s.shocks)} }

// A problem is the stacked system and the state of the search.
type problem struct {
	ctx      context.Context
	model    *model.Model
	scenario *model.Scenario
	*equations
	n, periods int
	parameters []float64 // the model's, then the width of rounded corners

	given   setting   // the scenario's boundaries and guess
	setting           // where the search is
	f       []float64 // the residuals there
	offset  []float64 // what a homotopy subtracts from them, or nil

	lu                   *sparse.Stacked
	derivatives          []float64
	trial, trialF, scale []float64
	step, next           []float64
	iterations           int
	heldFrom             int   // the first period in which the tolerance visibly stopped the solution by period, or 0
	err                  error // what ended the search early
	failure              failure
}

func newProblem(ctx context.Context, m *model.Model, s *model.Scenario) (*problem, error) {
	e, err := scenarioEquations(m, s)
	if err != nil {
		return nil, err
	}
	n := len(e.nodes)
	vector := func() []float64 { return make([]float64, n*s.Periods) }
	p := &problem{
		ctx: ctx, model: m, scenario: s, n: n, periods: s.Periods, parameters: append(slices.Clone(s.Parameters), 0),
		given: readSetting(m, s), f: vector(), trialF: vector(), step: vector(), next: vector(), scale: make([]float64, n),
		failure: failure{residual: math.Inf(1)},
	}
	p.setting, p.trial = p.given.clone(), slices.Clone(p.given.y)
	p.use(e)
	return p, nil
}

func (p *problem) use(e *equations) {
	if p.equations == nil || !slices.Equal(e.entries, p.entries) {
		p.lu, p.derivatives = sparse.NewStacked(p.n, p.periods, e.entries), make([]float64, len(e.entries))
	}
	p.equations = e
}

// readSetting lays out the scenario's rows, with the auxiliary variables worked out.
func readSetting(m *model.Model, s *model.Scenario) setting {
	system := m.Compiled()
	var out setting
	for t := range s.Periods + 2 {
		// Boundaries never look into the horizon: an expectation formed before period 1 knew of no shock.
		first, last := 0, s.Before+s.Periods+s.After-1
		if t == 0 {
			last = s.Before - 1
		} else if t > s.Periods {
			first = s.Before + s.Periods
		}
		row := s.Before - 1 + t
		leaf := func(term expr.Term) float64 {
			switch at := max(first, min(last, row+term.Lag)); term.Op {
			case expr.Endo:
				return s.Variables[at][term.Index]
			case expr.Exo:
				return s.Shocks[at][term.Index]
			case expr.SteadyEndo:
				return s.SteadyVariables[term.Index]
			case expr.SteadyExo:
				return s.SteadyShocks[term.Index]
			}
			return s.Parameters[term.Index]
		}
		out.y = append(out.y, s.Variables[row][:system.Declared]...)
		for _, meaning := range system.Auxiliary {
			if term := system.Graph.Term(meaning); term.Op == expr.Endo || term.Op == expr.Exo {
				out.y = append(out.y, leaf(term))
			} else {
				out.y = append(out.y, system.Graph.Evaluate(meaning, leaf))
			}
		}
		if len(m.Shocks) > 0 {
			out.shocks = append(out.shocks, s.Shocks[row][:len(m.Shocks)]...)
		}
	}
	return out
}

// row is period t of a path of the variables.
func (p *problem) row(y []float64, t int) []float64 { return y[t*p.n : (t+1)*p.n] }

// interior is the periods 1 to T of a path of the variables.
func (p *problem) interior(y []float64) []float64 { return y[p.n : len(y)-p.n] }

func (p *problem) inputs(y []float64, t int) expr.Inputs {
	k := len(p.model.Shocks)
	return expr.Inputs{
		Parameters: p.parameters, Lagged: p.row(y, t-1), Current: p.row(y, t), Leads: p.row(y, t+1), Shocks: p.shocks[t*k : (t+1)*k],
		SteadyVariables: p.scenario.SteadyVariables, SteadyShocks: p.scenario.SteadyShocks,
	}
}

// evaluate computes the residuals of all periods and returns the largest, which is infinite outside the domain.
func (p *problem) evaluate(y, f []float64) float64 {
	for t := 1; t <= p.periods; t++ {
		in := p.inputs(y, t)
		p.residuals.Run(&in, p.row(f, t-1))
	}
	for i, offset := range p.offset {
		f[i] -= offset
	}
	if largest := nlsolve.Largest(f); num.Finite(largest) && num.Finite(nlsolve.Largest(p.interior(y))) {
		return largest
	}
	return math.Inf(1)
}

// within reports whether every residual is at most absolute plus share of the terms of its equation.
func (p *problem) within(absolute, share float64) bool {
	sizes := make([]float64, p.n)
	for t := 1; t <= p.periods; t++ {
		f := p.row(p.f, t-1)
		if nlsolve.Largest(f) <= absolute {
			continue
		}
		in := p.inputs(p.y, t)
		p.magnitudes.Run(&in, sizes)
		for i, residual := range f {
			if ok := math.Abs(residual) <= absolute+share*sizes[i] && num.Finite(sizes[i]); !ok {
				return false
			}
		}
	}
	return true
}

// factor factors the Jacobian at y, and reports whether the search may go on.
func (p *problem) factor() bool {
	if p.err != nil {
		return false
	}
	p.err = p.lu.Factor(p.ctx, func(t int) []float64 {
		in := p.inputs(p.y, t+1)
		p.jacobian.Run(&in, p.derivatives)
		for k, derivative := range p.derivatives {
			// A derivative may be infinite, as that of sqrt at 0. Zero serves in its place, since only the residuals decide success.
			if !num.Finite(derivative) {
				p.derivatives[k] = 0
			}
		}
		return p.derivatives
	})
	return p.err == nil
}
