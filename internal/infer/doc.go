// Package infer holds what the steps of inference share: their plain result types, the reporting of progress, and
// seeded random numbers. Package estimate is their public front.
//
// The steps are the packages below it. likelihood takes parameters to a likelihood; stages runs an estimation, with
// priorcheck, fisher, modesearch and marginal; analysis, with fitcheck and multiplier, and forecast describe its draws.
package infer
