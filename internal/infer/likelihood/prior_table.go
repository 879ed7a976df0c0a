package likelihood

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/internal/num"
	"dsgo/priors"
)

// A PriorTable makes many draws from the parameters' own priors quickly, for bands and checks. An exact quantile can cost
// as much as a fifth of a solution, so it interpolates between a few, to about a thousandth of a prior's spread.
// Goroutines may share it.
type PriorTable struct {
	p        *Posterior
	supports []priors.Interval
	knots    [][]float64 // on the real line, at equal steps of a standard normal; nil where some are not finite
}

const tableReach, tableStep = 3.5, 0.25

// NewPriorTable needs a posterior that has priors.
func (p *Posterior) NewPriorTable() *PriorTable {
	t := &PriorTable{p: p}
	for _, e := range p.Parameters {
		var support priors.Interval
		support.Lower, support.Upper = e.Prior.Support()
		var knots []float64
		for z := -tableReach; z <= tableReach; z += tableStep {
			if knots = append(knots, support.ToReal(e.Prior.Quantile(distuv.UnitNormal.CDF(z)))); !num.Finite(knots[len(knots)-1]) {
				knots = nil
				break
			}
		}
		t.supports, t.knots = append(t.supports, support), append(t.knots, knots)
	}
	return t
}

// Draw fills theta with a draw within the bounds that prior_trunc sets.
func (t *PriorTable) Draw(theta []float64, random *rand.Rand) {
	for i, bounds := range t.p.Bounds {
		if theta[i] = t.Quantile(i, random.NormFloat64()); !(bounds[0] <= theta[i] && theta[i] <= bounds[1]) {
			theta[i] = t.p.DrawWithinBounds(i, random)
		}
	}
}

// Quantile is that of parameter i at the probability that a standard normal is below z.
func (t *PriorTable) Quantile(i int, z float64) float64 {
	at, knots := (z+tableReach)/tableStep, t.knots[i]
	if at < 1 || at >= float64(len(knots)-2) {
		return t.p.Parameters[i].Prior.Quantile(distuv.UnitNormal.CDF(z))
	}
	// The cubic through the four nearest knots.
	y, x := knots[int(at)-1:], at-math.Floor(at)
	return t.supports[i].FromReal(((x+1)*(x-2)*((x-1)*y[1]-x*y[2])*3 + x*(x-1)*((x+1)*y[3]-(x-2)*y[0])) / 6)
}
