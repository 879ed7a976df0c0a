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

	// TerminalSteady replaces the terminal values by the steady state at the terminal shocks.
	TerminalSteady bool

	Controls []Control

	// Surprises are in the order of their periods. Shocks and Controls then hold what is expected in period 1.
	Surprises []Surprise

	// ConstantLength solves for Periods periods after each surprise, and not only for those that are left.
	ConstantLength bool
}

// A Control fixes a variable in one period. A shock takes whatever value that needs.
type Control struct {
	Period, Variable, Shock int
	Value                   float64
}

// A Surprise is what everyone comes to expect in a period after the first, in place of the scenario's Shocks and Controls.
type Surprise struct {
	Period   int
	Shocks   [][]float64 // the rows before Period are not read
	Controls []Control
}
