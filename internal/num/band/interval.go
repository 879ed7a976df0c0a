package band

import "math"

// Median returns the median of sorted values, or NaN if there are none.
func Median(sorted []float64) float64 { return Quantile(sorted, 0.5) }

// Quantile interpolates between sorted values, and is NaN if there are none.
func Quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	at := q * float64(len(sorted)-1)
	below, above := sorted[int(at)], sorted[int(math.Ceil(at))]
	if weight := at - math.Floor(at); below != above {
		return (1-weight)*below + weight*above
	}
	return below
}

// Interval holds a share of sorted values: it is the shortest, or leaves as many on each side.
func Interval(sorted []float64, mass float64, equalTailed bool) (low, high float64) {
	if equalTailed || len(sorted) == 0 {
		return Quantile(sorted, (1-mass)/2), Quantile(sorted, (1+mass)/2)
	}
	return shortest(sorted, mass)
}

// shortest estimates the shortest interval of the distribution. Which one is the very shortest in a sample is largely
// chance, and would make a band jagged, so it takes the middle of those that are within sampling error of it.
func shortest(sorted []float64, mass float64) (low, high float64) {
	n := len(sorted)
	inside := min(max(int(math.Round(mass*float64(n))), 1), n)
	lows, highs := sorted[:n-inside+1], sorted[inside-1:]
	least, first := math.Inf(1), 0
	for i, x := range lows {
		if width := highs[i] - x; width < least {
			least, first = width, i
		}
	}
	limit := least * (1 + 1/math.Sqrt(float64(n)))
	var weights, places float64
	for i, x := range lows {
		if weight := limit - (highs[i] - x); weight > 0 {
			weights, places = weights+weight, places+weight*float64(i)
		}
	}
	// If the draws have two separate modes, the middle interval can be too wide.
	if middle := places / weights; middle >= 0 && highs[int(middle+0.5)]-lows[int(middle+0.5)] <= limit {
		first = int(middle + 0.5)
	}
	return lows[first], highs[first]
}
