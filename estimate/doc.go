// Package estimate takes a model, its priors and data to a posterior: the
// mode, converged chains, marginal densities, and bands for responses and
// smoothed shocks.
package estimate
