package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/files/text"
	"dsgo/internal/modlang/diag"
	"dsgo/internal/num/expr"
	"dsgo/model"
	"dsgo/solve/foresight"
)

// zeroBaseline is the size below which a baseline is zero but for rounding.
const zeroBaseline = 1e-9

// A path is the solution of a plan at one set of parameter values.
type path struct {
	*plan
	setup     *setup
	problem   *model.Scenario
	variables [][]float64 // of the extended model, from period 1
	notes     []*model.Error
}

func (p *plan) solve(ctx context.Context, e *setup, periods int) (*path, error) {
	s, notes, err := p.buildProblem(e, periods)
	if err != nil {
		return nil, err
	}
	found, err := foresight.Solve(ctx, p.extended, s)
	if known, ok := errors.AsType[*model.Error](err); ok && p.constraints != nil {
		known.Details = append(known.Details, "an instrument must be able to move what it holds, in the same period, and nothing "+
			"else may hold that too")
	}
	if err != nil {
		return nil, err
	}
	solved := &path{p, e, s, found.Variables, slices.Concat(e.notes, notes, found.Notes)}
	if e.fileProblem == nil || p.replaces { // a file's own experiment ends where the file says
		solved = solved.solveTerminal(ctx)
	}
	return solved, ctx.Err()
}

// lengthen doubles the horizon until the path settles. It returns p if that has settled already, or if no allowed horizon
// helps.
func (p *path) lengthen(ctx context.Context, longest int) *path {
	if p.setup.fileProblem != nil && !p.replaces || p.unsettled() == nil {
		return p
	}
	for periods := 2 * p.problem.Periods; periods <= longest; periods *= 2 {
		if longer, err := p.solve(ctx, p.setup, periods); err != nil {
			break
		} else if longer.unsettled() == nil {
			return longer
		}
	}
	return p
}

// at is a symbol's value in a period from 1. Before the first lies the baseline, and after the last nothing moves.
func (p *path) at(s symbol, period int) float64 {
	if period < 1 {
		return p.baseline(s)
	}
	period = min(period, p.problem.Periods)
	var value float64
	switch s.kind {
	case expr.Endo:
		return p.variables[s.index][period-1]
	case expr.Exo:
		value = p.problem.Shocks[p.problem.Before-1+period][s.index]
	default:
		value = p.problem.Parameters[s.index]
	}
	for _, added := range p.additions[s] {
		value += p.at(added, period)
	}
	return value
}

func (p *path) baseline(s symbol) float64 {
	return p.setup.value(expr.Term{Op: s.kind, Index: s.index}, 0)
}

// deviations gives a formula's distance from its baseline in each period.
func (p *path) deviations(n expr.Node) []float64 {
	baseline, out := p.setup.evaluate(p.graph, n, 0), make([]float64, p.problem.Periods)
	for t := range out {
		out[t] = p.graph.Evaluate(n, func(leaf expr.Term) float64 {
			if leaf.Op == expr.SteadyEndo || leaf.Op == expr.SteadyExo {
				return p.setup.value(leaf, 0)
			}
			return p.at(symbol{leaf.Op, leaf.Index}, t+1+leaf.Lag)
		}) - baseline
	}
	return out
}

// reported lists all variables, and the shocks and parameters that are named or that the file's experiment moves.
func (p *path) reported() (all []symbol) {
	for i := range p.model.Variables {
		all = append(all, symbol{expr.Endo, i})
	}
	for i, baseline := range p.setup.baseline.Shocks {
		s := symbol{expr.Exo, i}
		if slices.Contains(p.named, s) || slices.ContainsFunc(p.problem.Shocks, func(row []float64) bool { return row[i] != baseline }) {
			all = append(all, s)
		}
	}
	for _, s := range p.named {
		if s.kind == expr.Param {
			all = append(all, s)
		}
	}
	return all
}

// maxDeviation is the furthest that a variable gets from its baseline.
func (p *path) maxDeviation(variable int) float64 {
	series, baseline := p.variables[variable], p.setup.baseline.Variables[variable]
	return max(slices.Max(series)-baseline, baseline-slices.Min(series))
}

// offTerminal lists the variables whose last value differs from the terminal one by more than a share of their largest
// deviation.
func (p *path) offTerminal(share float64) (variables []int) {
	for i, gap := range p.gap()[:len(p.model.Variables)] {
		if size := p.maxDeviation(i); size > 1e-7*max(1, math.Abs(p.setup.baseline.Variables[i])) && math.Abs(gap) > share*size {
			variables = append(variables, i)
		}
	}
	return variables
}

// unsettled warns of variables that end away from their terminal values, and that still move or have a lead. A price level that
// has converged to another value does no harm.
func (p *path) unsettled() []*model.Error {
	s := p.problem
	var names []string
	for _, i := range p.offTerminal(1e-2) {
		v := symbol{expr.Endo, i}
		if math.Abs(p.at(v, s.Periods)-p.at(v, s.Periods-1)) > 1e-3*p.maxDeviation(i) || p.extended.Compiled().HasLead[i] {
			names = append(names, p.model.Variables[i].Name)
		}
	}
	if names == nil {
		return nil
	} else if len(names) > 5 {
		names = append(names[:4], fmt.Sprintf("%d others", len(names)-4))
	}
	return []*model.Error{diag.New(model.Pos{}, fmt.Sprintf("the path of %s has not settled by period %d", text.List(names), s.Periods),
		"raise --periods, and trust the results only as far as they then stay the same")}
}
