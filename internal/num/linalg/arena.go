package linalg

// An Arena hands out temporary matrices, and takes them back in the reverse order. It allocates only while
// it grows to the most that its user needs at once. The zero value is ready to use.
type Arena struct {
	chunks  [][]float64
	headers []*Matrix
	at      Mark
}

// A Mark is a state of an Arena, to which Release returns. The zero Mark is the empty arena.
type Mark struct{ chunk, offset, headers int }

// Mark returns the arena's state.
func (a *Arena) Mark() Mark { return a.at }

// Release takes back the matrices made since the mark.
func (a *Arena) Release(mark Mark) { a.at = mark }

// New returns a matrix whose entries are not set.
func (a *Arena) New(rows, cols int) *Matrix {
	const smallestChunk, largestSpare = 1 << 15, 1 << 20
	stride := strideFor(cols)
	size := max(4, Pad(rows)) * stride
	need := size + 4*stride // A transpose reads whole quads of rows, also from a view.
	for a.at.chunk < len(a.chunks) && a.at.offset+need > len(a.chunks[a.at.chunk]) {
		a.at.chunk, a.at.offset = a.at.chunk+1, 0
	}
	if a.at.chunk == len(a.chunks) {
		a.chunks = append(a.chunks, aligned(max(smallestChunk, need+min(7*need, largestSpare))))
	}
	if a.at.headers == len(a.headers) {
		a.headers = append(a.headers, new(Matrix))
	}
	m := a.headers[a.at.headers]
	m.Rows, m.Cols, m.Stride, m.Data = rows, cols, stride, a.chunks[a.at.chunk][a.at.offset:][:need]
	a.at.offset, a.at.headers = a.at.offset+size, a.at.headers+1
	return m
}

// Zeros returns a zero matrix.
func (a *Arena) Zeros(rows, cols int) *Matrix {
	m := a.New(rows, cols)
	clear(m.Data[:rows*m.Stride])
	return m
}

// Identity returns v times the identity matrix.
func (a *Arena) Identity(n int, v float64) *Matrix {
	m := a.Zeros(n, n)
	m.AddDiagonal(v)
	return m
}

// Clone returns a copy of x.
func (a *Arena) Clone(x *Matrix) *Matrix {
	m := a.New(x.Rows, x.Cols)
	m.Copy(x)
	return m
}

// Transpose returns x'.
func (a *Arena) Transpose(x *Matrix) *Matrix {
	m := a.New(x.Cols, x.Rows)
	m.Transpose(x)
	return m
}

// Mul returns x y.
func (a *Arena) Mul(x, y *Matrix) *Matrix { return a.AddMul(nil, x, y) }

// AddMul returns start + x y.
func (a *Arena) AddMul(start, x, y *Matrix) *Matrix {
	m := a.New(x.Rows, y.Cols)
	m.AddMul(start, x, y)
	return m
}

// SubMul returns start - x y.
func (a *Arena) SubMul(start, x, y *Matrix) *Matrix {
	m := a.New(x.Rows, y.Cols)
	m.SubMul(start, x, y)
	return m
}

// TMul returns x' y.
func (a *Arena) TMul(x, y *Matrix) *Matrix {
	m := a.New(x.Cols, y.Cols)
	m.TMul(x, y)
	return m
}
