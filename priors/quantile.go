package priors

import (
	"math"
	"math/rand/v2"
)

// Quantile returns the value below which a share q of the prior lies, or NaN if q is not in [0, 1].
func (p *Prior) Quantile(q float64) float64 {
	switch {
	case q == 0:
		return p.lower
	case q == 1:
		return p.upper
	case !(q > 0 && q < 1):
		return math.NaN()
	}
	if f, ok := families[p.shape].(truncatable); ok {
		return f.truncatedQuantile(p, q)
	}
	return families[p.shape].quantile(p, q, 1-q)
}

// Bounds returns the range that Dynare's prior_trunc leaves: from the
// quantile trunc to the quantile 1-trunc, for trunc in [0, 0.5).
func (p *Prior) Bounds(trunc float64) (lower, upper float64) {
	if !(trunc > 0) {
		return p.lower, p.upper
	}
	trunc = math.Min(trunc, 0.5)
	f := families[p.shape]
	lower, upper = math.Max(p.lower, f.quantile(p, trunc, 1-trunc)), math.Min(p.upper, f.quantile(p, 1-trunc, trunc))
	if lower > upper { // a normal that is truncated far out in one tail
		return p.Quantile(trunc), p.Quantile(1 - trunc)
	}
	return lower, upper
}

// Rand returns a draw from the prior.
func (p *Prior) Rand(random *rand.Rand) float64 {
	return p.Quantile((float64(random.Uint64()>>12) + 0.5) / (1 << 52))
}
