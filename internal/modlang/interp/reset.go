package interp

import (
	"math"

	"dsgo/model"
)

// Reset replaces the values of Options.Set for later runs, without building the model again. The names must be those that it was loaded with.
func (s *Script) Reset(settings []Setting) error {
	s.pins = nil
	return s.pin(settings)
}

// Settable gives the kind of a name that a Setting may have, and a function that reads its value from a calibration.
// The function is nil for any other name.
func (s *Script) Settable(name string) (Kind, func(*model.Calibration) float64) {
	t, found := s.find(name)
	if !found {
		return Structural, nil
	}
	return t.Kind, func(c *model.Calibration) float64 {
		covariance := c.ShockCovariance
		switch t.Kind {
		case Structural:
			return c.Parameters[t.Index]
		case ErrorDeviation, ErrorCorrelation:
			covariance = c.MeasurementCovariance
		}
		deviation := math.Sqrt(covariance.At(t.Index, t.Index))
		if t.Kind <= ErrorDeviation {
			return deviation
		} else if shared := covariance.At(t.Index, t.Other); shared != 0 {
			return shared / deviation / math.Sqrt(covariance.At(t.Other, t.Other))
		}
		return 0
	}
}
