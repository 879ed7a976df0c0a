package moments

import (
	"errors"
	"math"

	"dsgo/internal/num/linalg"
)

// ErrUnbounded says that a variance is infinite, and that the variables at fault could not be told from the rest.
var ErrUnbounded = errors.New("the variances are not finite")

// illScaled is the squared size from which a stable transition's powers rest on cancellation. The split's triangular form avoids it.
const illScaled = 1e7

// A Workspace computes the moments of some variables, for one model and one goroutine. After
// their first call its methods allocate nothing. Results have a row for each of its variables,
// and last until the same method or Set is called again.
type Workspace struct {
	variables  []int
	stationary []bool

	full   stateSpace  // the system that Set was given
	stable *stateSpace // the same less its unit roots, or full
	split  *unitRootSplit

	stein                            *linalg.Stein
	stateCovariance                  *linalg.Matrix
	covariance, contributions        *linalg.Matrix
	lagged, errors                   []*linalg.Matrix
	square, byState, nextState       *linalg.Matrix // scratch: states by states, and states by variables
	column, response                 *linalg.Matrix
	stateResponse, nextStateResponse *linalg.Matrix
	sum                              *linalg.Matrix

	arena  linalg.Arena // for RoughContributions, as is solver
	solver *linalg.System
}

// A stateSpace is y(t) = c s(t-1) + d u(t) and s(t) = a s(t-1) + b u(t), with independent standard u.
type stateSpace struct {
	a, b, c, d *linalg.Matrix
	bT, cT, dT *linalg.Matrix
}

func newStateSpace(p, n, q int) stateSpace {
	return stateSpace{linalg.New(n, n), linalg.New(n, q), linalg.New(p, n), linalg.New(p, q), linalg.New(q, n), linalg.New(n, p),
		linalg.New(q, p)}
}

func (f *stateSpace) transpose() {
	f.bT.Shape(f.b.Cols, f.b.Rows).Transpose(f.b)
	f.cT.Shape(f.c.Cols, f.c.Rows).Transpose(f.c)
	f.dT.Transpose(f.d)
}

// New returns a workspace for the declared variables with these indices.
func New(variables []int) *Workspace {
	return &Workspace{variables: variables, stationary: make([]bool, len(variables))}
}

func (w *Workspace) allocate(n, q int) {
	p := len(w.variables)
	w.full, w.stein = newStateSpace(p, n, q), linalg.NewStein(n)
	w.stateCovariance, w.square = linalg.New(n, n), linalg.New(n, n)
	w.covariance, w.contributions = linalg.New(p, p), linalg.New(p, q)
	w.byState, w.nextState, w.column = linalg.New(n, p), linalg.New(n, p), linalg.New(p, n)
	w.response, w.sum, w.stateResponse, w.nextStateResponse = linalg.New(p, q), linalg.New(p, q), linalg.New(n, q), linalg.New(n, q)
}

// Set takes the system that the other methods describe. Shocks are made independent as for
// responses: what two have in common counts to the one declared first.
func (w *Workspace) Set(s System) error {
	if w.stein == nil {
		w.allocate(len(s.States), s.Impulses.Rows)
	}
	f := &w.full
	for i, v := range w.variables {
		copy(f.c.Row(i), s.Loading.Row(v))
		copy(w.response.Row(i), s.Direct.Row(v))
		w.stationary[i] = true
	}
	f.a.Copy(s.Transition)
	f.b.Mul(s.Impact, s.Impulses)
	f.d.Mul(w.response, s.Impulses)
	f.transpose()
	if w.stable = f; f.a.SumSquares() > illScaled || w.stein.Radius(f.a, unitRoot) != linalg.Below {
		if w.split == nil {
			w.split = newUnitRootSplit(f)
		}
		if w.stable = &w.split.stable; !w.split.run(f, w.stationary) {
			return ErrUnbounded
		}
	}
	if !w.solveStates(w.stateCovariance, w.stable.bT) {
		return ErrUnbounded
	}
	return nil
}

// solveStates finds the covariance of the stable states under the impulses that are the rows of bT.
func (w *Workspace) solveStates(x, bT *linalg.Matrix) bool {
	x.Shape(bT.Cols, bT.Cols).AddTMulSym(nil, bT, bT)
	return w.stein.SolveSym(x, w.stable.a)
}

// Stationary reports whether the workspace's variable i is free of unit roots. The moments of
// one that is not are NaN, unless they are filtered or conditional.
func (w *Workspace) Stationary(i int) bool { return w.stationary[i] }

// Covariance gives the variables' covariance matrix.
func (w *Workspace) Covariance() *linalg.Matrix {
	f := w.stable
	w.byState.Shape(f.cT.Rows, f.cT.Cols).Mul(w.stateCovariance, f.cT)
	w.covariance.TMul(f.dT, f.dT)
	w.covariance.AddTMulSym(w.covariance, f.cT, w.byState)
	for i := range w.variables {
		w.covariance.Set(i, i, max(0, w.covariance.At(i, i)))
	}
	w.maskUnitRoots(w.covariance, true)
	return w.covariance
}

// Autocovariances gives a matrix for each lag from 0 to lags. Entry (i, j) of matrix k is the
// covariance of variable i with variable j as it was k periods before.
func (w *Workspace) Autocovariances(lags int) []*linalg.Matrix {
	f, p := w.stable, len(w.variables)
	w.lagged = grow(w.lagged, lags+1, p, p)
	w.lagged[0].Copy(w.Covariance())
	// crossCovariance is the covariance of the states with the variables k-1 periods before.
	crossCovariance, next := w.nextState.Shape(f.a.Rows, p), w.byState
	crossCovariance.Mul(f.b, f.dT)
	crossCovariance.AddMul(crossCovariance, f.a, w.byState)
	for _, m := range w.lagged[1 : lags+1] {
		m.Mul(f.c, crossCovariance)
		w.maskUnitRoots(m, true)
		next.Mul(f.a, crossCovariance)
		crossCovariance, next = next, crossCovariance
	}
	return w.lagged[:lags+1]
}

func grow(matrices []*linalg.Matrix, count, rows, cols int) []*linalg.Matrix {
	for len(matrices) < count {
		matrices = append(matrices, linalg.New(rows, cols))
	}
	return matrices
}

// maskUnitRoots puts NaN in the rows, and perhaps the columns, of the variables that have a unit root.
func (w *Workspace) maskUnitRoots(m *linalg.Matrix, columns bool) {
	for i, ok := range w.stationary {
		for j := 0; !ok && j < m.Cols; j++ {
			if m.Set(i, j, math.NaN()); columns {
				m.Set(j, i, math.NaN())
			}
		}
	}
}
