// Package higherorder solves a model to second or third order around its steady state, and gives the solution's paths,
// moments and generalised responses.
//
//	solution, err := higherorder.Solve(m, calibration, 2)
//	solution.Mean(), solution.Dynamics(pruned).Simulate(...), solution.Responses(...)
//
// The decision rule is y(t) = g(z, σ). Its argument z = (x, u) holds the states of the period before and the current shocks, as
// deviations from the steady state, and σ scales the shocks to come. The states' rows of g are called h. A derivative is
// written as in g_zz or h_x.
//
// A symmetric tensor is held packed: one place for each a ≤ b ≤ c, in lexical order. docs/methods/higher-order.md has the equations.
package higherorder
