package statespace

import "math"

// Units are those in which a solution's variables are reported: levels, or logs under loglinear.
type Units struct {
	Loglinear   bool
	SteadyState []float64 // in levels
}

// Scale is what a deviation in levels is divided by. An auxiliary variable that has no log stays in levels.
func (u Units) Scale(variable int) float64 {
	if u.Loglinear && u.SteadyState[variable] > 0 {
		return u.SteadyState[variable]
	}
	return 1
}

// Rest is the point that deviations are measured from: the steady state, or its log.
func (u Units) Rest(variable int) float64 {
	if u.Loglinear {
		return math.Log(u.SteadyState[variable])
	}
	return u.SteadyState[variable]
}
