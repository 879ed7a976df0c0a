package linalg

import "math"

// Stein solves X = R + A X B by doubling: each round doubles the terms of the sum of Aⁱ R Bⁱ.
// Its methods take R in x and leave X there, and report whether the sum converged.
type Stein struct {
	a, b     power
	term     *Matrix
	diagonal []float64
}

// NewStein makes room for matrices of up to n rows and columns.
func NewStein(n int) *Stein {
	return &Stein{newPower(n), newPower(n), New(n, n), make([]float64, n)}
}

// A power is a matrix that is squared again and again.
type power struct{ m, spare *Matrix }

func newPower(n int) power { return power{New(n, n), New(n, n)} }

func (p *power) start(m *Matrix) {
	p.m.Shape(m.Rows, m.Cols).Copy(m)
	p.spare.Shape(m.Rows, m.Cols)
}

func (p *power) square() {
	p.spare.Mul(p.m, p.m)
	p.m, p.spare = p.spare, p.m
}

const (
	maxDoublings = 48
	// Once |A|²|B|² is below this, the round in hand leaves a remainder below rounding.
	lastRound = 1e-16
)

// Solve solves X = R + A X B.
func (s *Stein) Solve(x, a, b *Matrix) bool {
	if b.diagonalInto(s.diagonal) {
		return s.SolveDiagonal(x, a, s.diagonal[:b.Rows])
	}
	s.a.start(a)
	s.b.start(b)
	s.term.Shape(x.Rows, x.Cols)
	for range maxDoublings {
		s.term.Mul(s.a.m, x)
		x.AddMul(x, s.term, s.b.m)
		if size := s.a.m.SumSquares() * s.b.m.SumSquares(); !(size > lastRound) {
			return size == size
		}
		s.a.square()
		s.b.square()
	}
	return false
}

// diagonalInto copies m's diagonal, and reports whether all else is zero.
func (m *Matrix) diagonalInto(diagonal []float64) bool {
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			if j == i {
				diagonal[i] = v
			} else if v != 0 {
				return false
			}
		}
	}
	return true
}

// SolveDiagonal solves X = R + A X diag(b).
func (s *Stein) SolveDiagonal(x, a *Matrix, b []float64) bool {
	s.a.start(a)
	b = s.diagonal[:copy(s.diagonal, b)]
	s.term.Shape(x.Rows, x.Cols)
	for range maxDoublings {
		for i := range x.Rows {
			row, scaled := x.Row(i)[:len(b)], s.term.Row(i)[:len(b)]
			for j, v := range b {
				scaled[j] = v * row[j]
			}
		}
		x.AddMul(x, s.a.m, s.term)
		largest := 0.0
		for j, v := range b {
			if v *= v; v < 1e-100 {
				v = 0 // denormal numbers are slow
			} else if !(v <= largest) {
				largest = v
			}
			b[j] = v
		}
		if size := s.a.m.SumSquares() * largest; !(size > lastRound) {
			return size == size
		}
		s.a.square()
	}
	return false
}

// SolveSym solves the Lyapunov equation X = R + A X A', for symmetric R.
func (s *Stein) SolveSym(x, a *Matrix) bool {
	s.a.start(a)
	transposed := s.b.m.Shape(a.Rows, a.Rows)
	s.term.Shape(a.Rows, a.Rows)
	for range maxDoublings {
		transposed.Transpose(s.a.m)
		s.term.Mul(s.a.m, x)
		x.AddMulSym(x, s.term, transposed)
		if size := s.a.m.SumSquares(); !(size*size > lastRound) {
			return size == size
		}
		s.a.square()
	}
	return false
}

// A Verdict places a matrix's largest root against a limit.
type Verdict uint8

// The verdicts of Radius.
const (
	Below Verdict = iota
	Above
	Unsure
)

// Radius compares the spectral radius of a with limit, without eigenvalues: a power's norm
// bounds it from above, and a power's trace from below.
func (s *Stein) Radius(a *Matrix, limit float64) Verdict {
	if a.rowSumsBelow(limit) {
		return Below
	}
	s.a.start(a)
	bound := limit
	for range 28 { // enough to tell a repeated unit root from a limit of 1.000001
		size := s.a.m.SumSquares()
		switch {
		case size < bound*bound:
			return Below
		case math.Abs(s.a.m.Trace()) > float64(a.Rows)*bound+1e-6*math.Sqrt(size):
			return Above
		case !(size < 1e200):
			return Unsure
		}
		s.a.square()
		bound *= bound
	}
	return Unsure
}

func (m *Matrix) rowSumsBelow(limit float64) bool {
	for i := range m.Rows {
		sum := 0.0
		for _, v := range m.Row(i) {
			sum += math.Abs(v)
		}
		if !(sum < limit) {
			return false
		}
	}
	return true
}
