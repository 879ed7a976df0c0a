package priors

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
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
	case p.shape == Normal:
		return p.cutNormalQuantile(q)
	}
	return p.quantile(q, 1-q)
}

// Bounds returns the range that Dynare's prior_trunc leaves: from the
// quantile trunc to the quantile 1-trunc, for trunc in [0, 0.5).
func (p *Prior) Bounds(trunc float64) (lower, upper float64) {
	if !(trunc > 0) {
		return p.lower, p.upper
	}
	trunc = math.Min(trunc, 0.5)
	lower, upper = math.Max(p.lower, p.quantile(trunc, 1-trunc)), math.Min(p.upper, p.quantile(1-trunc, trunc))
	if lower > upper { // a normal that is cut far out in one tail
		return p.Quantile(trunc), p.Quantile(1 - trunc)
	}
	return lower, upper
}

// Rand returns a draw from the prior.
func (p *Prior) Rand(random *rand.Rand) float64 {
	return p.Quantile((float64(random.Uint64()>>12) + 0.5) / (1 << 52))
}

// quantile ignores a normal's cut. It takes the mass on both sides, because a
// far upper tail cannot be recovered from the mass below it.
func (p *Prior) quantile(below, above float64) float64 {
	switch p.shape {
	case Beta:
		if below <= above {
			return p.lower + (p.upper-p.lower)*mathext.InvRegIncBeta(p.a, p.b, below)
		}
		return p.upper - (p.upper-p.lower)*mathext.InvRegIncBeta(p.b, p.a, above)
	case Gamma:
		return p.lower + p.b*gammaQuantile(p.a, below, above)
	case Normal:
		return p.a + p.b*normalQuantile(below, above)
	case InverseGamma1:
		return p.lower + math.Sqrt(p.a/(2*gammaQuantile(p.b/2, above, below)))
	case InverseGamma2:
		return p.lower + p.a/(2*gammaQuantile(p.b/2, above, below))
	case Weibull:
		hazard := -math.Log(above)
		if below < above {
			hazard = -math.Log1p(-below)
		}
		return p.lower + p.b*math.Pow(hazard, 1/p.a)
	default:
		return p.lower*above + p.upper*below
	}
}

func (p *Prior) cutNormalQuantile(q float64) float64 {
	below, above := p.cutMass()
	z := normalQuantile(below*(1-q)+normalCDF((p.upper-p.a)/p.b)*q, above*q+normalCDF((p.a-p.lower)/p.b)*(1-q))
	return math.Max(p.lower, math.Min(p.upper, p.a+p.b*z))
}

// cutMass returns the mass that a normal loses on each side.
func (p *Prior) cutMass() (below, above float64) {
	return normalCDF((p.lower - p.a) / p.b), normalCDF((p.a - p.upper) / p.b)
}

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func normalQuantile(below, above float64) float64 {
	if below <= above {
		return mathext.NormalQuantile(below)
	}
	return -mathext.NormalQuantile(above)
}

// gammaQuantile bisects, since gonum's inverses have an absolute tolerance
// that is too coarse for a tail of 1e-10 or less.
func gammaQuantile(shape, below, above float64) float64 {
	if below <= above {
		return solveRising(func(x float64) float64 { return mathext.GammaIncReg(shape, x) - below })
	}
	return solveRising(func(x float64) float64 { return above - mathext.GammaIncRegComp(shape, x) })
}
