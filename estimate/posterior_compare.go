package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/files/text"
	"dsgo/internal/infer"
)

// SameData returns nil if two posteriors' marginal densities are those of the same observations, so that their
// ratio is a Bayes factor, and otherwise says how they differ. The observables' names and order do not count.
func SameData(a, b *Posterior) error {
	first, second := a.Data.Dates(), b.Data.Dates()
	if len(first) != len(second) || first[0].Frequency() == second[0].Frequency() && first[0].Frequency() != "undated" &&
		first[0] != second[0] {
		return fmt.Errorf("one sample runs from %v to %v, the other from %v to %v",
			first[0], first[len(first)-1], second[0], second[len(second)-1])
	}
	if a.setup.Presample != b.setup.Presample {
		return fmt.Errorf("one has presample=%d, the other presample=%d", a.setup.Presample, b.setup.Presample)
	}
	if lone := unmatched(a, b); lone != nil {
		cause := ""
		if a.setup.Prefilter != b.setup.Prefilter {
			cause = ", as only one takes out the means"
		} else if a.setup.Loglinear != b.setup.Loglinear {
			cause = ", as only one takes logs"
		}
		return fmt.Errorf("the values of %s are not in both%s", text.List(lone), cause)
	}
	if x, y := len(a.core.Trending()), len(b.core.Trending()); x != y && a.setup.Presample < max(x, y) {
		return fmt.Errorf("unit roots move %d observables in one and %d in the other, "+
			"and a diffuse start gives the first observations no proper density: set presample=%d in both", x, y, max(x, y))
	}
	return nil
}

// unmatched names the series that have no twin in the other posterior.
func unmatched(a, b *Posterior) (lone []string) {
	alike := func(x, y float64) bool {
		return math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= 1e-12*max(math.Abs(x), 1)
	}
	left := infer.UpTo(len(b.setup.Observables))
	for i, name := range a.Data.Names() {
		series := mat.Col(nil, i, a.core.Observed)
		if k := slices.IndexFunc(left, func(j int) bool { return slices.EqualFunc(series, mat.Col(nil, j, b.core.Observed), alike) }); k >= 0 {
			left = slices.Delete(left, k, k+1)
		} else {
			lone = append(lone, name)
		}
	}
	for _, j := range left {
		if name := b.Data.Names()[j]; !slices.Contains(lone, name) {
			lone = append(lone, name)
		}
	}
	return lone
}
