package flow

import (
	"math"

	"dsgo/internal/num/linalg"
)

// Pass holds the intermediate values of some points, one to a row, on their way through a Component and back.
type Pass struct {
	v, slope         *linalg.Matrix
	inputs, odd      *linalg.Matrix // inputs is u beside even(v)
	y, z, outerSlope *linalg.Matrix
	stretch, root    *linalg.Matrix
	radius2, log     []float64

	// The derivatives of the log density by the values that they name.
	byMean, byStretch, byInputs, byOdd, byV *linalg.Matrix
}

func newPass(points, n int) *Pass {
	w := &Pass{inputs: linalg.New(points, 2*n), byInputs: linalg.New(points, 2*n)}
	w.radius2, w.log = make([]float64, points), make([]float64, points)
	for _, m := range []**linalg.Matrix{
		&w.v, &w.slope, &w.odd, &w.y, &w.z, &w.outerSlope, &w.stretch, &w.root, &w.byMean, &w.byStretch, &w.byOdd, &w.byV,
	} {
		*m = linalg.New(points, n)
	}
	return w
}

// Z is the image of the first point.
func (w *Pass) Z() []float64 { return w.z.Row(0) }

// Radius2 is the squared length of Z.
func (w *Pass) Radius2() float64 { return w.radius2[0] }

// Log is the component's weighted log density at the first point.
func (w *Pass) Log() float64 { return w.log[0] }

// standardise puts x into a row of v.
func (w *Pass) standardise(p *Component, row int, x []float64) {
	v := w.v.Row(row)
	for i := range v {
		v[i] = (x[i] - p.Center[i]) * p.perScale[i]
	}
}

// forward maps the first rows of v, for a Student t with the given degrees of freedom.
func (w *Pass) forward(p *Component, rows int, freedom float64) {
	n := len(p.Center)
	w.inputs.Rows, w.odd.Rows, w.z.Rows, w.stretch.Rows = rows, rows, rows, rows
	w.byMean.Rows, w.byStretch.Rows, w.byInputs.Rows, w.byOdd.Rows = rows, rows, rows, rows
	for r := range rows {
		slope, odd := w.slope.Row(r)[:n], w.odd.Row(r)[:n]
		u, even := w.inputs.Row(r)[:n], w.inputs.Row(r)[n:][:n]
		for i, v := range w.v.Row(r)[:n] {
			u[i], slope[i] = p.splines[i].at(v)
			even[i], odd[i] = features(v)
		}
	}
	w.z.Mul(w.inputs, p.meanT)
	w.stretch.Mul(w.odd, p.logScaleT)
	for r := range rows {
		z, slope, stretch, root := w.z.Row(r)[:n], w.slope.Row(r)[:n], w.stretch.Row(r)[:n], w.root.Row(r)[:n]
		y, outer, outerSlope := w.y.Row(r)[:n], p.splines[n:][:n], w.outerSlope.Row(r)[:n]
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

// byZ is the factor that takes a row of z to the derivative of the Student t's log density.
func (w *Pass) byZ(row int, freedom float64) float64 {
	return -(freedom + float64(w.z.Cols)) / (freedom + w.radius2[row])
}

// score sets byV to the gradients of the log density at the points of the last forward.
func (w *Pass) score(p *Component, freedom float64) {
	n, rows := len(p.Center), w.z.Rows
	for r := range rows {
		byMean, byStretch, stretch, root := w.byMean.Row(r)[:n], w.byStretch.Row(r)[:n], w.stretch.Row(r)[:n], w.root.Row(r)[:n]
		y, outerSlope, byZ := w.y.Row(r)[:n], w.outerSlope.Row(r)[:n], w.byZ(r, freedom)
		for i, z := range w.z.Row(r)[:n] {
			k, _, _ := locate(y[i])
			byY := byZ*z*outerSlope[i] + p.splines[n+i].curvature(k, y[i])/outerSlope[i]
			byMean[i], byStretch[i] = byY*stretch[i], (1+byY*y[i])/root[i]
		}
	}
	w.byInputs.Mul(w.byMean, p.mean)
	w.byOdd.Mul(w.byStretch, p.fullLogScale)
	for r := range rows {
		byU, byEven, byOdd, byV := w.byInputs.Row(r)[:n], w.byInputs.Row(r)[n:][:n], w.byOdd.Row(r)[:n], w.byV.Row(r)[:n]
		slope, even, odd := w.slope.Row(r)[:n], w.inputs.Row(r)[n:][:n], w.odd.Row(r)[:n]
		for i, v := range w.v.Row(r)[:n] {
			k, _, _ := locate(v)
			evenSlope, oddSlope := featureSlopes(even[i], odd[i])
			byV[i] = byU[i]*slope[i] + p.splines[i].curvature(k, v)/slope[i] + byEven[i]*evenSlope + byOdd[i]*oddSlope
		}
	}
}
