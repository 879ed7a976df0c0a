// Package solve finds a model's steady state and its first-order solution, checks both
// Blanchard-Kahn conditions, and gives impulse responses.
//
// FirstOrder does it once. A Solver does it again and again without allocating.
package solve
