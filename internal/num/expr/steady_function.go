package expr

// A SteadyFunction is code of the user's that gives the steady state, and has no derivatives. The interface keeps the
// solvers apart from the language that the code is in.
type SteadyFunction interface {
	// NewEvaluator returns a workspace for one goroutine.
	NewEvaluator() SteadyEvaluator
	// Sets reports whether the function gives a parameter a value of its own, at the calibration.
	Sets(parameter int) bool
}

// A SteadyEvaluator evaluates a SteadyFunction.
type SteadyEvaluator interface {
	// Evaluate replaces the guess in variables by the function's finite values, and sets the parameters that it sets.
	// The result depends on the arguments alone. A failure changes nothing.
	Evaluate(parameters, variables, shocks []float64) bool
	// Unfollowed reports whether the last evaluation failed for want of a feature of the language, or at a limit.
	Unfollowed() bool
	// Explain says why the last evaluation failed or, if it did not, that its values do not solve the model.
	Explain() error
}
