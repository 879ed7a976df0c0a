package leastsq

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A linear is the SVD of the scaled Jacobian, kept so that a step for any damping is cheap.
type linear struct {
	directions    mat.Dense // right singular vectors
	values        []float64 // the singular values that are more than noise
	projected     []float64 // the residuals in the left singular vectors
	lengths       []float64 // of the Jacobian's columns; zero for an unknown that stays
	minEigenvalue float64   // the smallest value, squared
}

// linearise leaves out the unknowns that press against a bound, and is nil if none is left. longest keeps the greatest
// length that each column has had, which makes steps independent of the unknowns' units.
func (p Problem) linearise(at Result, longest []float64) *linear {
	jacobian := p.Jacobian(at.X, at.Residuals)
	l := &linear{lengths: make([]float64, len(at.X))}
	for j, x := range at.X {
		column := mat.Col(nil, j, jacobian)
		gradient, length := floats.Dot(column, at.Residuals), floats.Norm(column, 2)
		longest[j] = max(0.5*longest[j], length)
		if length == 0 || x <= p.Lower[j] && gradient > 0 || x >= p.Upper[j] && gradient < 0 {
			clear(column)
		} else {
			l.lengths[j] = longest[j]
			floats.Scale(1/longest[j], column)
		}
		jacobian.SetCol(j, column)
	}
	var svd mat.SVD
	if floats.Max(l.lengths) == 0 || !svd.Factorize(jacobian, mat.SVDThin) {
		return nil
	}
	var left mat.Dense
	svd.UTo(&left)
	svd.VTo(&l.directions)
	l.values = svd.Values(nil)[:svd.Rank(1e-9)]
	for k, value := range l.values {
		l.projected, l.minEigenvalue = append(l.projected, floats.Dot(mat.Col(nil, k, &left), at.Residuals)), value*value
	}
	return l
}

func (l *linear) step(damping float64) []float64 {
	step := make([]float64, len(l.lengths))
	for j, length := range l.lengths {
		for k := 0; k < len(l.values) && length > 0; k++ {
			step[j] -= l.directions.At(j, k) * l.values[k] / (l.values[k]*l.values[k] + damping) * l.projected[k] / length
		}
	}
	return step
}
