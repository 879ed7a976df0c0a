// Package likelihood is the one way from estimated parameters to a state space, a likelihood and a posterior density.
//
// A [Mapping] needs no data: its [Solver] takes parameters to the steady state, the first-order solution and the state space.
// A [Posterior] adds data and the priors' bounds, and its [Evaluator] adds the Kalman filter and smoother to a Solver.
// Mappings and posteriors never change, so goroutines may share them. Solvers and evaluators are one goroutine's workspace.
//
// A parameter vector, theta, is in the model's own units and in the order of the set-up's Parameters.
package likelihood
