package mcmc

import (
	"math"
	"slices"
)

// ShortestInterval returns the narrowest interval that holds the given share
// of the values, by Dynare's rule. With too few values to leave any out it
// is their range, and with none it is NaN. The values are not changed, and
// not copied if they are sorted.
func ShortestInterval(values []float64, mass float64) (low, high float64) {
	n := len(values)
	if n == 0 || math.IsNaN(mass) {
		return math.NaN(), math.NaN()
	}
	if !slices.IsSorted(values) {
		values = slices.Clone(values)
		slices.Sort(values)
	}
	out := int(math.Round((1 - min(max(mass, 0), 1)) * float64(n)))
	out = min(out, n-1)
	span := n - out - 1
	first := 0
	for i := 1; i < out; i++ {
		if values[i+span]-values[i] < values[first+span]-values[first] {
			first = i
		}
	}
	return values[first], values[first+span]
}
