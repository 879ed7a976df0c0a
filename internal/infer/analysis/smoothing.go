package analysis

import (
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/infer"
)

// SmoothedShock is a shock's history given all the data, over Setup.Periods.
// Its band holds the uncertainty of both the parameters and the states.
type SmoothedShock struct {
	Shock infer.Label
	infer.Band
}

// SmoothedVariable is a variable's history, in the units of likelihood.Smoothed and with the band of a SmoothedShock.
type SmoothedVariable struct {
	Variable infer.Label
	infer.Band
	Data []float64 // nil unless it is observed
}

func askSmoothing(s *study) error {
	out, periods := s.out, s.p.Data.Len()
	out.SmoothedShocks, out.SmoothedVariables = make([]SmoothedShock, len(s.varying)), make([]SmoothedVariable, len(s.variables))
	for k, shock := range s.varying {
		out.SmoothedShocks[k].Shock = s.shocks[shock]
		s.ask(&out.SmoothedShocks[k].Band, periods, func(d *draw, dst []float64) bool {
			history := d.history()
			if history != nil {
				mat.Col(dst, shock, history.Shocks)
			}
			return history != nil
		})
	}
	paths := shared(s, func(d *draw, _ [][]float64) [][]float64 {
		if history := d.history(); history != nil {
			return d.Variables(history)
		}
		return nil
	})
	for v, variable := range s.variables {
		out.SmoothedVariables[v].Variable = variable
		s.ask(&out.SmoothedVariables[v].Band, periods, func(d *draw, dst []float64) bool {
			return paths(d) != nil && copy(dst, paths(d)[v]) > 0
		})
	}
	for _, v := range s.p.Observables {
		column, err := s.p.Data.Column(s.variables[v].Name)
		if err != nil {
			return err
		}
		out.SmoothedVariables[v].Data = column
	}
	return nil
}
