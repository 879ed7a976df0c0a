// Package fitcheck looks for signs that an estimated model does not describe its data, and puts each kind in one plain sentence.
//
// Each check looks at many series, so its threshold is that which a correct model passes in all of them 19 times in 20.
package fitcheck

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Finding is a sentence, with what it means and what to try.
type Finding struct {
	Message string
	Details []string
}

// A Series has a value for each period, or NaN.
type Series struct {
	Name   string
	Values []float64
}

// Fewest is the number of periods below which the tests' approximations mean little.
const Fewest = 20

// critical is the normal deviate for so many two-sided tests at once, by Bonferroni's rule.
func critical(tests int) float64 {
	return distuv.UnitNormal.Quantile(1 - 0.05/2/float64(max(tests, 1)))
}

// An instance is one thing that a check found, in words.
type instance struct {
	weight float64
	words  string
}

// instances are what one check finds.
type instances []instance

func (all *instances) add(weight float64, name, evidence string) {
	*all = append(*all, instance{math.Abs(weight), name + " (" + evidence + ")"})
}

// String lists the weightiest first.
func (all instances) String() string {
	const most = 10
	slices.SortStableFunc(all, func(a, b instance) int { return cmp.Compare(b.weight, a.weight) })
	var words []string
	for _, x := range all[:min(len(all), most)] {
		words = append(words, x.words)
	}
	if len(all) > most {
		words = append(words, fmt.Sprintf("%d more", len(all)-most))
	}
	return strings.Join(words, ", ")
}

// finding is the sentence that lists the instances, if there are any.
func (all instances) finding(lead string, details ...string) []Finding {
	if len(all) == 0 {
		return nil
	}
	return []Finding{{lead + ": " + all.String() + ".", details}}
}

func twoPlaces(x float64) string { return fmt.Sprintf("%.2f", x) }

func present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// Deviation is the standard deviation of the values that are present.
func Deviation(values []float64) float64 {
	if values = present(values); len(values) < 2 {
		return math.NaN()
	}
	return stat.StdDev(values, nil)
}

// Mean is that of the values that are present.
func Mean(values []float64) float64 { return stat.Mean(present(values), nil) }

// Correlation is that of x with y as it was lag periods before, over the n periods that have both.
func Correlation(x, y []float64, lag int) (r float64, n int) {
	var now, before []float64
	for t := lag; t < len(x); t++ {
		if !math.IsNaN(x[t] + y[t-lag]) {
			now, before = append(now, x[t]), append(before, y[t-lag])
		}
	}
	if len(now) < 3 {
		return math.NaN(), len(now)
	}
	return stat.Correlation(now, before, nil), len(now)
}

// Detrended takes a least-squares line out of a series.
func Detrended(values []float64) []float64 {
	var times []float64
	for t, x := range values {
		if !math.IsNaN(x) {
			times = append(times, float64(t))
		}
	}
	level, slope := stat.LinearRegression(times, present(values), nil, false)
	rest := make([]float64, len(values))
	for t, x := range values {
		rest[t] = x - level - slope*float64(t)
	}
	return rest
}

// excess says by how many standard errors a correlation over n periods differs from the expected one, on Fisher's scale.
func excess(r, expected float64, n int) float64 {
	if n < Fewest {
		return 0
	}
	fisher := func(r float64) float64 { return math.Atanh(min(max(r, -0.99), 0.99)) }
	return (fisher(r) - fisher(expected)) * math.Sqrt(float64(n-3))
}
