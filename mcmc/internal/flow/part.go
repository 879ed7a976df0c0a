package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// Part is a density made by mapping x, one to one, to a standard Student-t vector z:
//
//	v[i] = (x[i] - Center[i]) / Scale[i]
//	u[i] = warp_i(v[i])
//	y[i] = (Linear[i]·u - Shift[i] - Bend[i]·even(v)) * positive(Spread[i]·odd(v))
//	z[i] = warp_(n+i)(y[i])
//
// Row i of each matrix reaches only the coordinates before i (Linear also i
// itself), so the map is inverted in one pass. Bend follows curved ridges and Spread funnels.
type Part struct {
	Center, Scale []float64
	// Values holds, end to end: the log weight, Shift, each warp's log slopes, Linear, Bend and Spread.
	Values []float64

	terms
	warps    []warp
	perScale []float64
	// Full matrices for the vector kernels: Linear' above -Bend', Spread', and Linear.
	meanT, spreadT, dense *linalg.Matrix
	constant              float64 // the log weight, and what does not depend on x in the log Jacobian
}

// terms names the pieces of Part.Values, or of a gradient laid out like it.
type terms struct {
	logWeight            *float64
	shift, logSlopes     []float64
	linear, bend, spread Triangle
}

// Values is the length of Part.Values in n dimensions.
func Values(n int) int { return 1 + n + 2*n*Knots + n*(n+1)/2 + n*(n-1) }

func split(values []float64, n int) terms {
	take := func(count int) []float64 {
		taken := values[:count:count]
		values = values[count:]
		return taken
	}
	return terms{&take(1)[0], take(n), take(2 * n * Knots), take(n * (n + 1) / 2), take(n * (n - 1) / 2), take(n * (n - 1) / 2)}
}

// Prepare derives the rest of a Part from its exported fields.
func (p *Part) Prepare() {
	n := len(p.Center)
	p.terms = split(p.Values, n)
	if p.warps == nil {
		p.warps, p.perScale = make([]warp, 2*n), make([]float64, n)
		p.meanT, p.spreadT, p.dense = linalg.New(2*n, n), linalg.New(n, n), linalg.New(n, n)
	}
	p.constant = *p.logWeight
	for i := range n {
		p.warps[i], p.perScale[i] = newWarp(p.logSlopes[i*Knots:]), 1/p.Scale[i]
		p.warps[n+i] = newWarp(p.logSlopes[(n+i)*Knots:])
		p.constant += math.Log(math.Abs(p.linear.Row(i)[i]) / p.Scale[i])
		copy(p.dense.Row(i), p.linear.Row(i))
		for j, v := range p.linear.Row(i) {
			p.meanT.Set(j, i, v)
		}
		for j, v := range p.bend.Row(i - 1) {
			p.meanT.Set(n+j, i, -v)
			p.spreadT.Set(j, i, p.spread.Row(i - 1)[j])
		}
	}
}

// features are like v²-1 and v near 0, and grow slowly so that the tails stay tame.
func features(v float64) (even, odd float64) {
	r := math.Sqrt(4 + v*v)
	return (r - 2.22) * 3.5, 2 * v / r
}

// positive is like exp(t) near 0. Its logarithm's slope is 1/root.
func positive(t float64) (value, root float64) {
	root = math.Sqrt(1 + t*t)
	return t + root, root
}

// Invert sets x to the point that maps to at.Z(), and uses the rest of at as scratch.
func (p *Part) Invert(x []float64, at *Way) {
	n := len(x)
	z, u, even, odd := at.Z(), at.inputs.Row(0)[:n], at.inputs.Row(0)[n:], at.odd.Row(0)
	for i := range n {
		row := p.linear.Row(i)
		stretch, _ := positive(floats.Dot(p.spread.Row(i-1), odd[:i]))
		u[i] = (p.warps[n+i].invert(z[i])/stretch + p.shift[i] + floats.Dot(p.bend.Row(i-1), even[:i]) - floats.Dot(row[:i], u[:i])) / row[i]
		v := p.warps[i].invert(u[i])
		even[i], odd[i] = features(v)
		x[i] = p.Center[i] + p.Scale[i]*v
	}
}
