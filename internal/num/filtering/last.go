package filtering

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Last returns the distribution of the last period's states given all the data, from which a forecast starts.
// The covariance leaves out any diffuse direction that the data do not reveal.
func (f *Filter) Last(s *System) (mean []float64, covariance *mat.SymDense, err error) {
	f.doubler.keepsLast = true
	defer func() { f.doubler.keepsLast = false }()
	if _, err := f.logLikelihood(s, byDoubling); err != nil {
		return nil, nil, err
	}
	f.restore(f.mean)
	f.restore(f.cov)
	f.stepper.previous.Transpose(f.cov)
	f.restore(f.stepper.previous)
	covariance = mat.NewSymDense(f.states, nil)
	for i := range f.states {
		for j, v := range f.stepper.previous.Row(i)[:i+1] {
			covariance.SetSym(j, i, v)
		}
	}
	return slices.Clone(f.mean.Row(0)), covariance, nil
}
