package priors

import "math"

// Interval is a range whose ends may be infinite, with a smooth rising map
// from the real line onto it: a logistic curve between two finite ends, an
// exponential beside one, and the identity otherwise.
type Interval struct {
	Lower, Upper float64
}

// FromReal returns the point of the interval that x on the real line stands for.
func (in Interval) FromReal(x float64) float64 {
	switch hasLower, hasUpper := in.ends(); {
	case hasLower && hasUpper:
		// Measuring from the nearer end keeps the distance to it accurate.
		if x < 0 {
			return in.Lower + (in.Upper-in.Lower)/(1+math.Exp(-x))
		}
		return in.Upper - (in.Upper-in.Lower)/(1+math.Exp(x))
	case hasLower:
		return in.Lower + math.Exp(x)
	case hasUpper:
		return in.Upper - math.Exp(-x)
	}
	return x
}

// ToReal is the inverse of FromReal. It is infinite at the ends and NaN beyond them.
func (in Interval) ToReal(value float64) float64 {
	switch hasLower, hasUpper := in.ends(); {
	case hasLower && hasUpper:
		return math.Log(value-in.Lower) - math.Log(in.Upper-value)
	case hasLower:
		return math.Log(value - in.Lower)
	case hasUpper:
		return -math.Log(in.Upper - value)
	}
	return value
}

// LogJacobian returns the log of the derivative of FromReal at x. Adding it to a
// log density on the interval gives the log density of x.
func (in Interval) LogJacobian(x float64) float64 {
	switch hasLower, hasUpper := in.ends(); {
	case hasLower && hasUpper:
		e := math.Exp(-math.Abs(x))
		return math.Log((in.Upper-in.Lower)/square(1+e)) - math.Abs(x)
	case hasLower:
		return x
	case hasUpper:
		return -x
	}
	return 0
}

// Derivatives returns the derivatives of FromReal and of LogJacobian at x. If g is the derivative of a
// log density on the interval, that of the log density of x is g*fromReal + logJacobian.
func (in Interval) Derivatives(x float64) (fromReal, logJacobian float64) {
	switch hasLower, hasUpper := in.ends(); {
	case hasLower && hasUpper:
		e := math.Exp(-math.Abs(x))
		return (in.Upper - in.Lower) * e / square(1+e), -math.Tanh(x / 2)
	case hasLower:
		return math.Exp(x), 1
	case hasUpper:
		return math.Exp(-x), -1
	}
	return 1, 0
}

func (in Interval) ends() (hasLower, hasUpper bool) {
	return !math.IsInf(in.Lower, -1), !math.IsInf(in.Upper, 1)
}
