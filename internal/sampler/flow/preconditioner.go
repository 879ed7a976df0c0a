package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// shapes is the number of ways in which a fit may change a spline.
const shapes = 4

// outerUnit scales the changes of the last splines, which no matrix magnifies.
const outerUnit = 0.8

// shapeSlopes are changes of a spline's log slopes that are orthonormal under a
// normal density and keep its mean slope; shapeMeans are what they add to its mean.
var shapeSlopes, shapeMeans = func() (slopes [shapes][Knots]float64, means [shapes]float64) {
	var mass [Knots]float64
	var basis [shapes + 1][Knots]float64
	for k := range mass {
		v := float64(k-middle) * spacing
		mass[k] = math.Exp(-v * v / 4)
		_, odd := features(v / 2)
		for s := range basis {
			basis[s][k] = math.Pow(odd, float64(s))
		}
	}
	floats.Scale(1/floats.Sum(mass[:]), mass[:])
	inner := func(a, b [Knots]float64) float64 {
		floats.Mul(a[:], b[:])
		return floats.Dot(a[:], mass[:])
	}
	for s := range basis {
		for _, earlier := range basis[:s] {
			floats.AddScaled(basis[s][:], -inner(basis[s], earlier), earlier[:])
		}
		floats.Scale(1/math.Sqrt(inner(basis[s], basis[s])), basis[s][:])
	}
	for s := range shapes {
		const small = 1e-4
		slopes[s] = basis[s+1]
		w := newSpline(floats.ScaleTo(make([]float64, Knots), small, slopes[s][:]))
		for v := -6.0; v <= 6; v += 0.125 {
			u, _ := w.at(v)
			means[s] += u / small * math.Exp(-v*v/2) * 0.125 / math.Sqrt(2*math.Pi)
		}
	}
	return slopes, means
}()

// preconditioner gives coordinates around a component in which every direction changes the
// log density about equally and independently, so that a fit needs few steps.
// They are laid out like Values, and only the first entries of each spline's are used.
type preconditioner struct {
	origin     *Component
	shapeUnits []float64
}

func newPreconditioner(origin *Component) preconditioner {
	n := len(origin.Center)
	c := preconditioner{origin: origin, shapeUnits: make([]float64, n*shapes)}
	for j := range n {
		var precision float64
		for i := j; i < n; i++ {
			precision += origin.linear.Row(i)[j] * origin.linear.Row(i)[j]
		}
		for s := range shapes {
			c.shapeUnits[j*shapes+s] = 1 / math.Sqrt(1+precision/float64(s+2))
		}
	}
	return c
}

// place sets p to the component with the given coordinates.
func (c preconditioner) place(p *Component, coordinates []float64) {
	n := len(p.Center)
	step := split(coordinates, n)
	clear(p.Values)
	*p.logWeight = *step.logWeight
	copy(p.quadratic, step.quadratic)
	floats.ScaleTo(p.logScale, math.Sqrt2/2, step.logScale)
	means := make([]float64, n)
	for i := range n {
		for j, v := range step.linear.Row(i) {
			floats.AddScaled(p.linear.Row(i)[:j+1], v, c.origin.linear.Row(j))
		}
		for s := range shapes {
			v := step.logSlopes[i*Knots+s] * c.shapeUnits[i*shapes+s]
			floats.AddScaled(p.logSlopes[i*Knots:][:Knots], v, shapeSlopes[s][:])
			means[i] += v * shapeMeans[s]
			v = step.logSlopes[(n+i)*Knots+s] * outerUnit
			floats.AddScaled(p.logSlopes[(n+i)*Knots:][:Knots], v, shapeSlopes[s][:])
			p.shift[i] += v * shapeMeans[s]
		}
		p.shift[i] += step.shift[i] + floats.Dot(step.linear.Row(i), c.origin.shift[:i+1]) + floats.Dot(c.origin.linear.Row(i), means[:i+1])
	}
	floats.Add(p.Values, c.origin.Values)
	p.Prepare()
}

// pullBack turns a gradient by Values into one by the coordinates: the transpose of place.
func (c preconditioner) pullBack(dst []float64, g terms) {
	n := len(g.shift)
	clear(dst)
	step := split(dst, n)
	*step.logWeight = *g.logWeight
	copy(step.shift, g.shift)
	copy(step.quadratic, g.quadratic)
	floats.ScaleTo(step.logScale, math.Sqrt2/2, g.logScale)
	means := make([]float64, n)
	for i := range n {
		floats.AddScaled(means[:i+1], g.shift[i], c.origin.linear.Row(i))
		for j := range i + 1 {
			step.linear.Row(i)[j] = floats.Dot(g.linear.Row(i)[:j+1], c.origin.linear.Row(j)) + g.shift[i]*c.origin.shift[j]
		}
	}
	for i := range n {
		for s := range shapes {
			by := floats.Dot(g.logSlopes[i*Knots:][:Knots], shapeSlopes[s][:]) + means[i]*shapeMeans[s]
			step.logSlopes[i*Knots+s] = by * c.shapeUnits[i*shapes+s]
			by = floats.Dot(g.logSlopes[(n+i)*Knots:][:Knots], shapeSlopes[s][:]) + g.shift[i]*shapeMeans[s]
			step.logSlopes[(n+i)*Knots+s] = by * outerUnit
		}
	}
}
