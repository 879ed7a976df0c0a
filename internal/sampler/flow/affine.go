package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// Moments returns the mean and the covariance of some points.
func Moments(points [][]float64) (mean []float64, covariance *mat.SymDense) {
	n := len(points[0])
	mean = make([]float64, n)
	for _, x := range points {
		floats.AddScaled(mean, 1/float64(len(points)), x)
	}
	centered, sum := linalg.New(len(points), n), linalg.New(n, n)
	for r, x := range points {
		floats.SubTo(centered.Row(r), x, mean)
	}
	sum.AddTMulSym(nil, centered, centered)
	covariance = mat.NewSymDense(n, nil)
	for i := range n {
		for j, v := range sum.Row(i)[:i+1] {
			covariance.SetSym(j, i, v/float64(len(points)))
		}
	}
	return mean, covariance
}

// FitAffine returns a plain Student t for samples that follow the target, or nil if they span too little. The
// component before it counts as the given number of samples, and gives its weight.
//
// Where every sample has a gradient, the scale matrix is the geometric mean of the points' covariance and the inverse
// of the gradients'. That minimises the Fisher divergence, and is exact for a normal target from n+1 points, however they lie.
func FitAffine(before *Component, worth float64, samples []Sample) *Component {
	var points, gradients [][]float64
	for _, s := range samples {
		if points = append(points, s.X); s.Gradient != nil {
			gradients = append(gradients, s.Gradient)
		}
	}
	n, share := len(before.Center), worth/(worth+float64(len(samples)))
	whitening := mat.NewTriDense(n, mat.Lower, nil)
	for i := range n {
		for j, v := range before.linear.Row(i) {
			whitening.SetTri(i, j, v*before.perScale[j])
		}
	}
	var root mat.TriDense
	_ = root.InverseTri(whitening) // a poor condition number comes from the units, and does no harm
	center, covariance := Moments(points)
	covariance.ScaleSym(1-share, covariance)
	covariance.SymRankK(covariance, share, &root)
	if len(gradients) == len(points) {
		_, precision := Moments(gradients)
		precision.ScaleSym(1-share, precision)
		precision.SymRankK(precision, share, whitening.T())
		if covariance = geometricMean(covariance, precision); covariance == nil {
			return nil
		}
	}
	return NewComponent(center, covariance, before.LogWeight())
}

// geometricMean returns the S for which S precision S = covariance, or nil unless both are positive definite.
func geometricMean(covariance, precision *mat.SymDense) *mat.SymDense {
	var factor mat.Cholesky
	if !factor.Factorize(covariance) {
		return nil
	}
	n, root := covariance.SymmetricDim(), factor.RawU()
	var inner, axes mat.Dense
	inner.Product(root, precision, root.T())
	var eigen mat.EigenSym
	if sum := mat.Sum(&inner); sum-sum != 0 || !eigen.Factorize(mat.NewSymDense(n, inner.RawMatrix().Data), true) {
		return nil
	}
	eigen.VectorsTo(&axes)
	values := eigen.Values(nil)
	if !(values[0] > 0) {
		return nil
	}
	for k, value := range values {
		values[k] = 1 / math.Sqrt(math.Sqrt(value))
	}
	axes.Apply(func(_, k int, v float64) float64 { return v * values[k] }, &axes)
	inner.Mul(root.T(), &axes)
	mean := mat.NewSymDense(n, nil)
	mean.SymOuterK(1, &inner)
	return mean
}
