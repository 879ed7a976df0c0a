package sparse

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Pattern gives the size of a matrix and the places of its entries, each at most once.
type Pattern struct {
	Rows, Columns int
	Row, Column   []int32
}

// singularShare is the size, beside the largest entry that its column began with, below which a pivot is rounding error.
const singularShare = 1e-12

// LU applies the pseudo-inverse of a matrix of any shape and rank. It allocates nothing after NewLU.
// Columns are eliminated in order and rows preferred in order, so Block.Reorder keeps the factors sparse.
type LU struct {
	rows, columns     int
	dense             []float64 // all zero between factorisations
	rowScale, largest []float64
	waiting, free     []int32 // the rows and the columns without a pivot
	steps             []step
	lower, upper      []element
	left, right       []float64 // orthonormal bases of the two null spaces
	b                 []float64
}

// A step is a pivot, with the ends of its elements in lower and upper.
type step struct {
	row, column, lower, upper int32
	inverse                   float64
}

type element struct {
	index int32
	value float64
}

// NewLU returns a workspace for matrices of up to n rows and n columns.
func NewLU(n int) *LU {
	return &LU{
		dense: make([]float64, n*n), rowScale: make([]float64, n), largest: make([]float64, n), b: make([]float64, n),
		waiting: make([]int32, 0, n), free: make([]int32, 0, n), steps: make([]step, 0, n+1),
		lower: make([]element, 0, n*(n+1)/2+n), upper: make([]element, 0, n*n/2),
		left: make([]float64, 0, n*n), right: make([]float64, 0, n*n),
	}
}

// Factor factors the matrix, whose values must be finite, and reports whether it is square and regular.
func (f *LU) Factor(p *Pattern, values []float64) (regular bool) {
	f.load(p, values)
	n := f.columns
	f.steps, f.lower, f.upper, f.free = append(f.steps[:0], step{}), f.lower[:0], f.upper[:0], f.free[:0]
	for j := range n {
		first, largest := len(f.lower), 0.0
		for _, i := range f.waiting {
			if entry := &f.dense[int(i)*n+j]; *entry != 0 {
				if size := math.Abs(*entry); size > largest {
					largest = size
				}
				f.lower, *entry = append(f.lower, element{i, *entry}), 0
			}
		}
		if largest <= singularShare*f.largest[j] {
			f.lower, f.free = f.lower[:first], append(f.free, int32(j))
			continue
		}
		chosen := first
		for math.Abs(f.lower[chosen].value) < 0.1*largest {
			chosen++
		}
		pivot, last := f.lower[chosen], len(f.lower)-1
		f.lower[chosen], f.lower = f.lower[last], f.lower[:last]
		f.eliminate(pivot, j, f.lower[first:])
	}
	f.findNullSpaces()
	return len(f.free)+len(f.waiting) == 0
}

// load scatters the values, with each row scaled so that its largest entry is 1.
func (f *LU) load(p *Pattern, values []float64) {
	f.rows, f.columns, f.waiting = p.Rows, p.Columns, f.waiting[:0]
	scale := f.rowScale[:p.Rows]
	clear(scale)
	clear(f.largest[:p.Columns])
	for k, i := range p.Row {
		if size := math.Abs(values[k]); size > scale[i] {
			scale[i] = size
		}
	}
	for i, largest := range scale {
		scale[i], f.waiting = 1, append(f.waiting, int32(i))
		if largest > 1e-300 {
			scale[i] = 1 / largest
		}
	}
	for k, i := range p.Row {
		j, value := p.Column[k], values[k]*scale[i]
		f.dense[int(i)*p.Columns+int(j)] = value
		if size := math.Abs(value); size > f.largest[j] {
			f.largest[j] = size
		}
	}
}

func (f *LU) eliminate(pivot element, column int, below []element) {
	n, first, inverse := f.columns, len(f.upper), 1/pivot.value
	row := f.dense[int(pivot.index)*n:][:n]
	for j := column + 1; j < n; j++ {
		if row[j] != 0 {
			f.upper, row[j] = append(f.upper, element{int32(j), row[j]}), 0
		}
	}
	for k := range below {
		below[k].value *= inverse
		target, multiplier := f.dense[int(below[k].index)*n:][:n], below[k].value
		for _, u := range f.upper[first:] {
			target[u.index] -= multiplier * u.value
		}
	}
	at := 0
	for f.waiting[at] != pivot.index {
		at++
	}
	f.waiting = append(f.waiting[:at], f.waiting[at+1:]...)
	f.steps = append(f.steps, step{pivot.index, int32(column), int32(len(f.lower)), int32(len(f.upper)), inverse})
}

func (f *LU) findNullSpaces() {
	f.left, f.right = f.left[:len(f.waiting)*f.rows], f.right[:len(f.free)*f.columns]
	clear(f.left)
	clear(f.right)
	for k, i := range f.waiting {
		y := f.left[k*f.rows:][:f.rows]
		y[i] = 1
		for q := len(f.steps) - 1; q > 0; q-- {
			for _, l := range f.lower[f.steps[q-1].lower:f.steps[q].lower] {
				y[f.steps[q].row] -= l.value * y[l.index]
			}
		}
		floats.Mul(y, f.rowScale[:f.rows])
		orthonormalise(y, f.left[:k*f.rows])
	}
	for k, j := range f.free {
		x := f.right[k*f.columns:][:f.columns]
		x[j] = 1
		clear(f.b[:f.rows])
		f.substituteBack(x)
		orthonormalise(x, f.right[:k*f.columns])
	}
}

func orthonormalise(v, basis []float64) {
	projectOut(v, basis)
	projectOut(v, basis) // twice is enough, however near to the basis v lay
	if norm := floats.Norm(v, 2); norm > 0 {
		floats.Scale(1/norm, v)
	}
}

func projectOut(v, basis []float64) {
	for n := len(v); len(basis) > 0; basis = basis[n:] {
		floats.AddScaled(v, -floats.Dot(v, basis[:n]), basis[:n])
	}
}

// Solve sets x to the shortest vector that brings A x as near as possible to b.
func (f *LU) Solve(x, b []float64) {
	y := f.b[:f.rows]
	copy(y, b)
	projectOut(y, f.left)
	floats.Mul(y, f.rowScale[:f.rows])
	for q := 1; q < len(f.steps); q++ {
		if value := y[f.steps[q].row]; value != 0 {
			for _, l := range f.lower[f.steps[q-1].lower:f.steps[q].lower] {
				y[l.index] -= l.value * value
			}
		}
	}
	clear(x)
	f.substituteBack(x)
	projectOut(x, f.right)
}

func (f *LU) substituteBack(x []float64) {
	for q := len(f.steps) - 1; q > 0; q-- {
		s := f.steps[q]
		sum := f.b[s.row]
		for _, u := range f.upper[f.steps[q-1].upper:s.upper] {
			sum -= u.value * x[u.index]
		}
		x[s.column] = sum * s.inverse
	}
}
