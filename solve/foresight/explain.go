package foresight

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"dsgo/internal/num"
	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg/sparse"
	"dsgo/internal/solver/steady"
	"dsgo/model"
)

// listed is the most equations or variables that a message names.
const listed = 5

// failure is what the failed attempts leave for the message.
type failure struct {
	y        []float64 // the path that came nearest
	residual float64
	period   int     // if not 0, the only one worth reporting
	reached  float64 // the share of the way that a homotopy came from a steady state
	stuckAt  int     // the period at which the last solution by period failed
}

// recordFailure notes where an attempt ended, if that tells more than those before.
func (p *problem) recordFailure() {
	e, system := &p.failure, p.model.Compiled()
	y := slices.Clone(p.given.y)
	copy(p.interior(y), p.interior(p.y))
	copy(p.shocks, p.given.shocks)
	oneWay := !slices.Contains(system.HasLag, true) || !slices.Contains(system.HasLead, true)
	if residual := p.evaluate(y, p.f); oneWay && e.stuckAt > 0 {
		e.y, e.residual, e.period = y, 0, e.stuckAt
	} else if e.y == nil || residual < e.residual {
		e.y, e.residual = y, residual
	}
	e.stuckAt = 0
}

func (p *problem) explain() *model.Error {
	e := &model.Error{Pos: p.scenario.Pos, Kind: ErrNoPath, Message: "no perfect-foresight path was found"}
	if unset := steady.UnsetParameters(p.model, p.parameters, p.model.Compiled().Dynamic); unset != nil {
		e.Details = unset
		return e
	}
	copy(p.y, p.failure.y)
	defined := num.Finite(p.evaluate(p.y, p.f))
	e.Details = p.worstEquations()
	switch reached := p.failure.reached; {
	case p.failure.period > 0:
		e.Details = append(e.Details, fmt.Sprintf("period %d has no solution: check the shocks and the values that lead up to it",
			p.failure.period))
	case reached > 0 && reached < 1:
		e.Details = append(e.Details, fmt.Sprintf("a path exists for %.3g%% of the shocks and of the distance from the steady state",
			100*reached),
			"they may be more than the model can bear: try smaller ones, or more periods")
	case !defined:
		e.Details = append(e.Details, "give each variable a value for which the equations are defined, in initval, histval and endval")
	case p.factor() && len(p.lu.Free) > 0:
		e.Details = append(e.Details, "the equations do not determine "+p.describe(p.lu.Free),
			"check the timing: an equation with only leads, or only lags, says nothing in the last or the first period")
	default:
		e.Details = append(e.Details,
			"check that the terminal values are a steady state (call steady after endval) and that the model is stable around it")
	}
	return e
}

// worstEquations describes the equations with the largest residuals, each in its worst period, NaN first.
func (p *problem) worstEquations() (lines []string) {
	worse := func(a, b float64) int { return cmp.Compare(-math.Abs(a), -math.Abs(b)) }
	worst := make([]int, p.n) // places in f
	for i := range worst {
		worst[i] = max(p.failure.period-1, 0)*p.n + i
		for k := i; k < len(p.f) && p.failure.period == 0; k += p.n {
			if worse(p.f[k], p.f[worst[i]]) < 0 {
				worst[i] = k
			}
		}
	}
	worst = slices.DeleteFunc(worst, func(k int) bool { return math.Abs(p.f[k]) <= tolerance })
	slices.SortStableFunc(worst, func(a, b int) int { return worse(p.f[a], p.f[b]) })
	for _, k := range worst[:min(len(worst), listed)] {
		i, t := k%p.n, k/p.n+1
		line := fmt.Sprintf("%s has a residual of %.4g in period %d", p.model.DescribeEquation(i), p.f[k], t)
		if operation := p.failedOperation(p.nodes[i], t); !num.Finite(p.f[k]) && operation != "" {
			line += ", from " + operation
		}
		lines = append(lines, line)
	}
	return lines
}

func (p *problem) failedOperation(node expr.Node, t int) string {
	machine, in := p.graph.Compile(node).NewMachine(), p.inputs(p.y, t)
	machine.Run(&in, []float64{0})
	return machine.FirstFailure()
}

// notes warns of what a user would not see in the path itself.
func (p *problem) notes() (notes []*model.Error) {
	if len(p.lu.Free) > 0 {
		notes = append(notes, &model.Error{Pos: p.scenario.Pos, Message: "the path may not be the only one", Details: []string{
			"near it the equations do not determine " + p.describe(p.lu.Free), "such values stay at their guess"}})
	}
	if p.heldFrom > 0 {
		notes = append(notes, &model.Error{Pos: p.scenario.Pos,
			Message: fmt.Sprintf("the path stops moving in period %d, as in Dynare, since no residual is above %g", p.heldFrom,
				p.scenario.Tolerance),
			Details: []string{"for the exact path, give the solver the option tolf=1e-14"}})
	}
	return notes
}

// describe names the variables among the unknowns, each with the span of its periods.
func (p *problem) describe(unknowns []sparse.Unknown) string {
	first, last := make([]int, p.n), make([]int, p.n)
	for _, u := range unknowns {
		first[u.Column], last[u.Column] = cmp.Or(first[u.Column], u.Period+1), u.Period+1
	}
	var parts []string
	for j := range p.n {
		switch name := p.model.DescribeVariable(j); {
		case first[j] == 0:
		case len(parts) == listed:
			return strings.Join(parts, ", ") + " and others"
		case first[j] == last[j]:
			parts = append(parts, fmt.Sprintf("%s in period %d", name, first[j]))
		default:
			parts = append(parts, fmt.Sprintf("%s in periods %d to %d", name, first[j], last[j]))
		}
	}
	return strings.Join(parts, ", ")
}
