// Package fisher measures what a model's observables can tell about its estimated parameters, without data.
//
// Only the solution's matrices are differentiated numerically, for they stay smooth where moments do not, as beside
// a unit root. The derivatives of the moments and of the spectrum follow from them exactly. Jacobians are kept as
// triangular factors and never squared, so a singular value of 1e-12 can be told from one of 1e-6.
package fisher
