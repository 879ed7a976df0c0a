// Package spec holds an estimation's set-up as plain data beside the model: which numbers are estimated under which
// priors, and which variables are observed. A model file produces it, and the likelihood needs nothing else of that file.
package spec

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/expr"
	"dsgo/model"
	"dsgo/priors"
)

// Kind tells what sort of number is estimated or set.
type Kind int

// The kinds. Estimated parameters are ordered by kind, with the structural ones last.
const (
	ShockDeviation Kind = iota
	ErrorDeviation      // of an observed variable's measurement error
	ShockCorrelation
	ErrorCorrelation
	Structural
)

// A Parameter is a number that is estimated: one line of estimated_params.
type Parameter struct {
	Name     string // "rho", "stderr_e" or "corr_a_b"
	LongName string
	Pos      model.Pos
	Kind     Kind

	// Index is that of the parameter, the shock or the observed variable, among all of its kind.
	// Other is the second of a correlation.
	Index, Other int

	Prior        *priors.Prior // nil under maximum likelihood
	Start        float64       // after estimated_params_init and mode_file
	Lower, Upper float64       // the user's bounds; infinite where there are none
}

// An Estimation says what is estimated, and from which variables. A vector of values is in the order of Parameters.
type Estimation struct {
	Pos         model.Pos
	Calibration *model.Calibration // the values in force, in which an estimated parameter may be NaN
	Parameters  []Parameter        // ordered by kind
	Observables []int              // variables
	Trends      []expr.Node        // the slope of each observable, in the model's graph; nil for none
	Presample   int                // the first periods, which are filtered but left out of the likelihood
	LikInit     int                // the filter's start, by Dynare's number
	Prefilter   bool               // the data's means are taken out
	PriorTrunc  float64            // the probability that is cut from each tail of a prior

	Joint         JointPrior
	InitialStates []InitialState // the means from which the filter starts, where they are not the steady state
	Volatilities  []Volatility   // where two hold for a shock in one period, the later counts
	Piecewise     *Piecewise     // nil for the linear filter

	// Correlations that stay fixed when a deviation is estimated, and zero for the pairs whose covariance does.
	ShockCorrelations, ErrorCorrelations *mat.SymDense
}

// An InitialState is a line of filter_initial_state.
type InitialState struct {
	Variable int       // a state, which may be auxiliary
	Value    expr.Node // in the model's graph, of the parameters and the steady state
}

// Start returns the starting values.
func (e *Estimation) Start() []float64 {
	values := make([]float64, len(e.Parameters))
	for i, p := range e.Parameters {
		values[i] = p.Start
	}
	return values
}

// LacksPriors reports whether the estimation is by maximum likelihood.
func (e *Estimation) LacksPriors() bool {
	return len(e.Parameters) == 0 || e.Parameters[0].Prior == nil
}

// Apply writes values of the estimated parameters into a calibration.
func (e *Estimation) Apply(c *model.Calibration, values []float64) {
	pick := func(kind Kind) (covariance, correlation *mat.SymDense) {
		if kind == ErrorDeviation || kind == ErrorCorrelation {
			return c.MeasurementCovariance, e.ErrorCorrelations
		}
		return c.ShockCovariance, e.ShockCorrelations
	}
	correlate := func(s *mat.SymDense, i, j int, x float64) { s.SetSym(i, j, x*math.Sqrt(s.At(i, i)*s.At(j, j))) }
	for k := range e.Parameters { // deviations come before correlations
		p := &e.Parameters[k]
		switch covariance, correlation := pick(p.Kind); p.Kind {
		case Structural:
			c.Parameters[p.Index] = values[k]
		case ShockDeviation, ErrorDeviation:
			covariance.SetSym(p.Index, p.Index, values[k]*values[k])
			upper := correlation.RawSymmetric()
			for j := range upper.N {
				if x := upper.Data[min(p.Index, j)*upper.Stride+max(p.Index, j)]; x != 0 {
					correlate(covariance, p.Index, j, x)
				}
			}
		default:
			correlate(covariance, p.Index, p.Other, values[k])
		}
	}
}

// InForce reads the estimated parameters from a calibration, the reverse of Apply. One that has no value there is at its start.
func (e *Estimation) InForce(c *model.Calibration) []float64 {
	values := make([]float64, len(e.Parameters))
	for k, p := range e.Parameters {
		covariance := c.ShockCovariance
		if p.Kind == ErrorDeviation || p.Kind == ErrorCorrelation {
			covariance = c.MeasurementCovariance
		}
		switch p.Kind {
		case Structural:
			values[k] = c.Parameters[p.Index]
		case ShockDeviation, ErrorDeviation:
			values[k] = math.Sqrt(covariance.At(p.Index, p.Index))
		default:
			values[k] = covariance.At(p.Index, p.Other) / math.Sqrt(covariance.At(p.Index, p.Index)*covariance.At(p.Other, p.Other))
		}
		if math.IsNaN(values[k]) {
			values[k] = p.Start
		}
	}
	return values
}
