package interp

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// A SteadyFunc replaces the guess in a calibration with the steady state.
type SteadyFunc func(*model.Model, *model.Calibration) error

// maxSolveSteps is the most that one steady counts against the limit on steps, so that a large model may call it often.
const maxSolveSteps = 100_000

// A leg is a line of homotopy_setup. Its start is NaN if the value in force is meant.
type leg struct {
	slot
	from, to float64
}

func (r *runner) steady(c *syntax.Command) Command {
	s := &Steady{Step: r.step(c.Pos, c.Keyword), run: r}
	optionsErr := r.readOptions(c.Head, func(name string) binding {
		if name == "tolf" {
			name = "solve_tolf"
		}
		return r.settings.bind(name)
	})
	if r.series != nil {
		copy(r.values.Variables, r.series.variables[0])
	}
	for _, l := range r.legs() {
		if !math.IsNaN(l.from) {
			r.set(l.slot, l.from, nil)
		}
	}
	s.Err = cmp.Or(optionsErr, r.readyAtRest(c.Pos, nil))
	return s
}

func (r *runner) legs() []leg {
	if r.settings.homotopyMode == 0 {
		return nil
	}
	return r.homotopy
}

// Solve puts the steady state in force, by way of the file's homotopy if it has one.
func (s *Steady) Solve(solve SteadyFunc) error {
	r := s.run
	if s.Err != nil {
		return s.Err
	}
	if r.settings.Unchecked && r.hasSteadyFormulas() && r.PolicyCommand == nil {
		solve = evaluateSteadyBlock
	}
	r.machine.Spend(min(10*r.Model.Compiled().Graph.Len(), maxSolveSteps))
	r.walkHomotopy(solve)
	if err := solve(r.Model, r.values); err != nil {
		return err
	}
	r.staleGuess = nil
	for s := range r.unknown {
		if _, set := r.SetInSteady[s.index]; s.kind == resolve.Variable || s.kind == resolve.Parameter && set {
			delete(r.unknown, s)
		}
	}
	return nil
}

// walkHomotopy moves to the final values in steps, each solved from the one before. The steps only supply a guess, so
// one that fails is passed over.
func (r *runner) walkHomotopy(solve SteadyFunc) {
	legs := slices.Clone(r.legs())
	for i, l := range legs {
		legs[i].from = *l.in(r.values)
	}
	steps := min(max(r.settings.homotopySteps, 1), 1000)
	for step := 0; legs != nil && step < steps && r.machine.Spend(min(r.Model.Compiled().Graph.Len(), maxSolveSteps/10)); step++ {
		for _, l := range legs {
			r.set(l.slot, l.from+(l.to-l.from)*float64(step)/float64(steps), nil)
		}
		if trial := r.values.Clone(); solve(r.Model, trial) == nil {
			copy(r.values.Variables, trial.Variables)
		}
	}
	for _, l := range legs {
		r.set(l.slot, l.to, nil)
	}
}

func (r *runner) homotopySetup(block *syntax.Table) error {
	r.homotopy = nil
	for _, row := range block.Rows {
		symbol, err := r.Symbols.Need(row.Name, resolve.Parameter, resolve.Shock)
		if err != nil {
			return err
		} else if len(row.Fields) < 1 || len(row.Fields) > 2 || slices.Contains(row.Fields, nil) {
			return diag.New(row.Pos, "a line of homotopy_setup is a name, perhaps a first value, and a last value")
		}
		values := []float64{math.NaN()}
		for _, field := range row.Fields {
			x, why := r.number(field)
			if why != nil {
				return blame(field.Pos, "dsgo cannot compute this value", why)
			}
			values = append(values, x)
		}
		r.homotopy = append(r.homotopy, leg{slotOf(symbol), values[len(values)-2], values[len(values)-1]})
	}
	return nil
}

// hasSteadyFormulas reports whether the steady state is given, by a block or a function, rather than searched for.
func (s *Script) hasSteadyFormulas() bool {
	return s.Model.Compiled().SteadyBlock != nil || s.steadyFile != nil
}

// evaluateSteadyBlock puts the values of steady_state_model, or of the steady-state file, into c, without a check that
// they solve the model.
func evaluateSteadyBlock(m *model.Model, c *model.Calibration) error {
	system := m.Compiled()
	if system.SteadyFunction != nil {
		return evaluateSteadyFunction(m, c)
	} else if system.SteadyBlock == nil {
		return nil
	}
	var outputs []expr.Node
	var places []*float64
	for _, a := range system.SteadyBlock.Variables {
		outputs, places = append(outputs, a.Value), append(places, &c.Variables[a.Index])
	}
	for _, a := range system.SteadyBlock.Parameters {
		outputs, places = append(outputs, a.Value), append(places, &c.Parameters[a.Index])
	}
	inputs, results := expr.AtRest(c.Parameters, c.Variables, c.Shocks), make([]float64, len(outputs))
	system.Graph.Compile(outputs...).NewMachine().Run(&inputs, results)
	for i, x := range results {
		*places[i] = x
	}
	return nil
}

// steadyBlockValues returns the values in force as steady_state_model would change them.
func (r *runner) steadyBlockValues() *model.Calibration {
	c := &model.Calibration{Parameters: slices.Clone(r.values.Parameters), Variables: slices.Clone(r.values.Variables),
		Shocks: r.values.Shocks}
	r.machine.Spend(r.Model.Compiled().Graph.Len())
	if failure, failed := errors.AsType[*model.Error](evaluateSteadyBlock(r.Model, c)); failed {
		r.Note(diag.New(failure.Pos, failure.Message, append(failure.Details, "the values in force stay as they are")...))
	}
	return c
}
