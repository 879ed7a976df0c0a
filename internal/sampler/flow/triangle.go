package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Triangle is a lower triangular matrix, packed row by row.
type Triangle []float64

// Cholesky returns nil unless the matrix is positive definite.
func Cholesky(a mat.Symmetric) Triangle {
	var factor mat.Cholesky
	if !factor.Factorize(a) {
		return nil
	}
	var t Triangle
	upper := factor.RawU()
	for i := range a.SymmetricDim() {
		for j := range i + 1 {
			t = append(t, upper.At(j, i))
		}
	}
	if sum := floats.Sum(t); sum-sum != 0 {
		return nil
	}
	return t
}

// Row has i+1 entries. Row -1 is empty, so that Row(i-1) is row i of a strictly lower matrix.
func (t Triangle) Row(i int) []float64 { return t[i*(i+1)/2:][:i+1] }

// Times sets dst to t times v.
func (t Triangle) Times(dst, v []float64) {
	for i := range dst {
		dst[i] = floats.Dot(t.Row(i), v[:i+1])
	}
}

// LogDet is the log determinant of the n by n matrix t.
func (t Triangle) LogDet(n int) (sum float64) {
	for i := range n {
		sum += math.Log(t.Row(i)[i])
	}
	return sum
}

// Square returns the n by n matrix of which t is the Cholesky factor.
func (t Triangle) Square(n int) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			a.SetSym(j, i, floats.Dot(t.Row(i)[:j+1], t.Row(j)))
		}
	}
	return a
}

// invertInto sets dst, which must be zero, to the inverse of the n by n matrix t.
func (t Triangle) invertInto(dst Triangle, n int) {
	for i := range n {
		row := dst.Row(i)
		row[i] = 1
		for j, v := range t.Row(i)[:i] {
			floats.AddScaled(row[:j+1], -v, dst.Row(j))
		}
		floats.Scale(1/t.Row(i)[i], row)
	}
}
