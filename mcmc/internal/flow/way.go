package flow

import (
	"math"

	"dsgo/internal/num/linalg"
)

// Way holds the stages by which some points, one to a row, pass through a Part.
type Way struct {
	v, slope         *linalg.Matrix
	inputs, odd      *linalg.Matrix // inputs is u beside even(v)
	y, z, outerSlope *linalg.Matrix
	stretch, root    *linalg.Matrix
	radius2, log     []float64
}

func newWay(points, n int) *Way {
	w := &Way{inputs: linalg.New(points, 2*n), radius2: make([]float64, points), log: make([]float64, points)}
	for _, m := range []**linalg.Matrix{&w.v, &w.slope, &w.odd, &w.y, &w.z, &w.outerSlope, &w.stretch, &w.root} {
		*m = linalg.New(points, n)
	}
	return w
}

// Z is the image of the first point.
func (w *Way) Z() []float64 { return w.z.Row(0) }

// Radius2 is the squared length of Z.
func (w *Way) Radius2() float64 { return w.radius2[0] }

// Log is the part's weighted log density at the first point.
func (w *Way) Log() float64 { return w.log[0] }

// forward maps the samples, for a Student t with the given degrees of freedom.
func (w *Way) forward(p *Part, samples []Sample, freedom float64) {
	n, rows := len(p.Center), len(samples)
	w.inputs.Rows, w.odd.Rows, w.z.Rows, w.stretch.Rows = rows, rows, rows, rows
	for r, s := range samples {
		vs, slope, odd := w.v.Row(r)[:n], w.slope.Row(r)[:n], w.odd.Row(r)[:n]
		u, even := w.inputs.Row(r)[:n], w.inputs.Row(r)[n:][:n]
		for i, x := range s.X[:n] {
			v := (x - p.Center[i]) * p.perScale[i]
			vs[i] = v
			u[i], slope[i] = p.warps[i].at(v)
			even[i], odd[i] = features(v)
		}
	}
	w.z.Mul(w.inputs, p.meanT)
	w.stretch.Mul(w.odd, p.spreadT)
	for r := range rows {
		z, slope, stretch, root := w.z.Row(r)[:n], w.slope.Row(r)[:n], w.stretch.Row(r)[:n], w.root.Row(r)[:n]
		y, outer, outerSlope := w.y.Row(r)[:n], p.warps[n:][:n], w.outerSlope.Row(r)[:n]
		log, product, radius2 := p.constant, 1.0, 0.0
		for i, shift := range p.shift[:n] {
			stretch[i], root[i] = positive(stretch[i])
			y[i] = (z[i] - shift) * stretch[i]
			z[i], outerSlope[i] = outer[i].at(y[i])
			radius2 += z[i] * z[i]
			if product *= stretch[i] * slope[i] * outerSlope[i]; i%64 == 63 {
				log, product = log+math.Log(product), 1
			}
		}
		w.radius2[r] = radius2
		w.log[r] = log + math.Log(product) - (freedom+float64(n))/2*math.Log(1+radius2/freedom)
	}
}
