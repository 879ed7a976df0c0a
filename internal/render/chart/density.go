package chart

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Histogram counts values in so many equal bins from low to high. Values outside are left out.
func Histogram(label string, values []float64, low, high float64, bins int) Bars {
	width := (high - low) / float64(bins)
	at, counts := make([]float64, bins), make([]float64, bins)
	for i := range at {
		at[i] = low + (float64(i)+0.5)*width
	}
	for _, v := range values {
		if v >= low && v <= high && width > 0 {
			counts[min(int((v-low)/width), bins-1)]++
		}
	}
	return Bars{At: at, Series: []Series{{Label: label, Values: counts}}, Width: 0.92 * width}
}

// A Density is a Gaussian kernel estimate from draws.
type Density struct {
	Low, High float64 // where nearly all of it lies

	bandwidth    float64
	lower, upper float64   // of the support
	at, weight   []float64 // the draws, pooled with their close neighbours
}

// NewDensity estimates the density of draws from the support [lower, upper], whose ends may be infinite.
// Mass that would spill over an end is reflected, so a pile at a bound stays visible.
// Correlated draws are smoothed as their effective number asks; pass 0 for independent ones.
// It reports false if the draws do not vary.
func NewDensity(draws []float64, effective, lower, upper float64) (Density, bool) {
	sorted := bucketSorted(slices.DeleteFunc(slices.Clone(draws), func(x float64) bool { return !finite(x) }))
	n := len(sorted)
	if n < 2 || sorted[0] == sorted[n-1] {
		return Density{}, false
	}
	if !(effective >= 1 && effective < float64(n)) {
		effective = float64(n)
	}
	// Silverman's rule.
	spread := stat.StdDev(sorted, nil)
	if quartiles := (sorted[3*n/4] - sorted[n/4]) / 1.34; quartiles > 0 {
		spread = min(spread, quartiles)
	}
	d := Density{bandwidth: 0.9 * spread * math.Pow(effective, -0.2), lower: lower, upper: upper}
	d.Low, d.High = max(sorted[n/1000]-2*d.bandwidth, lower), min(sorted[n-1-n/1000]+2*d.bandwidth, upper)
	for from, to := 0, 1; from < n; from, to = to, to+1 {
		for to < n && sorted[to] < sorted[from]+d.bandwidth/4 {
			to++
		}
		d.at = append(d.at, floats.Sum(sorted[from:to])/float64(to-from))
		d.weight = append(d.weight, float64(to-from)/float64(n))
	}
	return d, d.bandwidth > 0 && finite(d.bandwidth)
}

// bucketSorted deals values into narrow ranges before it sorts each, which for draws is several times as fast as one sort.
func bucketSorted(values []float64) []float64 {
	if len(values) < 2 {
		return values
	}
	low, buckets := floats.Min(values), len(values)
	scale := float64(buckets-1) / (floats.Max(values) - low)
	if !finite(scale) {
		scale = 0
	}
	next := make([]int, buckets+1) // the place for each bucket's next value
	for _, x := range values {
		next[int((x-low)*scale)+1]++
	}
	for i := range buckets {
		next[i+1] += next[i]
	}
	sorted := make([]float64, len(values))
	for _, x := range values {
		i := int((x - low) * scale)
		sorted[next[i]] = x
		next[i]++
	}
	from := 0
	for _, to := range next {
		if to > from+1 {
			slices.Sort(sorted[from:to])
		}
		from = to
	}
	return sorted
}

// At evaluates the density.
func (d Density) At(x float64) float64 {
	if x < d.lower || x > d.upper {
		return 0
	}
	const reach = 6 // bandwidths
	sum := 0.0
	for _, image := range [...]float64{x, 2*d.lower - x, 2*d.upper - x} {
		first, _ := slices.BinarySearch(d.at, image-reach*d.bandwidth)
		for i := first; i < len(d.at) && d.at[i] < image+reach*d.bandwidth; i++ {
			z := (image - d.at[i]) / d.bandwidth
			sum += d.weight[i] * math.Exp(-z*z/2)
		}
	}
	return sum / (d.bandwidth * math.Sqrt(2*math.Pi))
}
