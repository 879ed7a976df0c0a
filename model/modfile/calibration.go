package modfile

import (
	"math"

	"dsgo/internal/modlang/interp"
	"dsgo/model"
)

// Calibration returns the values in force at the file's first stoch_simul, or at its end.
func (f *File) Calibration(steady SteadyFunc) (*model.Calibration, error) {
	var found *model.Calibration
	var passed *interp.Estimate
	err := f.runTo(steady, func(c interp.Command) interp.Command {
		found = c.Head().Calibration
		switch c := c.(type) {
		case *interp.Estimate:
			if !passOver(c) {
				passed = c
			}
		case *interp.StochSimul:
			if passed != nil {
				c.Notes = append(c.Notes, &model.Error{Pos: c.Pos, Message: "Dynare would use the results of the estimation at " + passed.Pos.String(),
					Details: []string{"these results are for the calibration, with starting values where it has none; dsgo run estimates first"}})
			}
			return c
		case *interp.End:
			c.Notes = append(c.Notes, f.script.IgnoredConstraints(c.Pos, "this result")...)
			return c
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return found, nil
}

// passOver stands in for an estimation, and reports whether the values then in force are those that Dynare would have.
// They are if it neither searches nor samples. Otherwise starting values only fill the gaps in the calibration.
func passOver(e *interp.Estimate) (exact bool) {
	if e.Err != nil {
		return false
	}
	exact = e.Sampling.ModeCompute == "0" && e.Sampling.Draws == 0 && !e.Sampling.AsksForSMC()
	setup, c := *e.Setup, e.Calibration
	setup.Parameters = nil
	var starts []float64
	for _, p := range e.Setup.Parameters {
		if exact || p.Kind == Structural && math.IsNaN(c.Parameters[p.Index]) ||
			p.Kind == ShockDeviation && !(c.ShockCovariance.At(p.Index, p.Index) > 0) {
			setup.Parameters, starts = append(setup.Parameters, p), append(starts, p.Start)
		}
	}
	setup.Apply(c, starts)
	return exact
}
