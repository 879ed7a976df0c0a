package qz

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"
)

// A block is one real root or one complex pair on the diagonal.
type block struct {
	size   int
	inside bool
}

// reorder moves the blocks marked inside to the top, and reports whether every exchange was stable.
func (w *Workspace) reorder() bool {
	placed, row := 0, 0
	for k, moving := range w.blocks {
		if moving.inside {
			at := row
			for i := k; i > placed; i-- {
				above := w.blocks[i-1]
				at -= above.size
				if !w.exchange(at, above.size, moving.size) {
					return false
				}
				w.blocks[i-1], w.blocks[i] = moving, above
			}
			placed++
		}
		row += moving.size
	}
	// Rounding may have turned a nearly real pair into two real roots.
	row = 0
	for _, b := range w.blocks {
		if b.size == 2 {
			w.splitIfReal(row)
		}
		row += b.size
	}
	return true
}

// exchange swaps the block of order p at row j with the block of order q below it.
func (w *Workspace) exchange(j, p, q int) bool {
	n := w.n
	s, t := w.S[j*n+j:], w.T[j*n+j:]
	if p+q == 2 {
		fromT := math.Abs(s[n+1]*t[0]) < math.Abs(s[0]*t[n+1])
		w.rotateColumns(zeroing(s[n+1]*t[1]-t[n+1]*s[1], s[n+1]*t[0]-t[n+1]*s[0]), j, j+2, j+2)
		w.closePair(j, fromT)
		return true
	}

	// The lower block's deflating subspaces are spanned by [R; I] and [L; I].
	normS, normT := cornerNorm(s, n, p+q), cornerNorm(t, n, p+q)
	w.small.solve(s, t, n, layout{p: p, q: q, first: 0, second: p*n + p, coupling: p}, normS, normT)
	w.alignWith(j, p, q, 0, p)

	// What is left below the diagonal is removed by Newton steps: the subspaces are now [I; R] and [I; L].
	leftS, leftT := largestIn(s[q*n:], n, p, q), largestIn(t[q*n:], n, p, q)
	for range 3 {
		if leftS <= 10*ulp*normS && leftT <= 10*ulp*normT {
			break
		}
		w.small.solve(s, t, n, layout{p: p, q: q, first: q*n + q, second: 0, coupling: q * n}, normS, normT)
		w.alignWith(j, p, q, q, 0)
		leftS, leftT = largestIn(s[q*n:], n, p, q), largestIn(t[q*n:], n, p, q)
	}
	if stable := leftS <= 100*w.tolS && leftT <= 100*w.tolT; !stable {
		return false
	}
	for i := q; i < p+q; i++ {
		clear(s[i*n : i*n+q])
		clear(t[i*n : i*n+q])
	}
	if q == 2 {
		w.restoreT(j)
	}
	if p == 2 {
		w.restoreT(j + q)
	}
	return true
}

// restoreT makes T triangular within the 2 x 2 block at j.
func (w *Workspace) restoreT(j int) {
	t := w.T[j*w.n+j:]
	w.rotateRows(zeroing(t[0], t[w.n]), j, j, j)
	t[w.n] = 0
}

// alignWith rotates the p+q rows and columns from j so that the first q of them span the subspaces just solved for.
// In a basis of those, the solution starts at row solutionAt and the identity at row identityAt.
func (w *Workspace) alignWith(j, p, q, solutionAt, identityAt int) {
	for side := range 2 {
		var basis [4][2]float64
		for c := range q {
			basis[identityAt+c][c] = w.small.scale
			for r := range p {
				basis[solutionAt+r][c] = w.small.x[(side*p+r)*q+c]
			}
		}
		for c := range q {
			for r := p + q - 2; r >= c; r-- {
				g := zeroing(basis[r][c], basis[r+1][c])
				g.apply(basis[r][:], basis[r+1][:])
				if side == 0 {
					w.rotateColumns(rotation{g.c, -g.s}, j+r, j+p+q, j+p+q)
				} else {
					w.rotateRows(g, j+r, j, j)
				}
			}
		}
	}
}

// layout gives the offsets of a p x p block A, a q x q block B and a p x q block C within S and T.
type layout struct{ p, q, first, second, coupling int }

// sylvester solves A R - L B = -scale C in S and T at once. x holds R and then L, row-major.
type sylvester struct {
	matrix        [64]float64
	x             [8]float64
	rows, columns [8]int
	scale         float64
}

func (e *sylvester) solve(s, t []float64, n int, at layout, normS, normT float64) {
	p, q := at.p, at.q
	order := 2 * p * q
	clear(e.matrix[:])
	for half, m := range [...][]float64{s, t} {
		unit := max([...]float64{normS, normT}[half], 1e-300)
		for r := range p {
			for c := range q {
				equation := (half*p+r)*q + c
				row := e.matrix[equation*order:]
				for k := range p {
					row[k*q+c] = m[at.first+r*n+k] / unit
				}
				for k := range q {
					row[(p+r)*q+k] = -m[at.second+k*n+c] / unit
				}
				e.x[equation] = -m[at.coupling+r*n+c] / unit
			}
		}
	}
	// Complete pivoting; a pivot that is too small is raised, and the caller checks the outcome.
	var lapack gonum.Implementation
	lapack.Dgetc2(order, e.matrix[:], order, e.rows[:order], e.columns[:order])
	e.scale = lapack.Dgesc2(order, e.matrix[:], order, e.x[:order], e.rows[:order], e.columns[:order])
}
