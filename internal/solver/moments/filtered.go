package moments

import (
	"math"

	"dsgo/internal/num/linalg"
)

// A Gain is the factor by which a filter multiplies the amplitude at a frequency from 0 to π.
type Gain func(frequency float64) float64

// HPGain is the gain of the Hodrick-Prescott cycle with this smoothing parameter.
func HPGain(lambda float64) Gain {
	return func(frequency float64) float64 {
		x := 4 * lambda * math.Pow(1-math.Cos(frequency), 2)
		return x / (1 + x)
	}
}

// BandGain is the gain of the ideal filter that keeps the cycles of shortest to longest periods.
func BandGain(shortest, longest float64) Gain {
	const slack = 1e-12 // a frequency on the band's edge is inside
	return func(frequency float64) float64 {
		if frequency >= 2*math.Pi/longest-slack && frequency <= 2*math.Pi/shortest+slack {
			return 1
		}
		return 0
	}
}

// DefaultGrid is the number of frequencies over which Dynare sums a spectrum.
const DefaultGrid = 512

// Filtered gives Autocovariances and Contributions for the filtered variables, by summing their
// spectrum over a grid of frequencies around the circle. The filter must remove frequency zero,
// and so takes unit roots with it. Unlike the other methods it allocates its results.
func (w *Workspace) Filtered(gain Gain, grid, lags int) (autocovariances []*linalg.Matrix, contributions *linalg.Matrix, err error) {
	p, q := w.full.d.Rows, w.full.d.Cols
	autocovariances, contributions = grow(nil, lags+1, p, p), linalg.New(p, q)
	h := newTransfer(&w.full)
	even, odd := linalg.New(p, p), linalg.New(p, p)
	for k := 1; 2*k <= grid; k++ {
		frequency := 2 * math.Pi * float64(k) / float64(grid)
		weight := math.Pow(gain(frequency), 2) / float64(grid)
		if 2*k < grid {
			weight *= 2 // for its mirror image
		}
		if weight == 0 {
			continue
		}
		if !h.at(frequency) {
			return nil, nil, ErrUnbounded
		}
		addSquares(contributions, h.re, weight)
		addSquares(contributions, h.im, weight)
		h.spectrum(even, odd)
		for lag, m := range autocovariances {
			sin, cos := math.Sincos(frequency * float64(lag))
			for i := range p {
				row, odds := m.Row(i), odd.Row(i)
				for j, x := range even.Row(i) {
					row[j] += weight * (cos*x - sin*odds[j])
				}
			}
		}
	}
	return autocovariances, contributions, nil
}

// A transfer is the frequency response d + z c (I - z a)⁻¹ b of the variables to the shocks, with z = exp(-iω).
type transfer struct {
	*stateSpace
	system           *linalg.System
	squared, ca      *linalg.Matrix
	re, im, reT, imT *linalg.Matrix
}

func newTransfer(f *stateSpace) *transfer {
	p, n, q := f.c.Rows, f.a.Rows, f.b.Cols
	h := &transfer{f, linalg.NewSystem(n, q), linalg.New(n, n), linalg.New(p, n),
		linalg.New(p, q), linalg.New(p, q), linalg.New(q, p), linalg.New(q, p)}
	h.squared.Mul(f.a, f.a)
	h.ca.Mul(f.c, f.a)
	return h
}

// at evaluates the response in real arithmetic, using z (I - z a)⁻¹ = (z I - a)(I - 2 cos ω a + a²)⁻¹.
func (h *transfer) at(frequency float64) bool {
	sin, cos := math.Sincos(frequency)
	for i := range h.a.Rows {
		row, squared := h.system.M.Row(i), h.squared.Row(i)
		for j, x := range h.a.Row(i) {
			row[j] = squared[j] - 2*cos*x
		}
		row[i]++
		copy(h.system.R.Row(i), h.b.Row(i))
	}
	if !h.system.Solve() {
		return false
	}
	h.im.Mul(h.c, h.system.R)
	h.re.SubMul(h.d, h.ca, h.system.R)
	for i := range h.re.Rows {
		re, im := h.re.Row(i), h.im.Row(i)
		for j, x := range im {
			re[j], im[j] = re[j]+cos*x, -sin*x
		}
	}
	return true
}

// spectrum sets the real and imaginary parts of the response times its conjugate transpose.
func (h *transfer) spectrum(even, odd *linalg.Matrix) {
	h.reT.Transpose(h.re)
	h.imT.Transpose(h.im)
	even.Mul(h.re, h.reT)
	even.AddMul(even, h.im, h.imT)
	odd.Mul(h.im, h.reT)
	odd.SubMul(odd, h.re, h.imT)
}
