package model

// A Scenario is a perfect-foresight problem. Its paths have a row for each of the periods
// 1-Before to Periods+After, and a column for each declared variable or shock.
type Scenario struct {
	Pos           Pos
	Periods       int
	Before, After int // at least the model's longest lag and lead, and at least one each
	Parameters    []float64

	// Variables holds the history before period 1, the terminal values after the last
	// period, and a first guess between them.
	Variables [][]float64
	Shocks    [][]float64

	// SteadyVariables and SteadyShocks are what STEADY_STATE() stands for.
	SteadyVariables, SteadyShocks []float64

	// Tolerance is for a model without leads, which Dynare solves period by period: a period keeps the values of
	// the one before if no residual is larger. With zero, every period is solved.
	Tolerance float64

	Complementarity bool // obey the equations' mcp tags
	Linear          bool // solve the model linearised at the steady state
}
