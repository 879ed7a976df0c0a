package solve

import (
	"dsgo/internal/solver/steady"
	"dsgo/model"
)

// ErrNoSteadyState is the kind of the error that says why no steady state was found.
var ErrNoSteadyState = steady.ErrNotFound

// SteadyState replaces the guess in c.Variables by the steady state, at the values in c.Parameters and c.Shocks.
// A steady-state file or steady_state_model block is used and checked where the model has one, and may set parameters.
// Otherwise a guess that already solves the model is kept. After a failure c is unchanged.
func SteadyState(m *model.Model, c *model.Calibration) error {
	solver := steady.NewSolver(m)
	solver.Thorough, solver.Asked = true, c.SteadyTolerance
	if solver.Solve(c.Parameters, c.Shocks, c.Variables) != nil {
		return solver.Explain()
	}
	return nil
}
