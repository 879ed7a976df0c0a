// Package filtering computes what package kalman offers, and the likelihood's gradient. The state space is
//
//	x(t) = A x(t-1) + B e(t)                               e ~ N(0, Q)
//	y(t) = mean + trend (t-1) + C x(t-1) + D e(t) + u(t)   u ~ N(0, H)
//
// The sample is cut into runs of periods in which the same series are observed. Each run takes the cheapest
// accurate method: doubling, the Chandrasekhar recursions, or one period at a time.
package filtering
