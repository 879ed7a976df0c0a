package flow

import (
	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// gradient sums weighted derivatives of a Component's log density by its Values.
type gradient struct {
	values []float64
	terms
	weights [blockRows]float64 // of the rows of the next add

	splines         []spline
	mean, logScales *linalg.Matrix
}

func newGradient(n int) *gradient {
	g := &gradient{values: make([]float64, Values(n)), splines: make([]spline, 2*n), mean: linalg.New(n, 2*n), logScales: linalg.New(n, n)}
	g.terms = split(g.values, n)
	return g
}

func (g *gradient) reset() {
	clear(g.values)
	clear(g.splines)
	g.mean.Zero()
	g.logScales.Zero()
}

// add runs back along the pass, whose byOdd it borrows for the derivatives by u.
func (g *gradient) add(p *Component, at *Pass, freedom float64) {
	n, rows := len(p.Center), at.z.Rows
	for r, weight := range g.weights[:rows] {
		*g.logWeight += weight
		byZ := weight * at.byZ(r, freedom)
		byMean, byStretch, stretch, root := at.byMean.Row(r)[:n], at.byStretch.Row(r)[:n], at.stretch.Row(r)[:n], at.root.Row(r)[:n]
		y, outerSlope := at.y.Row(r)[:n], at.outerSlope.Row(r)[:n]
		for i, z := range at.z.Row(r)[:n] {
			bySlope := weight / outerSlope[i]
			k := g.splines[n+i].accumulate(y[i], byZ*z, bySlope)
			byY := byZ*z*outerSlope[i] + bySlope*p.splines[n+i].curvature(k, y[i])
			byMean[i] = byY * stretch[i]
			byStretch[i] = (weight + byY*y[i]) / root[i]
		}
		floats.Sub(g.shift, byMean)
	}
	g.mean.AddTMul(g.mean, at.byMean, at.inputs)
	g.logScales.AddTMul(g.logScales, at.byStretch, at.odd)
	at.byOdd.Mul(at.byMean, p.mean.View(0, 0, n, n))
	for r, weight := range g.weights[:rows] {
		slope, byU := at.slope.Row(r)[:n], at.byOdd.Row(r)[:n]
		for i, v := range at.v.Row(r)[:n] {
			g.splines[i].accumulate(v, byU[i], weight/slope[i])
		}
	}
}

// finish completes values after the last add.
func (g *gradient) finish(p *Component) {
	n := len(p.Center)
	for i := range n {
		copy(g.linear.Row(i), g.mean.Row(i))
		g.linear.Row(i)[i] += *g.logWeight / p.linear.Row(i)[i]
		floats.ScaleTo(g.quadratic.Row(i-1), -1, g.mean.Row(i)[n:n+i])
		copy(g.logScale.Row(i-1), g.logScales.Row(i))
	}
	for i := range g.splines {
		g.splines[i].byLogSlopes(g.logSlopes[i*Knots:], &p.splines[i])
	}
}
