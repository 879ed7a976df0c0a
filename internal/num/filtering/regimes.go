package filtering

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Regime gives the shocks of the periods from First to End-1, counted from 0, another covariance.
type Regime struct {
	First, End int
	Q          *mat.SymDense
}

var errRegimes = errors.New("regimes must follow each other in time, and each needs a period and a covariance")

// usual stands for the periods outside all regimes.
const usual = -1

// regimeOf returns the place of a period's regime, or usual.
func (s *System) regimeOf(period int) int {
	i, found := slices.BinarySearchFunc(s.Regimes, period, func(r Regime, t int) int {
		if r.End <= t {
			return -1
		}
		return max(0, r.First-t)
	})
	if !found {
		return usual
	}
	return i
}

// regimeEnd is the first period after this one in which the shocks' covariance may be another.
func (s *System) regimeEnd(period int) int {
	for _, r := range s.Regimes {
		if r.First > period {
			return r.First
		} else if r.End > period {
			return r.End
		}
	}
	return math.MaxInt
}

func (s *System) covarianceIn(regime int) *mat.SymDense {
	if regime == usual {
		return s.Q
	}
	return s.Regimes[regime].Q
}

// ShockCovariance is that of a period's shocks.
func (s *System) ShockCovariance(period int) *mat.SymDense { return s.covarianceIn(s.regimeOf(period)) }

// splitRuns ends a run wherever a regime begins or ends.
func (f *Filter) splitRuns() error {
	regimes, end := f.system.Regimes, 0
	for _, r := range regimes {
		if r.First < end || r.End <= r.First || r.Q == nil {
			return errRegimes
		}
		end = r.End
	}
	if f.runs = f.patterns; len(regimes) == 0 {
		return nil
	}
	f.split = f.split[:0]
	for _, r := range f.patterns {
		for t := r.first; t < r.end; t = end {
			end = min(r.end, f.system.regimeEnd(t))
			f.split = append(f.split, run{t, end, r.observed})
		}
	}
	f.runs = f.split
	return nil
}

// enter sets the noise to that of a period.
func (f *Filter) enter(period int) {
	if regime := f.system.regimeOf(period); regime != f.regime {
		f.findNoise(regime)
	}
}
