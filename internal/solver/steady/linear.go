package steady

import (
	"math"
	"slices"

	"dsgo/internal/num"
	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg/sparse"
	"dsgo/internal/num/nlsolve"
)

// dependents lists, for each block, the later ones whose equations hold its unknowns.
func dependents(blocks []*block, pattern [][]int) [][]int {
	owner, later := make([]int, len(pattern)), make([][]int, len(blocks))
	for k, b := range blocks {
		for _, j := range b.Columns {
			owner[j] = k
		}
		for _, i := range b.Rows {
			for _, j := range pattern[i] {
				if from := owner[j]; from != k && !slices.Contains(later[from], k) {
					later[from] = append(later[from], k)
				}
			}
		}
	}
	return later
}

// linearWork is the workspace for linear equations.
type linearWork struct {
	lu                   *sparse.LU
	entries, right, step []float64
	stale                []bool // for each block, whether its residuals have changed since the guess
}

func newLinearWork(n, entries int) *linearWork {
	return &linearWork{sparse.NewLU(n), make([]float64, entries), make([]float64, n), make([]float64, n), make([]bool, n+1)}
}

// solveLinear takes the one Newton step that linear equations need, from the residuals at the guess.
// Where a model declared linear has many steady states, it takes the one nearest to the guess, as Dynare does.
func (s *Solver) solveLinear() bool {
	nearest := s.model.Linear && !s.Stationary
	if s.substitute(nearest) {
		// Regular blocks are solved to rounding error, which matters only beside huge values.
		return nlsolve.Largest(s.values) < 1e6 || s.holds(s.Tolerance)
	}
	if !s.model.Linear {
		return false
	}
	copy(s.values, s.guess)
	s.minimumNormStep()
	return s.holds(s.Tolerance)
}

// distanceScales weighs each variable in the distance from the guess. Dynare's distance is over the auxiliary variables
// too, so a variable counts once more for each that is a lead or lag of it.
func distanceScales(system *expr.System) []float64 {
	scale := slices.Repeat([]float64{1}, system.Declared)
	for _, meaning := range system.Auxiliary {
		if t := system.Graph.Term(meaning); t.Op == expr.Endo {
			scale[t.Index]++
		}
	}
	for j, copies := range scale {
		scale[j] = 1 / math.Sqrt(copies)
	}
	return scale
}

// minimumNormStep takes the shortest step that solves all equations.
func (s *Solver) minimumNormStep() {
	w, b, scale := s.linear, s.whole, s.plan.scale
	b.residuals.Run(&s.inputs, w.right)
	if b.jacobian.Run(&s.inputs, w.entries); !num.Finite(nlsolve.Largest(w.entries)) {
		return
	}
	for k, q := range b.shape.Column {
		w.entries[k] *= scale[b.Columns[q]]
	}
	w.lu.Factor(&b.shape.Pattern, w.entries)
	w.lu.Solve(w.step, w.right)
	for q, j := range b.Columns {
		s.values[j] -= w.step[q] * scale[j]
	}
}

// substitute solves block after block, and reports whether all that it looked at were regular.
// Unless told to look at all, it passes over those that hold already, as most do in a model of deviations.
func (s *Solver) substitute(all bool) bool {
	w := s.linear
	clear(w.stale)
	for k, b := range s.blocks {
		right := w.right[:len(b.Rows)]
		if w.stale[k] {
			b.residuals.Run(&s.inputs, right)
		} else {
			for q, i := range b.Rows {
				right[q] = s.f[i]
			}
		}
		moves := nlsolve.Largest(right) != 0
		if (moves || all) && !s.correct(b) {
			return false
		}
		if moves {
			for _, later := range s.plan.dependents[k] {
				w.stale[later] = true
			}
		}
	}
	return true
}

// correct moves a block's unknowns against the residuals in right, and reports whether the block is regular.
func (s *Solver) correct(b *blockSystem) (regular bool) {
	w := s.linear
	entries := w.entries[:len(b.shape.Row)]
	b.jacobian.Run(&s.inputs, entries)
	largest := nlsolve.Largest(entries)
	switch {
	case !num.Finite(largest):
		return false
	case len(b.Rows) == 1 && len(b.Columns) == 1:
		regular, w.step[0] = math.Abs(entries[0]) > 1e-14, 0
		if regular {
			w.step[0] = w.right[0] / entries[0]
		}
	default:
		regular = w.lu.Factor(&b.shape.Pattern, entries)
		w.lu.Solve(w.step[:len(b.Columns)], w.right[:len(b.Rows)])
	}
	for q, j := range b.Columns {
		s.values[j] -= w.step[q]
	}
	return regular
}
