package analysis

import (
	"fmt"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/num/band"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
)

// VarianceShare is the fraction of a variable's forecast-error variance that a shock causes, at each of
// Analysis.Horizons and last without limit. Measurement error is left out. It is NaN where the
// variable does not move, and without limit also where it has a unit root.
type VarianceShare struct {
	Variable, Shock infer.Label
	Mean            []float64 // unlike the medians, these add up to one
	infer.Band
}

func askVarianceShares(s *study) error {
	horizons := s.choices.Horizons
	if slices.ContainsFunc(horizons, func(h int) bool { return h < 1 || h > mostPeriods }) {
		return fmt.Errorf("the horizons of a variance decomposition must be from 1 to %d", mostPeriods)
	}
	if len(horizons) == 0 {
		horizons = slices.DeleteFunc(slices.Clone(s.File.Reporting.Horizons), func(h int) bool { return h < 1 || h > 100*mostPeriods })
	}
	if len(horizons) == 0 {
		horizons = []int{1, 4, 8, 20, 40}
	}
	horizons = slices.Compact(slices.Sorted(slices.Values(horizons)))
	variables := s.decomposed(len(s.impulses) * (len(horizons) + 1) * 10)
	workspace := s.momentsOf(variables)
	shares := shared(s, func(d *draw, last []*linalg.Matrix) []*linalg.Matrix {
		w := workspace(d)
		if w == nil {
			return nil
		}
		all := append(last[:0], w.ForecastErrors(horizons)...)
		if s.Sampled() {
			all = append(all, w.RoughContributions(1e-7)) // the precision in which bands are kept
		} else {
			all = append(all, w.Contributions())
		}
		for _, m := range all {
			moments.Shares(m)
		}
		return all
	})
	s.out.Horizons = horizons
	for i, v := range variables {
		for _, shock := range s.impulses {
			s.few = append(s.few, question{size: len(horizons) + 1, fill: func(d *draw, dst []float64) bool {
				for h, m := range shares(d) {
					dst[h] = m.At(i, shock)
				}
				return shares(d) != nil
			}, done: func(b band.Bands) {
				s.out.VarianceShares = append(s.out.VarianceShares, VarianceShare{s.variables[v], s.shocks[shock], b.Mean, bandOf(b)})
			}})
		}
	}
	return nil
}

// momentsOf gives a workspace for some variables that is set to a draw, or nil if the draw has no moments.
func (s *study) momentsOf(variables []int) func(*draw) *moments.Workspace {
	return shared(s, func(d *draw, last *moments.Workspace) *moments.Workspace {
		if last == nil {
			last = moments.New(variables)
		}
		if last.Set(d.system) != nil {
			return nil
		}
		return last
	})
}
