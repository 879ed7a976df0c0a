package kalman

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/filtering"
)

// A Filter is one goroutine's workspace for one data set. What it returns depends on its
// arguments alone.
type Filter struct {
	// Presample is the number of first periods that are filtered but left out of the likelihood.
	Presample int

	filter *filtering.Filter
}

// NewFilter returns a filter for systems of the given size. The data have a row for each period
// and a column for each series, with NaN where an observation is missing.
func NewFilter(states, shocks int, data mat.Matrix) *Filter {
	return &Filter{filter: filtering.NewFilter(states, shocks, data)}
}

// LogLikelihood is the log density of the data after the presample, given the presample.
// It allocates nothing; a *SingularError that it returns lasts until the next call.
func (f *Filter) LogLikelihood(s *System) (float64, error) {
	f.filter.Presample = f.Presample
	return f.filter.LogLikelihood((*filtering.System)(s))
}

// Last returns the distribution of the last period's states given all the data, from which a forecast starts.
// The covariance leaves out any diffuse direction that the data do not reveal.
func (f *Filter) Last(s *System) (mean []float64, covariance *mat.SymDense, err error) {
	return f.filter.Last((*filtering.System)(s))
}

// Smoothed holds a system's unobserved parts, with a row for each period.
type Smoothed struct {
	Initial []float64  // x(0); zero after a Predicted start
	States  *mat.Dense // x
	Shocks  *mat.Dense // e
	Errors  *mat.Dense // u
	Signals *mat.Dense // C x(t-1) + D e(t): the series less mean, trend and error, also where missing

	// Innovations are the errors of predicting each observation from the earlier periods, over
	// their standard deviations. They are NaN where the series is missing, and in the periods of
	// a diffuse or predicted start.
	Innovations *mat.Dense
}

// Smooth returns the expectations given all the data, by the disturbance smoother.
func (f *Filter) Smooth(s *System) (*Smoothed, error) {
	smoothed, err := f.filter.Smooth((*filtering.System)(s))
	return (*Smoothed)(smoothed), err
}

// Draw returns one draw from the distribution given all the data, by the simulation smoother of
// Durbin and Koopman (2002). Its Innovations are nil.
func (f *Filter) Draw(s *System, random *rand.Rand) (*Smoothed, error) {
	draw, err := f.filter.Draw((*filtering.System)(s), random)
	return (*Smoothed)(draw), err
}
