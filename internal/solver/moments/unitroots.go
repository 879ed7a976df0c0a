package moments

import (
	"math"

	"dsgo/internal/num/linalg"
	"dsgo/internal/num/linalg/qz"
)

// unitRoot is the modulus from which Dynare counts a root as one.
const unitRoot = 0.999999

// A unitRootSplit finds the subspace of the unit roots. The states' part orthogonal to it follows
// a stable system of its own, which is all that moves the stationary variables.
type unitRootSplit struct {
	stable           stateSpace
	qz               *qz.Workspace
	identity, a      []float64
	unit, rest, work *linalg.Matrix
	loads            *linalg.Matrix
}

func newUnitRootSplit(f *stateSpace) *unitRootSplit {
	p, n, q := f.c.Rows, f.a.Rows, f.b.Cols
	s := &unitRootSplit{
		stable: newStateSpace(p, n, q), qz: qz.New(n), identity: make([]float64, n*n), a: make([]float64, n*n),
		unit: linalg.New(n, n), rest: linalg.New(n, n), work: linalg.New(n, n), loads: linalg.New(p, n),
	}
	for i := range n {
		s.identity[i*n+i] = 1
	}
	return s
}

// run fills s.stable from f, and marks the variables that are free of unit roots.
func (s *unitRootSplit) run(f *stateSpace, stationary []bool) bool {
	p, n := f.c.Rows, f.a.Rows
	for i := range n {
		copy(s.a[i*n:], f.a.Row(i))
	}
	// The roots of I - λA are the inverses of A's, so the unit roots come first.
	k, err := s.qz.Decompose(s.identity, s.a, 1/unitRoot)
	if err != nil {
		return false
	}
	m := n - k
	s.unit.Shape(n, k)
	s.rest.Shape(n, m)
	for i := range n {
		copy(s.unit.Row(i), s.qz.Z[i*n:])
		copy(s.rest.Row(i), s.qz.Z[i*n+k:])
	}
	s.loads.Shape(p, k).Mul(f.c, s.unit)
	for i := range stationary {
		load, all := s.loads.View(i, 0, 1, k).SumSquares(), f.c.View(i, 0, 1, n).SumSquares()
		stationary[i] = math.Sqrt(load) < 1e-11+1e-9*math.Sqrt(all)
	}
	s.work.Shape(n, m).Mul(f.a, s.rest)
	s.stable.a.Shape(m, m).TMul(s.rest, s.work)
	s.stable.b.Shape(m, f.b.Cols).TMul(s.rest, f.b)
	s.stable.c.Shape(p, m).Mul(f.c, s.rest)
	s.stable.d.Copy(f.d)
	s.stable.transpose()
	return true
}
