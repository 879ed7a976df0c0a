package steady

import (
	"math"

	"dsgo/internal/linalg/sparse"
	"dsgo/internal/roots"
)

// A linearPlan says where each block finds its derivatives among those of the whole model.
type linearPlan struct {
	inside  [][]int32  // for each block, the derivative behind each entry of its shape
	outside [][]effect // for each block, what its unknowns do to later equations
}

type effect struct{ derivative, equation, unknown int32 }

func newLinearPlan(p *plan) *linearPlan {
	n := len(p.whole.Rows)
	derivativeAt := map[[2]int]int32{}
	blockOfRow, blockOfColumn, position := make([]int, n), make([]int, n), make([]int32, n)
	for k, b := range p.blocks {
		for _, i := range b.Rows {
			blockOfRow[i] = k
		}
		for q, j := range b.Columns {
			blockOfColumn[j], position[j] = k, int32(q)
		}
	}
	l := &linearPlan{make([][]int32, len(p.blocks)), make([][]effect, len(p.blocks))}
	for k, row := range p.whole.shape.Row {
		i, j := p.whole.Rows[row], p.whole.Columns[p.whole.shape.Column[k]]
		derivativeAt[[2]int{i, j}] = int32(k)
		if from := blockOfColumn[j]; from != blockOfRow[i] {
			l.outside[from] = append(l.outside[from], effect{int32(k), int32(i), position[j]})
		}
	}
	for k, b := range p.blocks {
		for q, row := range b.shape.Row {
			l.inside[k] = append(l.inside[k], derivativeAt[[2]int{b.Rows[row], b.Columns[b.shape.Column[q]]}])
		}
	}
	return l
}

// linearWork is the workspace for linear equations.
type linearWork struct {
	lu                   *sparse.LU
	derivatives, entries []float64
	right, step          []float64
}

func newLinearWork(n, entries int) *linearWork {
	return &linearWork{sparse.NewLU(n), make([]float64, entries), make([]float64, entries), make([]float64, n), make([]float64, n)}
}

// solveLinear takes the one Newton step that linear equations need, from the residuals at the guess.
// Where a model declared linear has many steady states, it takes the one nearest to the guess, as Dynare does.
func (s *Solver) solveLinear() bool {
	w, whole := s.linear, s.plan.whole
	s.whole.jacobian.Run(&s.inputs, w.derivatives)
	if usable := roots.Largest(w.derivatives) <= math.MaxFloat64; !usable {
		return false
	}
	if s.substitute() {
		return s.holds(s.Tolerance)
	}
	if !s.model.Linear {
		return false
	}
	copy(s.values, s.guess)
	s.residuals.Run(&s.inputs, s.f)
	w.lu.Factor(&whole.shape.Pattern, w.derivatives)
	s.correct(whole)
	return s.holds(s.Tolerance)
}

// substitute solves block after block, and reports whether all were regular.
func (s *Solver) substitute() bool {
	w, plan := s.linear, s.plan.linear
	for k, b := range s.plan.blocks {
		inside := plan.inside[k]
		if len(b.Rows) == 1 && len(b.Columns) == 1 {
			slope := w.derivatives[inside[0]]
			if math.Abs(slope) < 1e-14 {
				return false
			}
			if s.f[b.Rows[0]] == 0 {
				continue
			}
			w.step[0] = s.f[b.Rows[0]] / slope
			s.values[b.Columns[0]] -= w.step[0]
		} else {
			for q, at := range inside {
				w.entries[q] = w.derivatives[at]
			}
			if !w.lu.Factor(&b.shape.Pattern, w.entries) {
				return false
			}
			s.correct(b)
		}
		for _, e := range plan.outside[k] {
			s.f[e.equation] -= w.derivatives[e.derivative] * w.step[e.unknown]
		}
	}
	return true
}

// correct moves the unknowns of the block that was last factored.
func (s *Solver) correct(b *block) {
	w := s.linear
	for q, i := range b.Rows {
		w.right[q] = s.f[i]
	}
	w.lu.Solve(w.step[:len(b.Columns)], w.right[:len(b.Rows)])
	for q, j := range b.Columns {
		s.values[j] -= w.step[q]
	}
}
