package estimate

import "dsgo/priors"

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

	Chains      []Chain // none when only the mode was sought
	Sampling    Sampling
	Converged   bool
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
}

// Label names a variable, a shock or a parameter. LongName is empty if the file gives none.
type Label struct {
	Name, LongName string
}

// Period is a date of the sample.
type Period struct {
	Date string  // "2000Q1", or "1", "2", ... for data without dates
	Year float64 // its place on a time axis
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

// Mode is a local maximum of the posterior, or of the likelihood where there are no priors.
type Mode struct {
	At            []float64 // in the order of Result.Parameters
	LogPosterior  float64   // log likelihood plus log prior
	LogLikelihood float64
}

// Chain holds the draws that one chain kept after warm-up.
type Chain struct {
	Draws        [][]float64 // [draw][parameter]
	LogPosterior []float64   // at each draw
	Acceptance   float64     // the share of proposals accepted
}

// Sampling says how the chains ran.
type Sampling struct {
	Method string // in words
	Seed   uint64
	Steps  int // of each chain, after warm-up
	Thin   int // Chain.Draws keeps one step in this many
}

// Rejection counts the proposals that had no likelihood for one reason.
type Rejection struct {
	Cause string
	Count int64
}

// MarginalDensity holds estimates of the log marginal density of the data.
type MarginalDensity struct {
	Laplace       float64 // from the curvature at the highest mode
	Harmonic      float64 // the modified harmonic mean of the draws
	HarmonicError float64 // its Monte Carlo standard error
}

// Note is a finding in plain words.
type Note struct {
	Warning bool     // whether it casts doubt on the results
	Message string   // one sentence
	Details []string // the evidence, and what to do
}
