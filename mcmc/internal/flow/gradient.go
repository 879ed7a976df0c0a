package flow

import (
	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// gradient sums weighted derivatives of a Part's log density by its Values.
type gradient struct {
	values []float64
	terms
	weights [blockRows]float64 // of the rows of the next add

	warps                  []warp
	mean, spreads          *linalg.Matrix
	byMean, byStretch, byU *linalg.Matrix
}

func newGradient(n int) *gradient {
	g := &gradient{
		values: make([]float64, Values(n)), warps: make([]warp, 2*n), mean: linalg.New(n, 2*n), spreads: linalg.New(n, n),
		byMean: linalg.New(blockRows, n), byStretch: linalg.New(blockRows, n), byU: linalg.New(blockRows, n),
	}
	g.terms = split(g.values, n)
	return g
}

func (g *gradient) reset() {
	clear(g.values)
	clear(g.warps)
	g.mean.Zero()
	g.spreads.Zero()
}

// add runs back along the way.
func (g *gradient) add(p *Part, at *Way, freedom float64) {
	n, rows := len(p.Center), at.z.Rows
	g.byMean.Rows, g.byStretch.Rows, g.byU.Rows = rows, rows, rows
	for r, weight := range g.weights[:rows] {
		*g.logWeight += weight
		pull := -weight * (freedom + float64(n)) / (freedom + at.radius2[r])
		byMean, byStretch, stretch, root := g.byMean.Row(r)[:n], g.byStretch.Row(r)[:n], at.stretch.Row(r)[:n], at.root.Row(r)[:n]
		y, outerSlope := at.y.Row(r)[:n], at.outerSlope.Row(r)[:n]
		for i, z := range at.z.Row(r)[:n] {
			bySlope := weight / outerSlope[i]
			k := g.warps[n+i].pull(y[i], pull*z, bySlope)
			byY := pull*z*outerSlope[i] + bySlope*p.warps[n+i].curve(k, y[i])
			byMean[i] = byY * stretch[i]
			byStretch[i] = (weight + byY*y[i]) / root[i]
		}
		floats.Sub(g.shift, byMean)
	}
	g.mean.AddTMul(g.mean, g.byMean, at.inputs)
	g.spreads.AddTMul(g.spreads, g.byStretch, at.odd)
	g.byU.Mul(g.byMean, p.dense)
	for r, weight := range g.weights[:rows] {
		slope, byU := at.slope.Row(r)[:n], g.byU.Row(r)[:n]
		for i, v := range at.v.Row(r)[:n] {
			g.warps[i].pull(v, byU[i], weight/slope[i])
		}
	}
}

// finish completes values after the last add.
func (g *gradient) finish(p *Part) {
	n := len(p.Center)
	for i := range n {
		copy(g.linear.Row(i), g.mean.Row(i))
		g.linear.Row(i)[i] += *g.logWeight / p.linear.Row(i)[i]
		floats.ScaleTo(g.bend.Row(i-1), -1, g.mean.Row(i)[n:n+i])
		copy(g.spread.Row(i-1), g.spreads.Row(i))
	}
	for i := range g.warps {
		g.warps[i].byLogSlopes(g.logSlopes[i*Knots:], &p.warps[i])
	}
}
