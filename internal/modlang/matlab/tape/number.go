package tape

import (
	"math"
	"math/cmplx"
)

// The upper halves of the two kinds of boxed NaN. The lower half is a register, or a place in the table of complex numbers.
const (
	tracedTag  = 0x7ffd_7ace
	complexTag = 0x7ffe_c0de
)

// maxComplexes bounds the table of complex numbers.
const maxComplexes = 1 << 20

func box(tag uint64, index int32) float64 {
	return math.Float64frombits(tag<<32 | uint64(uint32(index)))
}
func payload(x float64) uint32 { return uint32(math.Float64bits(x)) }

// IsTraced reports whether x stands for a register.
func IsTraced(x float64) bool { return math.Float64bits(x)>>32 == tracedTag }

// IsComplex reports whether x, a value, stands for a number with an imaginary part. To other code it is NaN.
func IsComplex(x float64) bool { return math.Float64bits(x)>>32 == complexTag }

// plain makes every NaN the same one.
func plain(x float64) float64 {
	if math.IsNaN(x) {
		return math.NaN()
	}
	return x
}

// An Operation is a function of two numbers. One of a single number ignores the second.
type Operation struct {
	Real    func(a, b float64) float64
	Complex func(a, b complex128) complex128 // nil if complex arguments give NaN
	Widens  bool                             // where Real gives NaN for finite numbers, the result is complex
}

// The operations that a replay does in line.
var (
	Add = &Operation{Real: func(a, b float64) float64 { return a + b }, Complex: func(a, b complex128) complex128 { return a + b }}
	Sub = &Operation{Real: func(a, b float64) float64 { return a - b }, Complex: func(a, b complex128) complex128 { return a - b }}
	Mul = &Operation{Real: func(a, b float64) float64 { return a * b }, Complex: func(a, b complex128) complex128 { return a * b }}
	Div = &Operation{Real: func(a, b float64) float64 { return a / b }, Complex: func(a, b complex128) complex128 { return a / b }}
)

func (t *Tape) compute(op *Operation, a, b float64) float64 {
	if !IsComplex(a) && !IsComplex(b) {
		if x := op.Real(a, b); !math.IsNaN(x) || !op.Widens || math.IsNaN(a) || math.IsNaN(b) {
			return x
		}
	}
	if op.Complex == nil {
		return math.NaN()
	}
	return t.FromComplex(op.Complex(t.toComplex(a), t.toComplex(b)))
}

func (t *Tape) toComplex(x float64) complex128 {
	if IsComplex(x) && int(payload(x)) < len(t.complexes) {
		return t.complexes[payload(x)]
	}
	return complex(x, 0)
}

// FromComplex gives the value that stands for z.
func (t *Tape) FromComplex(z complex128) float64 {
	switch {
	case imag(z) == 0:
		return real(z)
	case cmplx.IsNaN(z):
		return math.NaN()
	case !t.Exhausted():
		t.complexes = append(t.complexes, z)
	}
	return box(complexTag, int32(len(t.complexes)-1))
}

// Exhausted reports whether the table of complex numbers is full, so that the later ones are wrong.
func (t *Tape) Exhausted() bool { return len(t.complexes) >= maxComplexes }

// Mark returns the number of complex numbers made so far.
func (t *Tape) Mark() int { return len(t.complexes) }

// Release forgets the complex numbers made since a mark.
func (t *Tape) Release(mark int) { t.complexes = t.complexes[:mark] }
