package qz

import "math"

// A rotation maps (x, y) to (c x + s y, c y - s x).
type rotation struct{ c, s float64 }

// zeroing returns the rotation that maps (x, y) to (r, 0).
func zeroing(x, y float64) rotation {
	if y == 0 {
		return rotation{c: 1}
	}
	square := x*x + y*y
	if square < 1e-280 || square > 1e280 {
		largest := max(math.Abs(x), math.Abs(y))
		x, y = x/largest, y/largest
		square = x*x + y*y
	}
	r := math.Sqrt(square)
	return rotation{x / r, y / r}
}

func (g rotation) identity() bool { return g.s == 0 && g.c == 1 }

func (g rotation) apply(x, y []float64) {
	y = y[:len(x)]
	for k, a := range x {
		b := y[k]
		x[k], y[k] = g.c*a+g.s*b, g.c*b-g.s*a
	}
}

// applyToColumns rotates columns j+1 (as x) and j (as y) in the first rows of m.
func (g rotation) applyToColumns(m []float64, n, j, rows int) {
	for k, end := j, rows*n; k < end; k += n {
		pair := m[k : k+2 : k+2]
		b, a := pair[0], pair[1]
		pair[1], pair[0] = g.c*a+g.s*b, g.c*b-g.s*a
	}
}

// rotateRows rotates rows i and i+1, which are zero left of column fromS in S and of fromT in T.
func (w *Workspace) rotateRows(g rotation, i, fromS, fromT int) {
	if g.identity() {
		return
	}
	upper, lower := i*w.n, (i+1)*w.n
	g.apply(w.S[upper+fromS:lower], w.S[lower+fromS:])
	g.apply(w.T[upper+fromT:lower], w.T[lower+fromT:])
	g.apply(w.Q[upper:lower], w.Q[lower:])
}

// rotateColumns rotates columns j+1 and j, which are zero past the first rowsS rows of S and rowsT of T.
func (w *Workspace) rotateColumns(g rotation, j, rowsS, rowsT int) {
	if g.identity() {
		return
	}
	n := w.n
	g.applyToColumns(w.S, n, j, rowsS)
	g.applyToColumns(w.T, n, j, rowsT)
	g.apply(w.Z[(j+1)*n:(j+2)*n], w.Z[j*n:])
}

// rotateKeepingT rotates rows i and i+1 and then the same two columns, so that T stays triangular.
func (w *Workspace) rotateKeepingT(g rotation, i, fromS, rowsS int) {
	w.rotateRows(g, i, fromS, i)
	below := (i+1)*w.n + i
	w.rotateColumns(zeroing(w.T[below+1], w.T[below]), i, rowsS, i+2)
	w.T[below] = 0
}

// eliminate zeroes S[i+1, j] against S[i, j], for j < i, and keeps T triangular.
func (w *Workspace) eliminate(i, j, rowsS int) {
	target := &w.S[(i+1)*w.n+j]
	if *target != 0 {
		w.rotateKeepingT(zeroing(w.S[i*w.n+j], *target), i, j, rowsS)
		*target = 0
	}
}
