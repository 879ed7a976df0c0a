package nlsolve

import "math"

// Dense is a System known only by its residuals, which it differentiates by forward differences.
type Dense struct {
	shape          Shape
	residuals      func(x, f []float64)
	at, moved, jac []float64
}

// NewDense returns the system of the given residuals. They are NaN outside their domain.
func NewDense(rows, columns int, residuals func(x, f []float64)) *Dense {
	d := &Dense{residuals: residuals, at: make([]float64, rows), moved: make([]float64, rows), jac: make([]float64, rows*columns)}
	d.shape.Rows, d.shape.Columns, d.shape.Positive = rows, columns, make([]bool, columns)
	for k := range rows * columns {
		d.shape.Row, d.shape.Column = append(d.shape.Row, int32(k%rows)), append(d.shape.Column, int32(k/rows))
	}
	return d
}

// Shape implements System.
func (d *Dense) Shape() *Shape { return &d.shape }

// Residuals implements System.
func (d *Dense) Residuals(x, f []float64) { d.residuals(x, f) }

// Jacobian implements System. At the edge of the domain it takes a backward difference.
func (d *Dense) Jacobian(x, values []float64) {
	d.residuals(x, d.at)
	for j, at := range x {
		h := 0x1p-26 * max(math.Abs(at), 0.01)
		for _, x[j] = range [...]float64{at + h, at - h} {
			if d.residuals(x, d.moved); finite(d.moved) {
				break
			}
		}
		h, x[j] = x[j]-at, at
		for i, f := range d.at {
			values[j*len(d.at)+i] = (d.moved[i] - f) / h
		}
	}
}

// Magnitudes implements System. It takes an equation's terms to be those of its linear approximation.
func (d *Dense) Magnitudes(x, sizes []float64) {
	d.Jacobian(x, d.jac)
	clear(sizes)
	for k, derivative := range d.jac {
		sizes[k%len(sizes)] += math.Abs(derivative * x[k/len(sizes)])
	}
}
