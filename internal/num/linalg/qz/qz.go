// Package qz computes the ordered real generalised Schur form of a pencil a - lambda*b.
//
// The iteration is that of Moler and Stewart (1973) with Ward's (1975) choice between a single and a double
// shift; blocks are exchanged by Kågström's (1993) direct method.
package qz

import (
	"errors"
	"math"
	"math/cmplx"
)

// The ways in which Decompose fails.
var (
	ErrNotFinite     = errors.New("qz: a matrix holds a value that is not finite")
	ErrNoConvergence = errors.New("qz: the iteration did not converge")
	ErrReorder       = errors.New("qz: roots on both sides of the limit are too ill-conditioned to be told apart")
)

const ulp = 0x1p-52

// Workspace holds the decomposition of one pencil: a = Q S Z' and b = Q T Z', all n x n and row-major.
// Q and Z are orthogonal, T is upper triangular, and S is too but for a 2 x 2 block at each complex pair.
type Workspace struct {
	S, T, Q, Z []float64
	// Root i is Alpha[i]/Beta[i], with Beta[i] >= 0. Beta[i] is exactly zero for an infinite root.
	// Where both are near zero the pencil is singular, and no root means anything.
	Alpha []complex128
	Beta  []float64

	n          int
	tolS, tolT float64 // entries this small are rounding error
	blocks     []block
	v, sum     []float64
	small      sylvester
}

// New returns a workspace for pencils of order n.
func New(n int) *Workspace {
	square := func() []float64 { return make([]float64, n*n) }
	return &Workspace{
		S: square(), T: square(), Q: square(), Z: square(),
		Alpha: make([]complex128, n), Beta: make([]float64, n),
		n: n, blocks: make([]block, 0, n), v: make([]float64, n), sum: make([]float64, n),
	}
}

// Decompose factors the pencil so that the roots of modulus below limit come first, and returns their number.
// It leaves a and b unchanged and allocates nothing. After ErrReorder, which a singular pencil can cause,
// Alpha, Beta and inside are still valid.
//
// Errors are small beside the largest entries of a and b, so equations in very different units
// should be scaled by the caller.
func (w *Workspace) Decompose(a, b []float64, limit float64) (inside int, err error) {
	n := w.n
	if len(a) != n*n || len(b) != n*n {
		panic("qz: the matrices do not have the workspace's order")
	}
	unitS, normS := loadScaled(w.S, a)
	unitT, normT := loadScaled(w.T, b)
	if math.IsNaN(normS + normT) {
		return 0, ErrNotFinite
	}
	w.tolS, w.tolT = ulp*normS, ulp*normT

	// Q and Z are held transposed until the end, so that rotations run along rows.
	setIdentity(w.Q, n)
	setIdentity(w.Z, n)
	w.triangularise()
	w.hessenberg()
	if !w.iterate() {
		return 0, ErrNoConvergence
	}

	w.readRoots(unitS, unitT)
	w.blocks = w.blocks[:0]
	for j := 0; j < n; {
		next := block{size: w.blockSize(j), inside: cmplx.Abs(w.Alpha[j]) < limit*w.Beta[j]}
		if next.inside {
			inside += next.size
		}
		w.blocks = append(w.blocks, next)
		j += next.size
	}
	if !w.reorder() {
		return inside, ErrReorder
	}
	w.readRoots(unitS, unitT)

	for i := range w.S {
		w.S[i] *= unitS
		w.T[i] *= unitT
	}
	transpose(w.Q, n)
	transpose(w.Z, n)
	return inside, nil
}

func (w *Workspace) blockSize(j int) int {
	if j+1 < w.n && w.S[(j+1)*w.n+j] != 0 {
		return 2
	}
	return 1
}

// readRoots makes T's diagonal non-negative and fills Alpha and Beta in the caller's units.
func (w *Workspace) readRoots(unitS, unitT float64) {
	n := w.n
	for j := range n {
		switch t := &w.T[j*n+j]; {
		case math.Abs(*t) <= w.tolT:
			*t = 0
		case *t < 0:
			for k := range n {
				w.S[j*n+k], w.T[j*n+k], w.Q[j*n+k] = -w.S[j*n+k], -w.T[j*n+k], -w.Q[j*n+k]
			}
		}
	}
	for j := 0; j < n; j++ {
		if w.blockSize(j) == 1 {
			w.Alpha[j], w.Beta[j] = complex(w.S[j*n+j]*unitS, 0), w.T[j*n+j]*unitT
			continue
		}
		roots := w.pairAt(j)
		beta := math.Sqrt(w.T[j*n+j] * w.T[(j+1)*n+j+1])
		size := beta / roots.scale * unitS
		w.Alpha[j] = complex(roots.re*size, math.Abs(roots.im)*size)
		w.Alpha[j+1] = cmplx.Conj(w.Alpha[j])
		w.Beta[j], w.Beta[j+1] = beta*unitT, beta*unitT
		j++
	}
}

// loadScaled copies src divided by a power of two near its largest entry, which is exact and rules out overflow.
// It returns that power and the copy's Frobenius norm, which is NaN if an entry is not finite.
func loadScaled(dst, src []float64) (unit, norm float64) {
	largest := 0.0
	for _, x := range src {
		largest = max(largest, math.Abs(x))
	}
	if math.IsNaN(largest - largest) {
		return 1, math.NaN()
	}
	_, exponent := math.Frexp(largest)
	unit = math.Ldexp(1, max(exponent-1, -1022))
	inverse := 1 / unit
	for i, x := range src {
		dst[i] = x * inverse
		norm += dst[i] * dst[i]
	}
	return unit, math.Sqrt(norm)
}

func setIdentity(m []float64, n int) {
	clear(m)
	for i := range n {
		m[i*n+i] = 1
	}
}

func transpose(m []float64, n int) {
	for i := range n {
		for j := range i {
			m[i*n+j], m[j*n+i] = m[j*n+i], m[i*n+j]
		}
	}
}
