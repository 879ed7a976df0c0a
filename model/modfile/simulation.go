package modfile

import (
	"math"

	"dsgo/internal/modlang/script"
	"dsgo/model"
)

// A Simulation is what is in force at a file's first stoch_simul, or at its end if it has none.
type Simulation struct {
	Pos         model.Pos
	Calibration *model.Calibration
	Loglinear   bool    // the file asks for results in logs
	QZCriterium float64 // 0 for the default
	Unchecked   bool    // nocheck: the values of steady_state_model need not solve the model
}

// Simulation runs the file up to its first stoch_simul, or to its end.
func (f *File) Simulation(steady SteadyFunc) (*Simulation, error) {
	var found *Simulation
	var passed *script.Estimate
	keep := func(step *script.Step, o script.Solving) {
		found = &Simulation{step.Pos, step.Calibration, o.Loglinear, o.QZCriterium, o.Unchecked}
	}
	err := f.runTo(steady, func(c script.Command) script.Command {
		switch c := c.(type) {
		case *script.Estimate:
			if !passOver(c) {
				passed = c
			}
		case *script.StochSimul:
			if keep(&c.Step, c.Solving); passed != nil {
				c.Notes = append(c.Notes, &model.Error{Pos: c.Pos, Message: "Dynare would use the results of the estimation at " + passed.Pos.String(),
					Details: []string{"these results are for the calibration, with starting values where it has none; dsgo run estimates first"}})
			}
			return c
		case *script.End:
			keep(&c.Step, c.Solving)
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
func passOver(e *script.Estimate) (exact bool) {
	if e.Err != nil {
		return false
	}
	exact = e.Sampling.ModeCompute == "0" && e.Sampling.Draws == 0
	setup, c := *e.Setup, e.Calibration
	setup.Parameters = nil
	var starts []float64
	for _, p := range e.Setup.Parameters {
		if exact || p.Kind == Structural && math.IsNaN(c.Parameters[p.Index]) || p.Kind == ShockDeviation && !(c.ShockCovariance.At(p.Index, p.Index) > 0) {
			setup.Parameters, starts = append(setup.Parameters, p), append(starts, p.Start)
		}
	}
	setup.Apply(c, starts)
	return exact
}

// Calibration returns the values in force at the file's first stoch_simul, or at its end.
func (f *File) Calibration(steady SteadyFunc) (*model.Calibration, error) {
	s, err := f.Simulation(steady)
	if err != nil {
		return nil, err
	}
	c := s.Calibration
	c.Loglinear, c.StabilityLimit, c.UncheckedSteadyState = s.Loglinear, s.QZCriterium, s.Unchecked
	return c, nil
}
