package estimate

import (
	"dsgo/internal/infer"
	"dsgo/priors"
)

// Result is all that an estimation found, as plain data. A figure that does
// not exist, such as a posterior mean under maximum likelihood, is NaN.
type Result struct {
	Setup      Setup
	Parameters []Parameter
	Modes      []Mode // the distinct modes, highest first

	// MaximumLikelihood is set when the file gives no priors. There are then no
	// chains, and every band is a line: its values at the estimate.
	MaximumLikelihood bool

	// Point is set by [Smooth], where nothing is estimated: it says in words which values Modes holds.
	Point string

	Chains   []Chain // none when only the mode was sought
	Sampling Sampling
	// Converged needs every parameter to meet the targets, and no Doubts.
	Converged bool
	// Doubts are reasons to think that the draws miss a part of the posterior, however well the chains have mixed.
	Doubts      []Note
	Evaluations int64       // of the posterior: in the mode search, in warm-up and in sampling
	Rejections  []Rejection // most frequent first

	LogMarginalDensity MarginalDensity

	// Notes are what a reader should know before trusting the figures, most serious first.
	Notes []Note

	Analysis
}

// Setup describes the model and the data of an estimation.
type Setup struct {
	Model       string // the model file's name, without folder or extension
	Data        string // the data file's name, without its folder
	Variables   []Label
	Shocks      []Label
	Observables []Label
	Featured    []Label  // the variables that the estimation command lists, or else the observables
	Periods     []Period // the sample
	Version     string   // of dsgo

	Heteroskedastic bool // the shocks' variances change within the sample
}

// Parameter is what is known of one estimated parameter.
type Parameter struct {
	Label
	Prior *priors.Prior // nil under maximum likelihood

	Mode          float64
	StandardError float64 // from the curvature at the mode

	Mean, Median, SD float64
	Low, High        float64 // the shortest interval that holds 90% of the draws

	RHat, BulkESS, TailESS float64
	Lagging                bool // whether it falls short of the convergence targets
}

// MarginalDensity holds estimates of the log marginal density of the data.
type MarginalDensity struct {
	Laplace       float64 // from the curvature at the highest mode
	Harmonic      float64 // the modified harmonic mean of the draws
	HarmonicError float64 // its Monte Carlo standard error
	SMC           float64 // from the weights of sequential Monte Carlo
	SMCError      float64 // its standard error, from the differences between the groups
}

type (
	// Label names a variable, a shock or a parameter: Name, and LongName if the file gives one.
	Label = infer.Label

	// Period is a Date of the sample, and its Year on a time axis.
	Period = infer.Period

	// Mode is a local maximum of the posterior, or of the likelihood where there are no priors: At, LogPosterior and LogLikelihood.
	Mode = infer.Mode

	// Chain holds the Draws that one chain kept after warm-up, their LogPosterior, and its Acceptance rate.
	Chain = infer.Chain

	// Sampling says how the chains ran: Method, Seed, Steps and Thin, and under sequential Monte Carlo its Stages.
	Sampling = infer.Sampling

	// Rejection is the Count of proposals that had no likelihood for one Cause.
	Rejection = infer.Rejection

	// Note is a finding in plain words: a Message, its Details, and whether it is a Warning.
	Note = infer.Note
)
