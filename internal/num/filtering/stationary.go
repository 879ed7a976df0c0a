package filtering

import (
	"math"

	"dsgo/internal/num/linalg"
)

// stationary solves P = A P A' + B Q B'. States at the end that follow an AR(1) of their own,
// as a model's shock processes do, have a closed form; only the rest need doubling.
type stationary struct {
	*Filter
	stein       *linalg.Stein
	persistence []float64
	coupled     int // the states from here on are AR(1)
	cross, own  *linalg.Matrix
	ap, at      *linalg.Matrix
}

func newStationary(f *Filter) *stationary {
	n := f.states
	return &stationary{f, linalg.NewStein(n), make([]float64, n), 0, linalg.New(n, n), linalg.New(n, n), linalg.New(n, n), linalg.New(n, n)}
}

// solve sets the filter's covariance, and reports whether there is a stationary one.
func (s *stationary) solve() bool {
	n, p := s.states, s.series
	a, w := s.g.View(p, 0, n, n), s.noise.View(p, p, n, n)
	k := n // the states from k on are AR(1)
	for k > 0 && onlyEntry(a.Row(k-1), k-1) {
		k--
		if s.persistence[k] = a.At(k, k); !(math.Abs(s.persistence[k]) < 1) {
			return false
		}
	}
	rho := s.persistence[k:]
	s.coupled = k
	s.cov.Zero()
	for i, r := range rho {
		for j, v := range w.Row(k + i)[k : k+i+1] {
			if v != 0 {
				v /= 1 - r*rho[j]
				s.cov.Set(k+i, k+j, v)
				s.cov.Set(k+j, k+i, v)
			}
		}
	}
	if k == 0 {
		return true
	}
	onOwn, top := a.View(0, 0, k, k), a.View(0, 0, k, n)
	if cross := s.cross.Shape(k, n-k); k < n {
		cross.Mul(a.View(0, k, k, n-k), s.cov.View(k, k, n-k, n-k))
		for i := range k {
			row := cross.Row(i)
			for j, v := range w.Row(i)[k:] {
				row[j] = row[j]*rho[j] + v
			}
		}
		if !s.stein.SolveDiagonal(cross, onOwn, rho) {
			return false
		}
		for i := range k {
			for j, v := range cross.Row(i) {
				s.cov.Set(i, k+j, v)
				s.cov.Set(k+j, i, v)
			}
		}
	}
	// With the first block of the covariance still zero, this is all that the known blocks add to it.
	s.ap.Shape(k, n).Mul(top, s.cov)
	s.at.Shape(n, k).Transpose(top)
	own := s.own.Shape(k, k)
	own.AddMulSym(w.View(0, 0, k, k), s.ap, s.at)
	if !s.stein.SolveSym(own, onOwn) {
		return false
	}
	for i := range k {
		copy(s.cov.Row(i), own.Row(i))
	}
	return true
}

// onlyEntry reports whether all of row but entry i is zero.
func onlyEntry(row []float64, i int) bool {
	for j, v := range row {
		if v != 0 && j != i {
			return false
		}
	}
	return true
}
