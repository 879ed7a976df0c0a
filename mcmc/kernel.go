package mcmc

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// kernel is the proposal that all chains share. Only warm-up changes it, between rounds.
type kernel struct {
	scale float64
	root  triangle
}

// triangle is a lower triangular matrix, packed row by row.
type triangle []float64

// cholesky returns nil unless the matrix is positive definite.
func cholesky(a mat.Symmetric) triangle {
	var factor mat.Cholesky
	if !factor.Factorize(a) {
		return nil
	}
	var t triangle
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

func (t triangle) row(i int) []float64 { return t[i*(i+1)/2:][:i+1] }

func (t triangle) times(dst, v []float64) {
	for i := range dst {
		dst[i] = floats.Dot(t.row(i), v[:i+1])
	}
}

// square returns the matrix of which t is the Cholesky factor.
func (t triangle) square(n int) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			a.SetSym(j, i, floats.Dot(t.row(i)[:j+1], t.row(j)))
		}
	}
	return a
}
