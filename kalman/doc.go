// Package kalman gives the exact Gaussian likelihood and the smoother of a linear state space:
//
//	x(t) = A x(t-1) + B e(t)                               e ~ N(0, Q)
//	y(t) = mean + trend (t-1) + C x(t-1) + D e(t) + u(t)   u ~ N(0, H)
//
// for t = 1, 2, ... Observations may be missing. A system written as y(t) = Z x(t) + u(t) has
// C = Z A and D = Z B; in the form above, x need hold only what the future depends on.
package kalman
