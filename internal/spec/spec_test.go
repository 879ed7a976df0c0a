package spec

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"dsgo/model"
)

func TestApplyKeepsGivenCorrelationsAndInForceReadsItBack(t *testing.T) {
	c := &model.Calibration{Parameters: []float64{0, 0}, MeasurementCovariance: mat.NewSymDense(2, []float64{1, 0, 0, 4}),
		ShockCovariance: mat.NewSymDense(3, []float64{1, 0.5, 0.1, 0.5, 1, 0, 0.1, 0, 1})}
	e := Estimation{
		Parameters: []Parameter{{Kind: ShockDeviation}, {Kind: ErrorDeviation}, {Kind: ErrorCorrelation, Other: 1}, {Kind: Structural, Index: 1}},
		// The first pair of shocks was given as a correlation, and the second as a covariance.
		ShockCorrelations: mat.NewSymDense(3, []float64{0, 0.5, 0, 0.5, 0, 0, 0, 0, 0}), ErrorCorrelations: mat.NewSymDense(2, nil),
	}
	values := []float64{4, 3, -0.5, 7}
	e.Apply(c, values)
	shocks := c.ShockCovariance
	got := []float64{shocks.At(0, 0), shocks.At(0, 1), shocks.At(0, 2), c.MeasurementCovariance.At(0, 1), c.Parameters[1]}
	if want := []float64{16, 2, 0.1, -3, 7}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := e.InForce(c); !slices.Equal(got, values) {
		t.Errorf("read back %v, want %v", got, values)
	}
}
