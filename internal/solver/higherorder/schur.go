package higherorder

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"dsgo/internal/num/linalg"
)

// A schurForm is a = U G T G* U⁻¹, with T complex and upper triangular. The real U gives the real Schur form of the balanced
// matrix, and G has one rotation for each of its complex pairs. So the large changes of basis stay in real arithmetic.
type schurForm struct {
	n          int
	u, inverse *linalg.Matrix
	t          []complex128 // by row
	rotations  []rotation

	quasi, left                        *linalg.Matrix
	scale, tau, reals, imaginary, work []float64
}

// A rotation is the unitary matrix [c, is; is, c] on indices i and i+1.
type rotation struct {
	i    int
	c, s float64
}

func newSchurForm(n int) *schurForm {
	vector := func() []float64 { return make([]float64, n) }
	return &schurForm{n: n, u: linalg.New(n, n), inverse: linalg.New(n, n), quasi: linalg.New(n, n), left: linalg.New(n, n),
		t: make([]complex128, n*n), scale: vector(), tau: vector(), reals: vector(), imaginary: vector(), work: make([]float64, 32*n)}
}

// decompose reports whether the QR iteration converged.
func (f *schurForm) decompose(a *linalg.Matrix) bool {
	n, h, u := f.n, f.quasi, f.u
	if f.rotations = f.rotations[:0]; n == 0 {
		return true
	}
	var impl gonum.Implementation
	h.Copy(a)
	low, high := impl.Dgebal(lapack.PermuteScale, n, h.Data, h.Stride, f.scale)
	impl.Dgehd2(n, low, high, h.Data, h.Stride, f.tau[:n-1], f.work)
	u.Copy(h)
	impl.Dorghr(n, low, high, u.Data, u.Stride, f.tau[:n-1], f.work, len(f.work))
	for i := 2; i < n; i++ {
		clear(h.Row(i)[:i-1])
	}
	if impl.Dlahqr(true, true, n, low, high, h.Data, h.Stride, f.reals[:high+1], f.imaginary[:high+1], low, high, u.Data, u.Stride) > 0 {
		return false
	}
	f.left.Copy(u)
	impl.Dgebak(lapack.PermuteScale, lapack.EVRight, n, low, high, f.scale, n, u.Data, u.Stride)
	impl.Dgebak(lapack.PermuteScale, lapack.EVLeft, n, low, high, f.scale, n, f.left.Data, f.left.Stride)
	f.inverse.Transpose(f.left)
	f.triangularise()
	return true
}

// triangularise rotates each block [a, b; c, a] of the real form, where bc < 0, onto its eigenvector.
func (f *schurForm) triangularise() {
	n := f.n
	for i := range n {
		for j, v := range f.quasi.Row(i) {
			f.t[i*n+j] = complex(v, 0)
		}
	}
	for i := range n - 1 {
		above, below := math.Abs(f.quasi.At(i, i+1)), math.Abs(f.quasi.At(i+1, i))
		if below == 0 {
			continue
		}
		r := rotation{i, math.Sqrt(above / (above + below)), math.Sqrt(below / (above + below))}
		f.rotations = append(f.rotations, r)
		r.apply(f.t, n, 1, 1)
		r.apply(f.t, n, n, -1)
		f.t[(i+1)*n+i] = 0
	}
}

// apply multiplies a tensor by the rotation, or by its inverse if sign is -1, along the index of n values that has the given stride.
func (r rotation) apply(x []complex128, n, stride int, sign float64) {
	c, s := r.c, sign*r.s
	for at := r.i * stride; at < len(x); at += n * stride {
		first, second := x[at:][:stride], x[at+stride:][:stride]
		for k, a := range first {
			b := second[k]
			first[k] = complex(c*real(a)-s*imag(b), c*imag(a)+s*real(b))
			second[k] = complex(c*real(b)-s*imag(a), c*imag(b)+s*real(a))
		}
	}
}

// largestRootBelow is the largest modulus of an eigenvalue that is below limit, and whether any is not.
func (f *schurForm) largestRootBelow(limit float64) (largest float64, others bool) {
	for i := range f.n {
		if modulus := cmplx.Abs(f.t[i*f.n+i]); modulus < limit {
			largest = max(largest, modulus)
		} else {
			others = true
		}
	}
	return largest, others
}
