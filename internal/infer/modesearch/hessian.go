package modesearch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num"
)

// Curvature is the normal approximation to a density at a point.
type Curvature struct {
	// Covariance is the inverse of minus the Hessian, and always positive definite.
	Covariance *mat.SymDense
	// LogDet is the log determinant of Covariance.
	LogDet float64
	// Repaired is set when minus the Hessian was not positive definite, or could
	// not be measured in full. Covariance is then fit to start a sampler only.
	Repaired    bool
	Evaluations int64
}

// hessianBend is how far the log density bends over a difference step: well
// above its rounding error, and well inside the range where it is quadratic.
const hessianBend = 1e-4

// Hessian measures the curvature at a point with about n(n+3) evaluations.
// The only errors are the context's, and ErrNoStart if the density is -Inf there.
func Hessian(ctx context.Context, newDensity func() Density, at []float64, threads int) (Curvature, error) {
	n := len(at)
	workers := newPool(ctx, newDensity, n, threads)
	x, f := at, workers[0].at(at)
	if !num.Finite(f) {
		if err := ctx.Err(); err != nil {
			return Curvature{}, err
		}
		return Curvature{}, ErrNoStart
	}
	cuts := make([]cut, n)
	workers.each(n, func(w *worker, i int) { cuts[i] = section(w, x, f, i, 0.1, hessianBend) })
	if inner := stepInside(x, cuts); inner != nil {
		if g := workers[0].at(inner); num.Finite(g) {
			x, f = inner, g
			workers.each(n, func(w *worker, i int) { cuts[i] = section(w, x, f, i, cuts[i].width, hessianBend) })
		}
	}

	// bends is minus the Hessian, in units of each coordinate's width.
	bends := mat.NewSymDense(n, nil)
	workers.each(n*n, func(w *worker, k int) {
		i, j := k/n, k%n
		if j < i {
			return
		}
		a, b := cuts[i], cuts[j]
		bend := 2*f - a.up - a.down
		if i != j {
			both := -2 * f
			for _, sign := range [2]float64{1, -1} {
				copy(w.x, x)
				w.x[i] += sign * a.step
				w.x[j] += sign * b.step
				both += w.at(w.x)
			}
			bend = -(both + bend + (2*f - b.up - b.down)) / 2
		}
		bends.SetSym(i, j, bend*a.width/a.step*b.width/b.step)
	})
	if err := ctx.Err(); err != nil {
		return Curvature{}, err
	}
	c := invert(bends, cuts)
	c.Evaluations = workers.evaluations()
	return c, nil
}

// stepInside returns a point a few steps clear of the edge that x lies on, or nil if there is none.
func stepInside(x []float64, cuts []cut) []float64 {
	inner := slices.Clone(x)
	for i, s := range cuts {
		switch {
		case s.inside:
		case num.Finite(s.up):
			inner[i] += 4 * s.step
		case num.Finite(s.down):
			inner[i] -= 4 * s.step
		}
	}
	if slices.Equal(inner, x) {
		return nil
	}
	return inner
}

// invert turns bends into a covariance, repairing what is missing, flat or bent the wrong way.
func invert(bends *mat.SymDense, cuts []cut) Curvature {
	const flat, repairedFlat = 1e-7, 1e-2
	n := len(cuts)
	c := Curvature{Covariance: mat.NewSymDense(n, nil)}
	for i := range n {
		for j := i; j < n; j++ {
			if !num.Finite(bends.At(i, j)) {
				c.Repaired = true
				bends.SetSym(i, j, 0)
			}
		}
		if bends.At(i, i) == 0 {
			c.Repaired = true
			bends.SetSym(i, i, 1)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(bends, true) {
		c.Repaired = true
		for i, s := range cuts {
			c.Covariance.SetSym(i, i, s.width*s.width)
			c.LogDet += 2 * math.Log(s.width)
		}
		return c
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	for k, value := range eigen.Values(nil) {
		if value < flat {
			c.Repaired = true
			value = max(-value, repairedFlat)
		}
		c.LogDet += 2*math.Log(cuts[k].width) - math.Log(value)
		for i, s := range cuts {
			axes.Set(i, k, axes.At(i, k)*s.width/math.Sqrt(value))
		}
	}
	c.Covariance.SymOuterK(1, &axes)
	return c
}
