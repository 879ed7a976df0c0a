package linalg

// The products set m, which must not share numbers with a or b, but may be start itself.
// A nil start is zero. A name with T takes the transpose of a.

// A form says how to multiply.
type form uint8

const (
	subtract form = 1 << iota
	transposeA
	lower   // Entries above the diagonal may be left out.
	noDepth // There is no product at all, so m = start.
)

// Mul sets m = a b.
func (m *Matrix) Mul(a, b *Matrix) { product(m, nil, a, b, 0) }

// TMul sets m = a' b.
func (m *Matrix) TMul(a, b *Matrix) { product(m, nil, a, b, transposeA) }

// AddMul sets m = start + a b.
func (m *Matrix) AddMul(start, a, b *Matrix) { product(m, start, a, b, 0) }

// SubMul sets m = start - a b.
func (m *Matrix) SubMul(start, a, b *Matrix) { product(m, start, a, b, subtract) }

// AddTMul sets m = start + a' b.
func (m *Matrix) AddTMul(start, a, b *Matrix) { product(m, start, a, b, transposeA) }

// SubTMul sets m = start - a' b.
func (m *Matrix) SubTMul(start, a, b *Matrix) {
	product(m, start, a, b, subtract|transposeA)
}

// AddMulSym is AddMul for a result known to be symmetric, at about two thirds of the cost.
func (m *Matrix) AddMulSym(start, a, b *Matrix) {
	product(m, start, a, b, lower)
	m.Mirror()
}

// AddMulLower is AddMul for the lower triangle alone. The upper may be left as it was, or not.
func (m *Matrix) AddMulLower(start, a, b *Matrix) { product(m, start, a, b, lower) }

// AddTMulSym is AddTMul for a result known to be symmetric.
func (m *Matrix) AddTMulSym(start, a, b *Matrix) {
	product(m, start, a, b, transposeA|lower)
	m.Mirror()
}

// SubTMulSym is SubTMul for a result known to be symmetric.
func (m *Matrix) SubTMulSym(start, a, b *Matrix) {
	product(m, start, a, b, subtract|transposeA|lower)
	m.Mirror()
}

// productDepth checks the shapes of a product. It returns its depth, and a's strides along a row and a step of it.
func productDepth(m, start, a, b *Matrix, how form) (depth, aRow, aStep int) {
	rows, depth, aRow, aStep := a.Rows, a.Cols, a.Stride, 1
	if how&transposeA != 0 {
		rows, depth, aRow, aStep = depth, rows, aStep, aRow
	}
	if how&noDepth != 0 {
		depth = 0
	} else if depth != b.Rows {
		panic(errShape)
	}
	if rows != m.Rows || b.Cols != m.Cols || start != nil && (start.Rows != rows || start.Cols != m.Cols) {
		panic(errShape)
	}
	return depth, aRow, aStep
}

func productPortable(m, start, a, b *Matrix, how form) {
	depth, aRow, aStep := productDepth(m, start, a, b, how)
	multiplyPortable(m, start, a, b, depth, aRow, aStep, how)
}

// MulVec sets y = m x.
func (m *Matrix) MulVec(y, x []float64) { mulVec(m, y[:m.Rows], x[:m.Cols]) }

// MulElem sets m = start + a b, entry by entry. Unlike the other products, m may be a or b.
func (m *Matrix) MulElem(start, a, b *Matrix) {
	if a.Rows != m.Rows || a.Cols != m.Cols || b.Rows != m.Rows || b.Cols != m.Cols ||
		start != nil && (start.Rows != m.Rows || start.Cols != m.Cols) {
		panic(errShape)
	}
	if m.Rows > 0 && m.Cols > 0 {
		mulElem(m, start, a, b)
	}
}
