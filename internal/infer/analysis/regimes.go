package analysis

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/infer"
	"dsgo/internal/num/linalg"
)

// Constraint is the smoothed history of an occasionally binding constraint, over Setup.Periods.
type Constraint struct {
	Name  string
	Binds []float64 // the share of the draws at which it binds
}

func askRegimes(s *study) error {
	if !s.p.Constrained() {
		return nil
	}
	constraints, periods := s.p.Model.Compiled().Constraints, s.p.Data.Len()
	unsettled := len(constraints) // the row that counts where the smoother's regimes are not those of its shocks
	s.averages = append(s.averages, average{unsettled + 1, periods, func(d *draw, sum *linalg.Matrix) bool {
		if d.expectedHistory() == nil {
			return false
		}
		for t, rule := range d.Piecewise().Chosen() {
			for k := range constraints {
				if rule.Regime.Binds(k) {
					sum.Row(k)[t]++
				}
			}
		}
		for _, t := range d.Piecewise().Unsettled() {
			sum.Row(unsettled)[t]++
		}
		return true
	}, func(mean *linalg.Matrix) {
		for k, c := range constraints {
			s.out.Constraints = append(s.out.Constraints, Constraint{c.Name, mean.Row(k)[:periods:periods]})
		}
		if worst := floats.MaxIdx(mean.Row(unsettled)); mean.At(unsettled, worst) > 0.5 {
			s.out.Checks = append(s.out.Checks, infer.Note{
				Message: fmt.Sprintf("In %v the smoothed shocks lead to other regimes than those that the smoother took.", s.p.Data.Dates()[worst]),
				Details: []string{"the data lie between two regimes there, so the smoothed path may cross a bound, or leave it a period early"}})
		}
	}})
	return nil
}

// addConstraints gives the constraints what the shocks and the initial state leave unexplained, since their parts are those of the
// unconstrained model.
func (d *Decomposition) addConstraints() {
	rest := floats.SubTo(make([]float64, len(d.Deviation)), d.Deviation, d.Initial)
	for _, part := range d.Shocks {
		floats.Sub(rest, part.Path)
	}
	d.Shocks = append(d.Shocks, Contribution{infer.Label{Name: "constraints"}, rest})
}
