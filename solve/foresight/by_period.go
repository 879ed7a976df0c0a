package foresight

import (
	"slices"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/nlsolve"
	"dsgo/internal/solver/steady"
)

// maxSequential is the number of variables up to which a period at a time is no slower than all at once.
const maxSequential = 300

// solveByPeriod solves one period after another, with its neighbours as they stand. That is the path itself if
// the model looks only back along the order of solution, and otherwise a guess that obeys the laws of motion.
// Without leads, a period keeps the values of the one before if they are within the scenario's tolerance.
func (p *problem) solveByPeriod(forward bool) bool {
	enough := 0.0
	if p.heldFrom = 0; !slices.Contains(p.model.Compiled().HasLead, true) {
		enough = p.scenario.Tolerance
	}
	one := &period{problem: p}
	one.shape.Rows, one.shape.Columns, one.shape.Positive = p.n, p.n, steady.Positive(p.graph, p.nodes, p.n)
	for k, e := range p.entries {
		if e.Shift == 0 {
			one.shape.Row, one.shape.Column = append(one.shape.Row, int32(e.Row)), append(one.shape.Column, int32(e.Column))
			one.current = append(one.current, k)
		}
	}
	solver := nlsolve.NewSolver(p.n, len(one.current))
	solver.Tolerance = tolerance

	x, f := make([]float64, p.n), make([]float64, p.n)
	t, way := 1, 1
	if !forward {
		t, way = p.periods, -1
	}
	for ; t >= 1 && t <= p.periods && p.ctx.Err() == nil; t += way {
		one.in = p.inputs(p.y, t)
		copy(x, p.row(p.y, t-way))
		one.Residuals(x, f)
		if nlsolve.Largest(f) < enough {
			if p.heldFrom == 0 && !solver.Holds(one, x) {
				p.heldFrom = t
			}
		} else if !solver.Solve(one, x, nlsolve.Usual) {
			copy(x, p.row(p.y, t))
			if !solver.Solve(one, x, nlsolve.Thorough) {
				copy(p.row(p.y, t), x)
				p.failure.stuckAt = t
				return false
			}
		}
		copy(p.row(p.y, t), x)
	}
	return true
}

// A period is the equations of one date, as a system in that date's variables.
type period struct {
	*problem
	shape   nlsolve.Shape
	current []int // the entries of the Jacobian that are not leads or lags
	in      expr.Inputs
}

func (s *period) Shape() *nlsolve.Shape         { return &s.shape }
func (s *period) Residuals(x, f []float64)      { s.run(s.residuals, x, f) }
func (s *period) Magnitudes(x, sizes []float64) { s.run(s.magnitudes, x, sizes) }

func (s *period) Jacobian(x, values []float64) {
	s.run(s.jacobian, x, s.derivatives)
	for q, k := range s.current {
		values[q] = s.derivatives[k]
	}
}

func (s *period) run(machine *expr.Machine, x, out []float64) {
	s.in.Current = x
	machine.Run(&s.in, out)
}
