package spec

// A RegimeSearch says how to find the periods in which occasionally binding constraints bind.
type RegimeSearch struct {
	CheckAhead int  // the periods after the last that binds, in which no constraint may bind again
	Retrench   bool // relax one period at a time
	Periodic   bool // where the guesses cycle, take the one that breaks its conditions least
}

// Piecewise asks for the filter that honours occasionally binding constraints.
type Piecewise struct {
	RegimeSearch

	// Inversion starts from the steady state for certain. With as many shocks as series, the data then reveal each period's shocks.
	Inversion bool
}
