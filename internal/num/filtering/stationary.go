package filtering

import (
	"math"

	"dsgo/internal/num/linalg"
)

// stationary solves P = A P A' + B Q B'. The AR(1) states have a closed form, and only the coupled ones need doubling.
type stationary struct {
	*Filter
	powers                     *linalg.Powers // of the coupled states' own transition
	cross, fromAR, moved, work *linalg.Matrix
}

func newStationary(f *Filter) *stationary {
	const keptPowers = 12 // They serve roots up to 0.995.
	square := func() *linalg.Matrix { return linalg.New(f.states, f.states) }
	return &stationary{f, linalg.NewPowers(f.states, keptPowers), square(), square(), square(), square()}
}

// solve sets the filter's covariance, and reports whether there is a stationary one.
func (s *stationary) solve() bool {
	n, p, k := s.states, s.series, s.coupled
	a, w, rho := s.g.RowRange(p, p+n), s.noise.View(p, p, n, n), s.persistence.Row(0)
	ar := s.cov.View(k, k, n-k, n-k)
	for i, r := range rho {
		if !(math.Abs(r) < 1) {
			return false
		}
		row := ar.Row(i)
		for j, v := range w.Row(k + i)[k:][:len(row)] {
			if row[j] = v; v != 0 {
				row[j] /= 1 - r*rho[j]
			}
		}
	}
	if k == 0 {
		return true
	}
	onOwn, onAR, cross := a.View(0, 0, k, k), a.View(0, k, k, n-k), s.cross.Compact(k, n-k)
	s.powers.Start(onOwn)
	own := s.fromAR
	if k < n {
		fromAR, moved := s.fromAR.Compact(k, n-k), s.moved.Compact(k, n-k)
		fromAR.Mul(onAR, ar)
		if cross.MulElem(w.View(0, k, k, n-k), fromAR, s.persistence.Repeat(k)); !s.powers.SolveDiagonal(cross, rho, false) {
			return false
		}
		// The known blocks add H + H' to the first one, where H is (A11 P12 + A12 P22 / 2) A12'.
		moved.Mul(onOwn, cross)
		moved.AddScaled(0.5, fromAR)
		s.work.Compact(n-k, k).Transpose(onAR)
		own.Compact(k, k).Mul(moved, s.work)
		s.work.Compact(k, k).Transpose(own)
		own.AddScaled(1, s.work)
		own.AddScaled(1, w.View(0, 0, k, k))
	} else {
		own.Compact(k, k).Copy(w)
	}
	if !s.powers.SolveSym(own, false) {
		return false
	}
	s.work.Compact(n-k, k).Transpose(cross)
	for i := range k {
		copy(s.cov.Row(i), own.Row(i))
	}
	for i := range n - k {
		copy(s.cov.Row(k+i), s.work.Row(i))
	}
	s.cov.Mirror()
	return true
}
