package sensitivity

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"dsgo/internal/infer/likelihood"
)

// A variant leaves out some data, or else widens the priors.
type variant struct {
	key, label string
	skip       *likelihood.Skip
}

func variantsOf(p *likelihood.Posterior) []variant {
	dates := p.Data.Dates()
	last := len(dates) - 1
	all := []variant{{key: "wider_priors", label: "wider priors"}}
	for i, name := range p.Data.Names() {
		if len(p.Data.Names()) > 1 { // without the only series the prior is left, and whatever the data taught would seem fragile
			all = append(all, variant{"without_" + name, "without " + name, &likelihood.Skip{Series: []int{i}, Last: last}})
		}
	}
	// A presample adds nothing to the likelihood, so the halves are those of the rest.
	middle := min(p.Presample+(len(dates)-p.Presample)/2, last)
	return append(all,
		variant{"first_half", fmt.Sprintf("first half, to %v", dates[max(middle-1, 0)]), &likelihood.Skip{First: middle, Last: last}},
		variant{"second_half", fmt.Sprintf("second half, from %v", dates[middle]), &likelihood.Skip{Last: middle - 1}})
}

func (v variant) posterior(p *likelihood.Posterior) (*likelihood.Posterior, error) {
	if v.skip == nil {
		return p.WithWiderPriors(), nil
	} else if p.Data.Len()-p.Presample < 2 {
		return nil, errors.New("the sample is too short to divide")
	}
	return without(p, *v.skip, p.Prefilter)
}

// without returns the posterior in which some values are unobserved. With centre, the series lose the means of what is left.
func without(p *likelihood.Posterior, skip likelihood.Skip, centre bool) (*likelihood.Posterior, error) {
	columns, removed := make([][]float64, len(p.Removed)), slices.Clone(p.Removed)
	for i, column := range p.Columns() {
		columns[i] = slices.Clone(column)
		likelihood.Skips{skip}.Blank(columns[i], i)
		if left := slices.DeleteFunc(slices.Clone(columns[i]), math.IsNaN); centre && len(left) > 0 {
			removed[i] = stat.Mean(left, nil)
		}
	}
	sample, err := likelihood.NewSample(p.Data.Dates(), p.Data.Names(), columns, removed, p.FirstObs)
	sample.Added = p.Added
	return p.With(sample), err
}
