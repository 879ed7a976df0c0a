package linalg

// The products set m, which must not share numbers with a or b, but may be start itself.
// A nil start is zero. A name with T takes the transpose of a.

type productForm struct {
	subtract   bool
	transposeA bool
	lower      bool // entries above the diagonal may be left out
	noDepth    bool // no product at all: m = start
}

// Mul sets m = a b.
func (m *Matrix) Mul(a, b *Matrix) { product(m, nil, a, b, productForm{}) }

// TMul sets m = a' b.
func (m *Matrix) TMul(a, b *Matrix) { product(m, nil, a, b, productForm{transposeA: true}) }

// AddMul sets m = start + a b.
func (m *Matrix) AddMul(start, a, b *Matrix) { product(m, start, a, b, productForm{}) }

// SubMul sets m = start - a b.
func (m *Matrix) SubMul(start, a, b *Matrix) { product(m, start, a, b, productForm{subtract: true}) }

// AddTMul sets m = start + a' b.
func (m *Matrix) AddTMul(start, a, b *Matrix) { product(m, start, a, b, productForm{transposeA: true}) }

// SubTMul sets m = start - a' b.
func (m *Matrix) SubTMul(start, a, b *Matrix) {
	product(m, start, a, b, productForm{subtract: true, transposeA: true})
}

// AddMulSym is AddMul for a result known to be symmetric, at about two thirds of the cost.
func (m *Matrix) AddMulSym(start, a, b *Matrix) {
	product(m, start, a, b, productForm{lower: true})
	m.Mirror()
}

// AddTMulSym is AddTMul for a result known to be symmetric.
func (m *Matrix) AddTMulSym(start, a, b *Matrix) {
	product(m, start, a, b, productForm{transposeA: true, lower: true})
	m.Mirror()
}

// SubTMulSym is SubTMul for a result known to be symmetric.
func (m *Matrix) SubTMulSym(start, a, b *Matrix) {
	product(m, start, a, b, productForm{subtract: true, transposeA: true, lower: true})
	m.Mirror()
}

func product(m, start, a, b *Matrix, form productForm) {
	rows, depth, aRow, aStep := a.Rows, a.Cols, a.Stride, 1
	if form.transposeA {
		rows, depth, aRow, aStep = depth, rows, aStep, aRow
	}
	if form.noDepth {
		depth = 0
	} else if depth != b.Rows {
		panic(errShape)
	}
	if rows != m.Rows || b.Cols != m.Cols || start != nil && (start.Rows != rows || start.Cols != m.Cols) {
		panic(errShape)
	}
	if rows > 0 && m.Cols > 0 {
		multiply(m, start, a, b, depth, aRow, aStep, form)
	}
}

// MulVec sets y = m x.
func (m *Matrix) MulVec(y, x []float64) {
	x = x[:m.Cols]
	// Four rows at a time keep four sums in flight.
	for i := 0; i < m.Rows; i += 4 {
		last := m.Rows - 1
		i1, i2, i3 := min(i+1, last), min(i+2, last), min(i+3, last)
		r0, r1, r2, r3 := m.Row(i)[:len(x)], m.Row(i1)[:len(x)], m.Row(i2)[:len(x)], m.Row(i3)[:len(x)]
		var s0, s1, s2, s3 float64
		for j, v := range x {
			s0, s1, s2, s3 = s0+r0[j]*v, s1+r1[j]*v, s2+r2[j]*v, s3+r3[j]*v
		}
		y[i], y[i1], y[i2], y[i3] = s0, s1, s2, s3
	}
}
