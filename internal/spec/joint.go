package spec

import "dsgo/model"

// A JointPrior is the part of the prior that depends on the model's solution, and so on all parameters at once.
// It multiplies the parameters' own priors, and the product is not rescaled.
type JointPrior struct {
	Responses, Moments []Restriction // the prior is zero unless all hold

	Relative bool    // responses are to a shock of 100 units, and not of one deviation
	HP       float64 // moments are those of the HP cycle, if this is positive
	Band     []int   // or those of the cycles between these two periods
	Grid     int     // the number of frequencies for either filter

	// Endogenous asks for the prior of Christiano, Trabandt and Walentin (2011) on the variances of the observables.
	Endogenous bool

	// LogFactor is the user's own term of the log prior, or nil. It is given a calibration at its steady state,
	// and may be called from several goroutines at once.
	LogFactor    func(*model.Calibration) (float64, error)
	LogFactorPos model.Pos
}

// A Restriction holds if its statistic lies strictly between Lower and Upper in at least one of the periods From to To.
type Restriction struct {
	Pos model.Pos

	// For a response, Other is the shock and period 1 is the impact. For a moment, Other is the second variable and the period is its lead:
	// the statistic is then a correlation, or the variance if both variables are the same and the period is 0.
	Variable, Other int
	From, To        int
	Lower, Upper    float64
}
