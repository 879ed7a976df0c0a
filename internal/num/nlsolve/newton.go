package nlsolve

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A pace says how Newton's method steps.
type pace struct {
	iterations int
	leastShare float64 // of the full step; below it the method gives up
	precision  float64 // a relative step this small is the last
	inLogs     bool    // move the positive unknowns by factors, so that they stay positive
}

var (
	brisk   = pace{iterations: 12, leastShare: 0.25, precision: 1e-9}
	patient = pace{iterations: 100, leastShare: 1e-6, precision: 1e-9}
)

// dampedNewton reports whether it converged on a root. A step is accepted if it shortens the next correction
// (Deuflhard's natural monotonicity), a test that does not depend on the units of the equations.
func (s *Solver) dampedNewton(p pace) bool {
	share := 1.0
	for range p.iterations {
		if Largest(s.f) == 0 {
			return true
		}
		if !s.linearise() {
			return false
		}
		length := s.relative(s.newton)
		if length <= p.precision {
			if s.tryShare(1, false) {
				s.acceptTrial()
			}
			return s.solved()
		}
		for share = min(1, 4*share); ; share /= 2 {
			if share < p.leastShare {
				return length < 1e-5 && s.solved() // what remains is rounding error
			}
			if s.tryShare(share, p.inLogs) {
				s.lu.Solve(s.step, s.trialF)
				if s.relative(s.step) <= (1-share/4)*length {
					break
				}
			}
		}
		s.acceptTrial()
		if share == 1 && s.relative(s.step) <= 1e-4*p.precision {
			copy(s.newton, s.step)
			if s.tryShare(1, false) {
				s.acceptTrial()
			}
			return s.solved()
		}
	}
	return false
}

// tryShare evaluates a share of the Newton step, and reports whether that stays in the domain.
func (s *Solver) tryShare(share float64, inLogs bool) bool {
	for j, x := range s.x {
		change := -share * s.newton[j]
		if inLogs && s.shape.Positive[j] && x > 0 && change < 0 {
			s.trial[j] = x * math.Exp(max(change/x, -5))
		} else {
			s.trial[j] = x + change
		}
	}
	return s.evaluate(s.trial, s.trialF)
}

// homotopy solves f(x) = (1-t) f(start) as t goes from 0, where the start is a root, to 1.
func (s *Solver) homotopy() bool {
	defer clear(s.offset)
	corrector := pace{iterations: 8, leastShare: 0.25, precision: 1e-7}
	copy(s.kept, s.x)
	copy(s.previous, s.x)
	done, stride, lastStride := 0.0, 0.05, 1.0
	for range 80 {
		next := min(1, done+stride)
		s.system.Residuals(s.start, s.offset)
		floats.Scale(1-next, s.offset)
		for j, x := range s.kept {
			s.x[j] = x + (x-s.previous[j])*(next-done)/lastStride
		}
		if (s.moveTo(s.x) || s.moveTo(s.kept)) && s.dampedNewton(corrector) {
			if next == 1 {
				return true
			}
			copy(s.previous, s.kept)
			copy(s.kept, s.x)
			done, stride, lastStride = next, 2*stride, next-done
		} else if stride = (next - done) / 4; stride < 1e-6 {
			break
		}
	}
	return false
}
