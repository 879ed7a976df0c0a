// Package linalg has the small dense kernels of the likelihood's hot path. Nothing in it
// allocates, and the widest vectors that the processor has are chosen at run time.
//
// Kernels work on whole quads (four columns). They may read and overwrite a result's columns up
// to the next multiple of four, but what lies there never enters a result. So a view that is
// written to should end on a multiple of four, or have unused columns after it.
package linalg

//go:generate go -C gen run . -out ../kernels_amd64.s

import (
	"math"
	"unsafe"
)

// A Matrix is a row-major matrix, or a view of part of one.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// Pad rounds n up to whole quads.
func Pad(n int) int { return (n + 3) &^ 3 }

// New returns a zero matrix with padded rows and columns, aligned to a cache line.
func New(rows, cols int) *Matrix {
	stride := strideFor(cols)
	return &Matrix{rows, cols, stride, aligned((rows+4)*(stride+4) + line)} // Fewer columns can take a quad more; see strideFor.
}

const line = 8 // the numbers in a cache line

func strideFor(cols int) int {
	stride := max(4, Pad(cols))
	if stride%128 == 0 {
		stride += line // Otherwise a column would fall into a few cache sets.
	}
	return stride
}

// aligned returns at least n zeros that start on a cache line.
func aligned(n int) []float64 {
	data := make([]float64, n+line)
	return data[-int(uintptr(unsafe.Pointer(&data[0]))/8)&(line-1):]
}

// View returns the block of the given size whose corner is (i, j). It shares m's numbers.
func (m *Matrix) View(i, j, rows, cols int) *Matrix {
	return &Matrix{rows, cols, m.Stride, m.Data[i*m.Stride+j:]}
}

// RowRange returns rows first to end-1. It shares m's numbers.
func (m *Matrix) RowRange(first, end int) *Matrix {
	return &Matrix{end - first, m.Cols, m.Stride, m.Data[first*m.Stride:]}
}

// EveryOther returns count rows from first on, skipping one between each two. It shares m's numbers.
func (m *Matrix) EveryOther(first, count int) *Matrix {
	return &Matrix{count, m.Cols, 2 * m.Stride, m.Data[first*m.Stride:]}
}

// Repeat returns m's first row so many times over. It may be read, but not as a product's start.
func (m *Matrix) Repeat(rows int) *Matrix { return &Matrix{rows, m.Cols, 0, m.Data} }

// Shape changes the size of m within what New made room for, and returns m.
func (m *Matrix) Shape(rows, cols int) *Matrix {
	m.Rows, m.Cols = rows, cols
	return m
}

// Compact is Shape for a matrix from New whose entries are no longer needed. Its rows are moved together, which spares the cache.
func (m *Matrix) Compact(rows, cols int) *Matrix {
	m.Rows, m.Cols, m.Stride = rows, cols, strideFor(cols)
	return m
}

// At returns entry (i, j).
func (m *Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set sets entry (i, j).
func (m *Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// Row returns row i, which shares m's numbers.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Zero clears m.
func (m *Matrix) Zero() { product(m, nil, m, m, noDepth) }

// Copy sets m to src.
func (m *Matrix) Copy(src *Matrix) { product(m, src, m, m, noDepth) }

// AddDiagonal adds v to each entry of the diagonal.
func (m *Matrix) AddDiagonal(v float64) {
	for i := range min(m.Rows, m.Cols) {
		m.Data[i*m.Stride+i] += v
	}
}

// OnlyEntry reports whether all of row i but its entry j is zero.
func (m *Matrix) OnlyEntry(i, j int) bool {
	row := m.Row(i)
	return anyBits(row[:j])|anyBits(row[j+1:]) == 0
}

// anyBits is zero only if all the values are zeros, of either sign.
func anyBits(values []float64) (bits uint64) {
	for ; len(values) >= 4; values = values[4:] {
		bits |= math.Float64bits(values[0]) | math.Float64bits(values[1]) | math.Float64bits(values[2]) | math.Float64bits(values[3])
	}
	for _, v := range values {
		bits |= math.Float64bits(v)
	}
	return bits << 1
}

// Trace is the sum of the diagonal.
func (m *Matrix) Trace() (sum float64) {
	for i := range m.Rows {
		sum += m.Data[i*m.Stride+i]
	}
	return sum
}

// Scale multiplies m by v.
func (m *Matrix) Scale(v float64) {
	for i := range m.Rows {
		row := m.Row(i)
		for j := range row {
			row[j] *= v
		}
	}
}

// AddScaled sets m = m + v x.
func (m *Matrix) AddScaled(v float64, x *Matrix) {
	if m.Rows != x.Rows || m.Cols != x.Cols {
		panic(errShape)
	}
	if m.Rows > 0 && m.Cols > 0 {
		addScaled(m, v, x)
	}
}

// Transpose sets m to the transpose of src. It writes whole quads of rows as well as of columns.
func (m *Matrix) Transpose(src *Matrix) {
	if m.Rows != src.Cols || m.Cols != src.Rows {
		panic(errShape)
	}
	if m.Rows > 0 && m.Cols > 0 {
		transpose(m, src)
	}
}

// Mirror copies the lower triangle onto the upper. It writes whole quads of rows as well as of columns.
func (m *Matrix) Mirror() {
	if m.Rows > 1 {
		mirror(m)
	}
}

// Dot is the sum of the products of the entries of a and b.
func Dot(a, b *Matrix) float64 {
	if a.Rows != b.Rows || a.Cols != b.Cols {
		panic(errShape)
	}
	if a.Rows == 0 || a.Cols == 0 {
		return 0
	}
	return dot(a, b)
}

// SumSquares is the square of the Frobenius norm.
func (m *Matrix) SumSquares() float64 { return Dot(m, m) }

const errShape = "linalg: the shapes do not fit"
