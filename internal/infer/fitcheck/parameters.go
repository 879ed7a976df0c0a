package fitcheck

import (
	"fmt"
	"math"
	"slices"

	"dsgo/internal/num/band"
	"dsgo/priors"
)

// A Parameter is a posterior beside its prior.
type Parameter struct {
	Name  string
	Prior *priors.Prior
	Cut   float64   // the share of the prior that is cut from each end
	Draws []float64 // sorted
}

// Parameters looks for posteriors that pile up at a bound, conflict with their prior, or repeat it.
func Parameters(all []Parameter) []Finding {
	var piled, far, idle instances
	for _, p := range all {
		low, median, high := band.Quantile(p.Draws, 0.05), band.Median(p.Draws), band.Quantile(p.Draws, 0.95)
		if bound, ok := p.pile(low, high); ok {
			piled.add(1, p.Name, fmt.Sprintf("%.3g, near %.3g", median, bound))
		}
		width := (high - low) / (p.quantile(0.95) - p.quantile(0.05))
		switch centre := p.quantile(0.5); {
		case median < p.quantile(0.025) || median > p.quantile(0.975):
			far.add(p.Prior.LogDensity(centre)-p.Prior.LogDensity(median), p.Name, fmt.Sprintf("%.3g against %.3g", median, centre))
		case width > 0.6 && p.distance() < 0.25:
			idle.add(width, p.Name, fmt.Sprintf("%.0f%%", 100*width))
		}
	}
	return slices.Concat(
		piled.finding(atEnd.Lead, "the data may want a value that the prior rules out"),
		far.finding(atOdds.Lead,
			"the figures are the medians of posterior and prior; the two disagree, and one may be at fault"),
		idle.finding(uninformed.Lead,
			"the figures are the width of the posterior's 90% interval against the prior's; results that hinge on these rest on the prior"))
}

// pile finds a bound that the 90% interval nearly touches, and to which the data, not the prior, have pushed it.
func (p Parameter) pile(low, high float64) (bound float64, ok bool) {
	const near, tail, crowded = 0.15, 0.05, 0.15
	lower, upper := p.Prior.Support()
	if p.Cut > 1e-6 {
		lower, upper = p.Prior.Bounds(p.Cut)
	}
	if low-lower < near*(high-low) && p.below(p.quantile(tail)) > crowded {
		return lower, true
	}
	return upper, upper-high < near*(high-low) && 1-p.below(p.quantile(1-tail)) > crowded
}

// quantile is the prior's, after truncation.
func (p Parameter) quantile(q float64) float64 { return p.Prior.Quantile(p.Cut + q*(1-2*p.Cut)) }

// below is the share of the draws under x.
func (p Parameter) below(x float64) float64 {
	count, _ := slices.BinarySearch(p.Draws, x)
	return float64(count) / float64(len(p.Draws))
}

// distance is Kolmogorov's, between the posterior and the prior.
func (p Parameter) distance() (largest float64) {
	const steps = 20
	for i := 1.0; i < steps; i++ {
		largest = max(largest, math.Abs(p.below(p.quantile(i/steps))-i/steps))
	}
	return largest
}
