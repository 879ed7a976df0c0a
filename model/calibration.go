package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Calibration holds the numbers that go with a Model, each in the order of declaration.
type Calibration struct {
	Parameters []float64 // NaN where no value was given
	Variables  []float64 // the guess for the steady state, and the steady state once it is solved
	Shocks     []float64 // the values at which the exogenous variables rest

	ShockCovariance       *mat.SymDense // empty in a model without shocks
	MeasurementCovariance *mat.SymDense // a row for each declared variable

	// What a file's options say of how to solve at these values.
	Loglinear            bool    // approximate in logs
	StabilityLimit       float64 // roots of smaller modulus are stable; zero means Dynare's 1.000001
	SteadyTolerance      float64 // a guess with no larger residual is the steady state; zero means Dynare's 6e-6
	UncheckedSteadyState bool    // take the steady-state block at its word
}

// NewCalibration returns a calibration with none of the declared parameters set, and all else zero.
func (m *Model) NewCalibration() *Calibration {
	c := &Calibration{
		Parameters:            slices.Repeat([]float64{math.NaN()}, len(m.Parameters)),
		Variables:             make([]float64, len(m.Variables)),
		Shocks:                make([]float64, len(m.Shocks)),
		ShockCovariance:       newCovariance(len(m.Shocks)),
		MeasurementCovariance: newCovariance(len(m.Variables)),
	}
	for _, constraint := range m.system.Constraints {
		c.Parameters[constraint.Switch] = 0
	}
	return c
}

// Clone returns a copy that shares nothing with c.
func (c *Calibration) Clone() *Calibration {
	d := *c
	d.Parameters, d.Variables, d.Shocks = slices.Clone(c.Parameters), slices.Clone(c.Variables), slices.Clone(c.Shocks)
	d.ShockCovariance, d.MeasurementCovariance = cloneCovariance(c.ShockCovariance), cloneCovariance(c.MeasurementCovariance)
	return &d
}

func newCovariance(n int) *mat.SymDense {
	if n == 0 {
		return &mat.SymDense{} // gonum makes no matrix of size zero
	}
	return mat.NewSymDense(n, nil)
}

func cloneCovariance(s *mat.SymDense) *mat.SymDense {
	c := newCovariance(s.SymmetricDim())
	c.CopySym(s)
	return c
}
