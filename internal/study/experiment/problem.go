package experiment

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/num"
	"dsgo/internal/num/expr"
	"dsgo/model"
	"dsgo/solve"
)

// errUnstable is the kind of the warning that the model has no unique stable path.
var errUnstable = errors.New("no unique stable path")

// instability returns the warning of kind errUnstable, or nil if there is none.
func instability(notes []*model.Error) error {
	for _, note := range notes {
		if errors.Is(note, errUnstable) {
			return note
		}
	}
	return nil
}

// horizon is the number of periods that the plan takes if none is asked for.
func (p *plan) horizon(e *setup) int {
	periods := defaultPeriods
	if e.fileProblem != nil {
		periods = e.fileProblem.Periods
	}
	for _, o := range p.instructions {
		periods = max(periods, o.lastPeriod()+periodsToSettle)
	}
	return periods
}

// buildProblem makes the perfect-foresight problem of the extended model.
func (p *plan) buildProblem(e *setup, periods int) (*model.Scenario, []*model.Error, error) {
	from, err := p.baseProblem(e, periods)
	if err != nil {
		return nil, nil, err
	}
	s := *from
	s.Periods, s.Variables, s.Shocks = periods, nil, nil
	for row := range s.Before + periods + s.After {
		source := min(row, from.Before+from.Periods) // a longer horizon goes on at the terminal values
		if row >= s.Before+periods {
			source = row - periods + from.Periods
		}
		s.Variables = append(s.Variables, p.widenVariables(from.Variables[source]))
		s.Shocks = append(s.Shocks, p.widenShocks(from.Shocks[source]))
	}
	s.SteadyVariables, s.SteadyShocks = p.widenVariables(from.SteadyVariables), p.widenShocks(from.SteadyShocks)
	for _, o := range p.instructions {
		if err := p.writeTargets(o, e, &s); err != nil {
			return nil, nil, err
		}
	}
	var notes []*model.Error
	if s.Linear && p.constraints != nil {
		s.Linear, notes = false, append(notes, diag.New(s.Pos, "linear_approximation is passed over, since a variable is held on a path"))
	}
	warning, err := p.setTerminal(&s, e.baseline)
	if warning != nil {
		notes = append(notes, warning)
	}
	return &s, notes, err
}

// baseProblem returns the problem that the instructions modify: the file's own experiment, or else a constant path at the
// baseline.
func (p *plan) baseProblem(e *setup, periods int) (*model.Scenario, error) {
	if fileProblem := e.fileProblem; fileProblem != nil && !p.replaces {
		if fileProblem.Surprises != nil || fileProblem.Controls != nil {
			return nil, diag.New(fileProblem.Pos, "an experiment cannot be added to a path with learnt_in or with controlled variables",
				"write the change into the file, or take these blocks out")
		}
		for t := fileProblem.Periods; t > periods; t-- {
			if !slices.Equal(fileProblem.Shocks[fileProblem.Before-1+t], fileProblem.Shocks[fileProblem.Before+fileProblem.Periods]) {
				return nil, diag.New(fileProblem.Pos, fmt.Sprintf("the file sets a shock in period %d, but only %d are simulated", t, periods),
					"raise --periods")
			}
		}
		return fileProblem, nil
	}
	if !slices.ContainsFunc(p.instructions, func(o instruction) bool { return o.operator != "" }) {
		return nil, diag.New(model.Pos{File: p.model.Pos.File},
			"there is no experiment: the file has no perfect-foresight problem, and nothing is changed", ChangeHint(p.model))
	}
	b := e.baseline
	if i, residual := largestSteadyResidual(p.model, b.Parameters, b.Variables, b.Shocks); residual > steadyTolerance {
		return nil, diag.New(p.model.Pos, "the baseline does not stay at rest",
			fmt.Sprintf("%s has a residual of %.4g in the steady state", p.model.DescribeEquation(i), residual),
			"take out the trends, so that the model has a true steady state")
	}
	s := &model.Scenario{Pos: model.Pos{File: p.model.Pos.File}, Before: 1, After: 1, Parameters: b.Parameters,
		Variables: [][]float64{b.Variables, b.Variables}, Shocks: [][]float64{b.Shocks, b.Shocks},
		SteadyVariables: b.Variables, SteadyShocks: b.Shocks}
	if e.fileProblem != nil {
		s.Complementarity, s.Linear = e.fileProblem.Complementarity, e.fileProblem.Linear
	} else {
		s.Complementarity = slices.ContainsFunc(p.model.Compiled().Equations, func(eq expr.Equation) bool { return eq.Bound != nil })
	}
	return s, nil
}

