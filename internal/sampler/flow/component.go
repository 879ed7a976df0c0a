package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// Component is a density made by mapping x, one to one, to a standard Student-t vector z:
//
//	v[i] = (x[i] - Center[i]) / Scale[i]
//	u[i] = spline_i(v[i])
//	y[i] = (Linear[i]·u - Shift[i] - Quadratic[i]·even(v)) * positive(LogScale[i]·odd(v))
//	z[i] = spline_(n+i)(y[i])
//
// Row i of each matrix reaches only the coordinates before i (Linear also i
// itself), so the map is inverted in one pass. Quadratic follows curved ridges and LogScale funnels.
type Component struct {
	Center, Scale []float64
	// Values holds, end to end: the log weight, Shift, each spline's log slopes, Linear, Quadratic and LogScale.
	Values []float64

	terms
	splines  []spline
	perScale []float64
	// Full matrices for the vector kernels: Linear beside -Quadratic, LogScale, and the transposes of both.
	mean, fullLogScale, meanT, logScaleT *linalg.Matrix
	constant                             float64 // the log weight, and what does not depend on x in the log Jacobian
}

// terms names the pieces of Component.Values, or of a gradient laid out like it.
type terms struct {
	logWeight                   *float64
	shift, logSlopes            []float64
	linear, quadratic, logScale Triangle
}

// Values is the length of Component.Values in n dimensions.
func Values(n int) int { return 1 + n + 2*n*Knots + n*(n+1)/2 + n*(n-1) }

func split(values []float64, n int) terms {
	take := func(count int) []float64 {
		taken := values[:count:count]
		values = values[count:]
		return taken
	}
	return terms{&take(1)[0], take(n), take(2 * n * Knots), take(n * (n + 1) / 2), take(n * (n - 1) / 2), take(n * (n - 1) / 2)}
}

// Prepare derives the rest of a Component from its exported fields.
func (p *Component) Prepare() {
	n := len(p.Center)
	p.terms = split(p.Values, n)
	if p.splines == nil {
		p.splines, p.perScale = make([]spline, 2*n), make([]float64, n)
		p.mean, p.fullLogScale = linalg.New(n, 2*n), linalg.New(n, n)
		p.meanT, p.logScaleT = linalg.New(2*n, n), linalg.New(n, n)
	}
	p.constant = *p.logWeight
	for i := range n {
		p.splines[i], p.perScale[i] = newSpline(p.logSlopes[i*Knots:]), 1/p.Scale[i]
		p.splines[n+i] = newSpline(p.logSlopes[(n+i)*Knots:])
		p.constant += math.Log(math.Abs(p.linear.Row(i)[i]) / p.Scale[i])
		copy(p.mean.Row(i), p.linear.Row(i))
		floats.ScaleTo(p.mean.Row(i)[n:n+i], -1, p.quadratic.Row(i-1))
		copy(p.fullLogScale.Row(i), p.logScale.Row(i-1))
	}
	p.meanT.Transpose(p.mean)
	p.logScaleT.Transpose(p.fullLogScale)
}

// features are like v²-1 and v near 0, and grow slowly so that the tails stay tame.
func features(v float64) (even, odd float64) {
	r := math.Sqrt(4 + v*v)
	return (r - 2.22) * 3.5, 2 * v / r
}

// featureSlopes are the derivatives of the features, given their values.
func featureSlopes(even, odd float64) (byEven, byOdd float64) {
	r := even*(1/3.5) + 2.22
	return 1.75 * odd, 8 / (r * r * r)
}

// positive is like exp(t) near 0. Its logarithm's slope is 1/root.
func positive(t float64) (value, root float64) {
	root = math.Sqrt(1 + t*t)
	return t + root, root
}

// Invert sets x to the point that maps to z. It uses at as scratch.
func (p *Component) Invert(x, z []float64, at *Pass) {
	n := len(x)
	u, even, odd := at.inputs.Row(0)[:n], at.inputs.Row(0)[n:], at.odd.Row(0)
	for i := range n {
		row := p.linear.Row(i)
		stretch, _ := positive(floats.Dot(p.logScale.Row(i-1), odd[:i]))
		mean := p.shift[i] + floats.Dot(p.quadratic.Row(i-1), even[:i]) - floats.Dot(row[:i], u[:i])
		u[i] = (p.splines[n+i].invert(z[i])/stretch + mean) / row[i]
		v := p.splines[i].invert(u[i])
		even[i], odd[i] = features(v)
		x[i] = p.Center[i] + p.Scale[i]*v
	}
}

// ToLatent turns a gradient by x, at the point of the pass, into the gradient by z. It works in place.
func (p *Component) ToLatent(gradient []float64, at *Pass) {
	n := len(gradient)
	byU, byEven, byOdd := at.byInputs.Row(0)[:n], at.byInputs.Row(0)[n:], at.byOdd.Row(0)
	clear(at.byInputs.Row(0))
	clear(byOdd)
	even, odd, stretch := at.inputs.Row(0)[n:], at.odd.Row(0), at.stretch.Row(0)
	// The Jacobian is triangular, so its transpose is solved from the last coordinate back.
	for i := n - 1; i >= 0; i-- {
		evenSlope, oddSlope := featureSlopes(even[i], odd[i])
		row := p.linear.Row(i)
		byMean := ((gradient[i]*p.Scale[i]+evenSlope*byEven[i]-oddSlope*byOdd[i])/at.slope.At(0, i) - byU[i]) / row[i]
		floats.AddScaled(byU[:i], byMean, row[:i])
		floats.AddScaled(byEven[:i], byMean, p.quadratic.Row(i-1))
		floats.AddScaled(byOdd[:i], byMean*at.y.At(0, i)/(stretch[i]*at.root.At(0, i)), p.logScale.Row(i-1))
		gradient[i] = byMean / (stretch[i] * at.outerSlope.At(0, i))
	}
}
