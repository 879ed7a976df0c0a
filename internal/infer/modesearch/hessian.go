package modesearch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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

// hessianCurvature is how much the curvature takes from the log density over a difference step:
// well above its rounding error, and well inside the range where it is quadratic.
const hessianCurvature = 1e-4

// Hessian measures the curvature at a point, with 2n gradients or about n(n+3) values.
// The only errors are the context's, and ErrNoStart if the density is -Inf there.
func Hessian(ctx context.Context, newDensity func() Density, at []float64, threads int) (Curvature, error) {
	workers := newPool(ctx, newDensity, len(at), threads)
	curvatures, sections := workers.hessian(at, nil)
	if err := ctx.Err(); err != nil {
		return Curvature{}, err
	} else if curvatures == nil {
		return Curvature{}, ErrNoStart
	}
	c := invert(curvatures, sections)
	c.Evaluations = workers.takeEffort().Evaluations
	return c, nil
}

// hessian returns minus the Hessian in units of each coordinate's width, or nil if there is no density at x.
// An entry that cannot be measured is not finite.
// Given the gradient at x, it takes differences on one side only, which is rougher and half the work.
func (p *pool) hessian(x, gradient []float64) (*mat.SymDense, []section) {
	n, f := len(x), p.worker(0).at(x)
	if !num.Finite(f) {
		return nil, nil
	}
	if d, ok := p.worker(0).density.(jumper); ok && d.Jump() > 0 {
		whole, at := p, x
		p = newPool(p.ctx, func() Density {
			piece := whole.newDensity()
			piece.(jumper).Hold(at)
			return piece
		}, p.size, p.threads)
		defer func() { whole.worker(0).add(p.takeEffort()) }()
	}
	sections := make([]section, n)
	p.each(n, func(w *worker, i int) { sections[i] = measureSection(w, x, f, i, 0.1, hessianCurvature) })
	if inner := stepInside(x, sections); inner != nil {
		if g := p.worker(0).at(inner); num.Finite(g) {
			x, f, gradient = inner, g, nil
			p.each(n, func(w *worker, i int) { sections[i] = measureSection(w, x, f, i, sections[i].width, hessianCurvature) })
		}
	}
	columns := make([][]float64, n) // of minus the Hessian, where gradients gave them
	p.each(n, func(w *worker, i int) {
		up, down, s := make([]float64, n), make([]float64, n), sections[i]
		copy(w.x, x)
		if w.x[i] = x[i] + s.step; !w.exactGradient(up, w.x) {
			return
		}
		if gradient != nil {
			columns[i] = floats.ScaleTo(up, 1/s.step, floats.SubTo(up, gradient, up))
		} else if w.x[i] = x[i] - s.step; w.exactGradient(down, w.x) {
			columns[i] = floats.ScaleTo(up, 0.5/s.step, floats.SubTo(up, down, up))
		}
	})
	curvatures := mat.NewSymDense(n, nil)
	p.each(n, func(w *worker, i int) {
		for j := i; j < n; j++ {
			var entry float64
			switch {
			case columns[i] != nil && columns[j] != nil:
				entry = (columns[i][j] + columns[j][i]) / 2
			case columns[i] != nil:
				entry = columns[i][j]
			case columns[j] != nil:
				entry = columns[j][i]
			default:
				entry = secondDifference(w, x, f, sections, i, j)
			}
			curvatures.SetSym(i, j, entry*sections[i].width*sections[j].width)
		}
	})
	return curvatures, sections
}

// secondDifference is entry (i, j) of minus the Hessian, from values alone.
func secondDifference(w *worker, x []float64, f float64, sections []section, i, j int) float64 {
	a, b := sections[i], sections[j]
	change := 2*f - a.up - a.down
	if i != j {
		both := -2 * f
		for _, sign := range [2]float64{1, -1} {
			copy(w.x, x)
			w.x[i] += sign * a.step
			w.x[j] += sign * b.step
			both += w.at(w.x)
		}
		change = -(both + change + (2*f - b.up - b.down)) / 2
	}
	return change / (a.step * b.step)
}

// stepInside returns a point a few steps clear of the edge that x lies on, or nil if there is none.
func stepInside(x []float64, sections []section) []float64 {
	inner := slices.Clone(x)
	for i, s := range sections {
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

// invert turns curvatures into a covariance, repairing what is missing, flat or of the wrong sign.
func invert(curvatures *mat.SymDense, sections []section) Curvature {
	const flat, repairedFlat = 1e-7, 1e-2
	n := len(sections)
	c := Curvature{Covariance: mat.NewSymDense(n, nil)}
	for i := range n {
		for j := i; j < n; j++ {
			if !num.Finite(curvatures.At(i, j)) {
				c.Repaired = true
				curvatures.SetSym(i, j, 0)
			}
		}
		if curvatures.At(i, i) == 0 {
			c.Repaired = true
			curvatures.SetSym(i, i, 1)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(curvatures, true) {
		c.Repaired = true
		for i, s := range sections {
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
		c.LogDet += 2*math.Log(sections[k].width) - math.Log(value)
		for i, s := range sections {
			axes.Set(i, k, axes.At(i, k)*s.width/math.Sqrt(value))
		}
	}
	c.Covariance.SymOuterK(1, &axes)
	return c
}