// ChangeHint shows how to give a model an experiment.
func ChangeHint(m *model.Model) string {
	name := m.Variables[0].Name
	if len(m.Shocks) > 0 {
		name = m.Shocks[0].Name
	}
	return fmt.Sprintf("give an experiment, such as: --change '%s += 0.01 in 1:4'", name)
}

// writeTargets writes an instruction's targets into the shocks.
func (p *plan) writeTargets(o instruction, e *setup, s *model.Scenario) error {
	if o.lastPeriod() > s.Periods {
		return o.fault(fmt.Sprintf("it reaches period %d, but only %d are simulated", o.lastPeriod(), s.Periods), "raise --periods")
	}
	baseline := e.evaluate(p.graph, o.node, 0)
	if o.percent && math.Abs(baseline) < zeroBaseline {
		return o.fault("the baseline of "+o.subject+" is zero, so it has no percent",
			"leave out the %, and give the amount in the model's own units")
	}
	for at := o.first; at <= min(o.last, s.Periods+s.After); at++ {
		period, row := min(at, s.Periods), s.Shocks[s.Before-1+at]
		target := e.evaluate(p.graph, o.targets[min(period-o.first, len(o.targets)-1)], period)
		if !num.Finite(target) {
			return o.fault(fmt.Sprintf("its value in period %d is %v", period, target), "names in a value stand for the baseline")
		}
		if o.constraint != nil {
			row[o.constraint.on] = 1
		} else if t := p.graph.Term(o.node); t.Op == expr.Param {
			target -= s.Parameters[t.Index]
		}
		row[o.column] = target
	}
	return nil
}

// setTerminal moves the terminal values to the steady state that permanent changes lead to, and checks the Blanchard-Kahn
// conditions there. Over a finite horizon, Newton's method finds a path even where the model has no stable one, or many.
func (p *plan) setTerminal(s *model.Scenario, baseline *model.Calibration) (warning *model.Error, err error) {
	end := p.extended.NewCalibration()
	end.Parameters = slices.Clone(s.Parameters)
	end.Variables, end.Shocks = slices.Clone(s.Variables[len(s.Variables)-1]), s.Shocks[len(s.Shocks)-1]
	if baseline.StabilityLimit > 1 {
		end.StabilityLimit = baseline.StabilityLimit
	}
	if i := slices.IndexFunc(p.instructions, func(o instruction) bool { return o.last == forEver }); i >= 0 {
		if err := solveSteadyState(p.extended, end); err != nil {
			return nil, p.instructions[i].fault("no steady state was found in which this lasts for ever", err.Error(),
				"make the change smaller, give it an end, or hold debt with an instrument")
		}
		for row := s.Before; row < len(s.Variables); row++ {
			s.Variables[row] = end.Variables
		}
		s.SteadyVariables, s.SteadyShocks = end.Variables, end.Shocks
	}
	var trouble string
	switch err := solve.NewSolver(p.extended).Solve(end); {
	case errors.Is(err, solve.ErrExplosive):
		trouble = "has no stable path"
	case errors.Is(err, solve.ErrIndeterminate):
		trouble = "has many stable paths"
	default:
		return nil, nil
	}
	if i := slices.IndexFunc(p.instructions, func(o instruction) bool { return o.last == forEver && o.constraint != nil }); i >= 0 {
		return nil, p.instructions[i].fault("if this lasts for ever, the model "+trouble,
			"give it an end, as in 'in 1:8', or choose another instrument")
	}
	return &model.Error{Pos: s.Pos, Kind: errUnstable, Message: "near its last steady state the model " + trouble,
		Details: []string{"the results may depend on --periods; dsgo check says more"}}, nil
}
