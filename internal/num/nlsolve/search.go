package nlsolve

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// mostWork ends the restarts of a large system after some seconds. It is a count, so that results do not depend on the machine.
const mostWork = 300_000_000

// search tries one method after another, and leaves a root in x if it finds one.
func (s *Solver) search(effort Effort) bool {
	if effort == Near {
		return s.moveTo(s.guess) && (s.dampedNewton(brisk) && s.genuine() || s.moveTo(s.guess) && s.holdsAlready())
	}
	copy(s.start, s.guess)
	s.cornered, s.work = false, 0
	if s.fromStart() {
		return true
	}
	// A guess outside the domain, or with no slope, has told nothing yet: most often it is a default zero.
	starts := 0
	if effort == Thorough {
		starts = 40
	} else if !s.moveTo(s.guess) || !s.linearise() || Largest(s.newton) == 0 {
		starts = 2
	}
	var random rand.PCG
	random.Seed(1, 1)
	for attempt := 0; starts > 0 && attempt < 400 && s.work < mostWork; attempt++ {
		if s.chooseStart(attempt, &random); !s.moveTo(s.start) || floats.Equal(s.start, s.guess) {
			continue
		}
		if starts--; s.fromStart() {
			return true
		}
	}
	return s.cornered && s.moveTo(s.corner)
}

func (s *Solver) fromStart() bool {
	if !s.moveTo(s.start) {
		return false
	}
	s.remember()
	inLogs := patient
	inLogs.inLogs = true
	return s.dogleg(100, false) && s.polish() && s.wanted() ||
		s.restart() && s.dampedNewton(inLogs) && s.wanted() ||
		s.restart() && s.dogleg(200, true) && s.polish() && s.wanted() ||
		s.restart() && s.dampedNewton(patient) && s.wanted() ||
		s.restart() && s.homotopy() && s.polish() && s.wanted()
}

// wanted reports whether the search can end at x. Many models have a root with no capital and no output,
// where marginal products are infinite. Unless the guess was there, it is set aside in the hope of a better one.
func (s *Solver) wanted() bool {
	if !s.genuine() {
		return false
	}
	emptied := false
	for j, x := range s.x {
		if s.trial[j] = x; s.shape.Positive[j] && s.start[j] > 1e-4 && math.Abs(x) < 1e-8*s.start[j] {
			s.trial[j], emptied = 0, true
		}
	}
	if !emptied {
		return true
	}
	if s.system.Jacobian(s.trial, s.jacobian); finite(s.jacobian) {
		return true
	}
	if !s.cornered {
		copy(s.corner, s.x)
	}
	s.cornered = true
	return false
}

// genuine tells a root from a collapse, in which quantities shrink towards zero and take the residuals with them.
// A collapse counts only if the equations hold at zero itself.
func (s *Solver) genuine() bool {
	vanishing := func(j int) bool { return s.shape.Positive[j] && s.x[j] != 0 && math.Abs(s.x[j]) < 1e-8 }
	measured, collapsed := false, false
	for k, i := range s.shape.Row {
		if !vanishing(int(s.shape.Column[k])) {
			continue
		}
		if !measured {
			s.system.Magnitudes(s.x, s.sizes)
			measured = true
		}
		collapsed = collapsed || math.Abs(s.f[i]) > 1e-9*s.sizes[i]
	}
	if !collapsed {
		return true
	}
	for j, x := range s.x {
		if s.trial[j] = x; vanishing(j) {
			s.trial[j] = 0
		}
	}
	if !s.evaluate(s.trial, s.trialF) || Largest(s.trialF) > s.Tolerance {
		return false
	}
	s.acceptTrial()
	return true
}

func (s *Solver) restart() bool {
	s.remember()
	return s.moveTo(s.start)
}

// remember keeps the point with the smallest residuals, for the report of a failure. Points that
// are within the tolerance but were refused as roots have run off, and would explain nothing.
func (s *Solver) remember() {
	if norm := floats.Norm(s.f, 2); norm < s.bestNorm && Largest(s.f) > s.Tolerance {
		s.bestNorm = norm
		copy(s.best, s.x)
	}
}

// polish takes a point within the tolerance on to rounding error, where there is a root to converge on.
func (s *Solver) polish() bool {
	copy(s.kept, s.x)
	return s.dampedNewton(patient) || s.moveTo(s.kept) && s.holdsAlready()
}

// holdsAlready reports whether the residuals are small because their terms cancel. They are also small
// where the terms themselves vanish, as 1/c does when c runs off to infinity, and that is no root.
func (s *Solver) holdsAlready() bool { return s.solved() && s.within(1e-12, 10*s.Tolerance) }

// plainGuesses replace the zeros of a guess before anything random is tried.
var plainGuesses = [...]float64{0.5, 1, 0.1, 2}

// chooseStart sets start to the guess, disturbed more widely as the attempts go on.
func (s *Solver) chooseStart(attempt int, random *rand.PCG) {
	uniform := func() float64 { return float64(random.Uint64()>>11) / (1 << 53) }
	spread := min(0.1*float64(attempt), 3)
	for j, x := range s.guess {
		unset := x == 0 || math.IsNaN(x-x) || s.shape.Positive[j] && x < 0
		switch {
		case attempt < 2*len(plainGuesses):
			// First only the unknowns that must be positive.
			if unset && (s.shape.Positive[j] || attempt >= len(plainGuesses) || x != 0) {
				x = plainGuesses[attempt%len(plainGuesses)]
			}
		case !unset:
			x *= math.Exp(spread * (2*uniform() - 1))
			if attempt%4 == 0 && !s.shape.Positive[j] && uniform() < 0.3 {
				x = -x
			}
		case attempt%2 == 0:
			x = uniform()
		case s.shape.Positive[j]:
			x = math.Exp(spread * (2*uniform() - 1))
		default:
			x = spread * (2*uniform() - 1)
		}
		s.start[j] = x
	}
}
