package fisher

import (
	"math"
	"math/cmplx"

	"dsgo/internal/num/linalg"
)

// A pair is a complex matrix, held so that the real kernels can multiply it.
type pair struct{ re, im *linalg.Matrix }

func newPair(rows, cols int) pair { return pair{linalg.New(rows, cols), linalg.New(rows, cols)} }

func realPair(m *linalg.Matrix) pair { return pair{m, linalg.New(m.Rows, m.Cols)} }

func (z pair) at(i, j int) complex128 { return complex(z.re.At(i, j), z.im.At(i, j)) }

func (z pair) set(i, j int, v complex128) {
	z.re.Set(i, j, real(v))
	z.im.Set(i, j, imag(v))
}

func (z pair) zero() {
	z.re.Zero()
	z.im.Zero()
}

func (z pair) addProduct(a, b pair) {
	z.re.AddMul(z.re, a.re, b.re)
	z.re.SubMul(z.re, a.im, b.im)
	z.im.AddMul(z.im, a.re, b.im)
	z.im.AddMul(z.im, a.im, b.re)
}

func (z pair) times(b pair) pair {
	result := newPair(z.re.Rows, b.re.Cols)
	result.addProduct(z, b)
	return result
}

// adjoint is the conjugate transpose, times a weight.
func (z pair) adjoint(weight float64) pair {
	result := pair{transposed(z.re), transposed(z.im)}
	result.re.Scale(weight)
	result.im.Scale(-weight)
	return result
}

// whitener returns W with W z W* = I for a Hermitian z. It fails if a variable has less than a
// share of its variance, or less than its floor, for its own.
func (z pair) whitener(share float64, floor []float64) (w pair, ok bool) {
	n := z.re.Rows
	root := newPair(n, n)
	w = newPair(n, n)
	for i := range n {
		for j := range i + 1 {
			v := z.at(i, j)
			for k := range j {
				v -= root.at(i, k) * cmplx.Conj(root.at(j, k))
			}
			if j < i {
				root.set(i, j, v*w.at(j, j))
			} else if real(v) > max(share*z.re.At(i, i), floor[i]) {
				w.re.Set(i, i, 1/math.Sqrt(real(v)))
			} else {
				return w, false
			}
		}
		for j := range i {
			var v complex128
			for k := j; k < i; k++ {
				v -= root.at(i, k) * w.at(k, j)
			}
			w.set(i, j, v*w.at(i, i))
		}
	}
	return w, true
}

// A sandwich multiplies real matrices from both sides.
type sandwich struct{ left, right, work pair }

func newSandwich(left, right pair) sandwich {
	return sandwich{left, right, newPair(left.re.Cols, right.re.Cols)}
}

func (s sandwich) addTo(sum pair, middle *linalg.Matrix) {
	if middle.SumSquares() == 0 {
		return
	}
	s.work.re.Mul(middle, s.right.re)
	s.work.im.Mul(middle, s.right.im)
	sum.addProduct(s.left, s.work)
}
