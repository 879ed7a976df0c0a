package experiment

import (
	"math"
	"regexp"
	"slices"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/interp"
	"dsgo/internal/num/expr"
	"dsgo/internal/solver/steady"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
)

// An economy is what a file gives an experiment to start from.
type economy struct {
	baseline *model.Calibration // a steady state
	own      *model.Scenario    // the file's first perfect-foresight problem, if it has one
	listed   []int              // the variables that its first stoch_simul names
	notes    []*model.Error
}

// value is a leaf's value in the baseline. The period, from 1, is for the formulas that name it.
func (e *economy) value(t expr.Term, period int) float64 {
	b := e.baseline
	switch extra := t.Index - len(b.Parameters); {
	case t.Op == expr.Endo || t.Op == expr.SteadyEndo:
		return b.Variables[t.Index]
	case t.Op == expr.Exo || t.Op == expr.SteadyExo:
		return b.Shocks[t.Index]
	case extra < 0:
		return b.Parameters[t.Index]
	case extra < len(b.Shocks):
		return math.Sqrt(b.ShockCovariance.At(extra, extra))
	}
	return float64(period)
}

func (e *economy) evaluate(g *expr.Graph, n expr.Node, period int) float64 {
	return g.Evaluate(n, func(t expr.Term) float64 { return e.value(t, period) })
}

// A reading runs a file as far as its perfect-foresight problem.
type reading struct {
	economy
	draw        *draw                // nil for the file's own values
	foreseen    bool                 // the file may have such a problem
	estimations int                  // passed so far
	estimated   bool                 // the draw's own estimation is among them
	rests       []*model.Calibration // the steady states that the file solved
}

var foresightCommand = regexp.MustCompile(`(?i)\b(?:perfect_foresight_solver|simul)\s*[(;]`)

// readEconomy finds the baseline. For the file's own experiment that is the steady state in which its path starts.
// An experiment that replaces it keeps its parameters, since those are how files choose their financing.
func readEconomy(file *modfile.File, d *draw, replaced bool) (*economy, error) {
	r := &reading{draw: d}
	r.foreseen = slices.ContainsFunc(file.Sources, func(s modfile.Source) bool { return foresightCommand.Match(s.Content) })
	err := file.Script().Run(r.visit)
	switch {
	case err != nil:
		return nil, err
	case r.own != nil:
		return &r.economy, r.findStart(file.Model, replaced)
	case d == nil:
		if r.baseline, err = file.Calibration(solve.SteadyState); err != nil {
			return nil, err
		}
	}
	return &r.economy, settle(file.Model, r.baseline)
}

// visit keeps a draw in force up to its estimation. What the file assigns after that stands, as in Dynare.
func (r *reading) visit(command interp.Command) error {
	head := command.Head()
	if r.draw != nil && !r.estimated && head.Calibration != nil {
		r.draw.apply(head.Calibration)
	}
	switch c := command.(type) {
	case *interp.Steady:
		err := c.Solve(solve.SteadyState)
		r.rests = append(r.rests, c.Calibration.Clone())
		return err
	case *interp.StochSimul:
		if r.listed == nil {
			r.listed = c.Variables
		}
		if r.draw == nil && !r.foreseen {
			return interp.ErrStop
		}
	case *interp.Estimate:
		return r.passEstimation(c)
	case *interp.Foresight:
		if c.Err != nil {
			return c.Err
		}
		r.own, r.baseline, r.notes = c.Scenario, c.Calibration.Clone(), c.Notes
		copy(r.own.Parameters, r.baseline.Parameters)
		return interp.ErrStop
	case *interp.End:
		if r.baseline == nil {
			r.baseline = c.Calibration.Clone()
		}
	}
	return nil
}

func (r *reading) passEstimation(c *interp.Estimate) error {
	if r.draw != nil && r.estimations < len(r.draw.earlier) {
		if earlier := r.draw.earlier[r.estimations]; c.Err == nil && len(earlier) == len(c.Setup.Parameters) {
			c.Setup.Apply(c.Calibration, earlier)
		}
	} else if r.draw != nil && !r.estimated {
		r.baseline, r.estimated = c.Calibration.Clone(), true
	}
	if r.estimations++; !r.foreseen && (r.estimated || r.draw == nil) {
		return interp.ErrStop
	}
	return nil
}

// findStart makes the baseline of a file that has a perfect-foresight problem.
func (r *reading) findStart(m *model.Model, replaced bool) error {
	own, b := r.own, r.baseline
	start, shocks := own.Variables[own.Before-1], own.Shocks[own.Before-1]
	solved := slices.IndexFunc(r.rests, func(c *model.Calibration) bool {
		return slices.Equal(c.Variables, start) && slices.Equal(c.Shocks, shocks)
	})
	if solved >= 0 && !replaced {
		r.baseline = r.rests[solved]
		return nil
	}
	_, residual := worstAtRest(m, b.Parameters, start, shocks)
	atRest := solved >= 0 || residual <= restTolerance
	if atRest {
		b.Variables, b.Shocks = slices.Clone(start), slices.Clone(shocks)
	}
	if err := settle(m, b); err != nil {
		return err
	} else if r.draw != nil {
		copy(own.Parameters, b.Parameters) // those of the steady-state block must follow the draw
	}
	if atRest || replaced {
		return nil
	}
	if r.draw != nil && slices.Equal(start, own.SteadyVariables) && slices.Equal(shocks, own.SteadyShocks) {
		// The file laid out its path around the steady state of the calibration, and the draw has another.
		own.Variables, own.SteadyVariables = slices.Repeat([][]float64{b.Variables}, len(own.Variables)), b.Variables
		return nil
	}
	r.notes = append(r.notes, diag.New(own.Pos, "the file's path does not start in a steady state, so the baseline is the one in which it ends"))
	return nil
}

// settle solves for the steady state to rounding error, since what is left would show up as a deviation.
func settle(m *model.Model, c *model.Calibration) error {
	solver := steady.NewSolver(m)
	solver.Thorough, solver.Refine, solver.Unchecked = true, true, c.UncheckedSteadyState
	if solver.Solve(c.Parameters, c.Shocks, c.Variables) != nil {
		return solver.Explain()
	}
	return nil
}

const restTolerance = 1e-5

// worstAtRest finds the dynamic equation that is furthest from holding when nothing moves. NaN counts as infinite.
func worstAtRest(m *model.Model, parameters, variables, shocks []float64) (equation int, residual float64) {
	system := m.Compiled()
	values, residuals := make([]float64, system.Size()), make([]float64, system.Size())
	copy(values, variables)
	in := expr.AtRest(parameters, values, shocks)
	system.AuxiliaryRest.NewMachine().Run(&in, values[system.Declared:])
	system.Residuals.NewMachine().Run(&in, residuals)
	for i, x := range residuals {
		if math.IsNaN(x) {
			return i, math.Inf(1)
		} else if math.Abs(x) > residual {
			equation, residual = i, math.Abs(x)
		}
	}
	return equation, residual
}
