package interp

import "dsgo/model"

// A Command is one of the pointer types in this file.
type Command interface{ Head() *Step }

// A Step is what all commands have.
type Step struct {
	Pos     model.Pos
	Keyword string

	// Calibration holds the values and solving options in force. It is the run's own: what a caller writes to it, such as a steady state or
	// estimated parameters, holds for the rest of the file. Clone it to keep it.
	Calibration *model.Calibration

	// Initial holds the values that were in force before endval. It is nil until that block.
	Initial *model.Calibration

	// Err says why the command cannot be carried out, in which case its other fields may be unset.
	// A caller that skips the command may pass over it.
	Err error

	// Notes are for a caller that carries the command out.
	Notes []*model.Error

	NoPrint, NoGraph bool

	// Results takes what the command leaves in oo_.
	Results *Results
}

// Head returns the step.
func (s *Step) Head() *Step { return s }

// Steady is the steady command. Later commands depend on it, so every caller calls its Solve.
type Steady struct {
	Step
	run *runner
}

// Resid asks for the static residuals at the values in force.
type Resid struct{ Step }

// Check asks for the eigenvalues.
type Check struct{ Step }

// Responses holds the options for impulse responses.
type Responses struct {
	Horizon   int   // irf
	Shocks    []int // irf_shocks; nil for all
	Relative  bool
	Threshold float64 // irf_plot_threshold

	Replications int // replic, for responses above first order
}

// Moments holds the options for moments. At most one filter is set.
type Moments struct {
	Lags                   int     // ar
	HP, OneSidedHP         float64 // the smoothing parameter, or 0
	Band                   []int   // the shortest and longest period of bandpass_filter
	Horizons               []int   // conditional_variance_decomposition
	Grid                   int     // filtered_theoretical_moments_grid
	Contemporaneous        bool
	NoCorrelations         bool
	NoDecomposition, Quiet bool // nodecomposition, nomoments
}

// Simulating holds the options for a stochastic simulation.
type Simulating struct {
	Periods, Drop, Replications int
	Seed                        uint64
}

// StochSimul is stoch_simul, or a command of optimal policy that includes it.
// Its options, as those of other commands, stay in force from earlier ones, as in Dynare.
type StochSimul struct {
	Step
	Responses   Responses
	Moments     Moments
	Simulating  Simulating
	Order       int // what the file asks for, or 1 if it declares the model linear
	Pruning     bool
	Variables   []int // nil for all
	History     *History
	Info        int         // a caller that fails to solve sets Dynare's code for the cause, which the file's MATLAB may test
	Rule        *SimpleRule // nil but for osr
	NoFunctions bool
}

// History is histval: row i is period -i, with a column for each variable or shock.
type History struct{ Variables, Shocks [][]float64 }

// Foresight is perfect_foresight_solver, its twin with expectation errors, or simul.
type Foresight struct {
	Step
	Scenario *model.Scenario
	solved   bool
}

// Plot is rplot.
type Plot struct {
	Step
	Variables, Shocks []int
}

// SaveData is datatomfile, which makes a data file of the last simulation.
type SaveData struct {
	Step
	Path      string // where Dynare would write it
	Variables []int  // nil for all
}

// Sampling holds what an estimation command asks for beyond its set-up.
type Sampling struct {
	ModeCompute                      string // "0" for no search
	Draws, Chains                    int    // mh_replic, mh_nblocks
	Drop, Mass                       float64
	BayesianIRF, Smoother, MomentsOf bool // the last is moments_varendo
	Forecast                         int
	LoadsChains                      bool // load_mh_file
	Filtered                         bool // filtered_vars

	Method       string  // posterior_sampling_method, such as "hssmc" or "dsmh"
	Particles    int     // of posterior_sampler_options; 0 if it is not given
	ForecastMass float64 // of the forecast's bands: conf_sig without draws, and mh_conf_sig with them
}

// Estimate is the estimation command.
type Estimate struct {
	Step
	Setup     *Estimation
	Sampling  Sampling
	Responses Responses
	Horizons  []int // conditional_variance_decomposition
	Lags      int   // ar
}

// Smooth is calib_smoother. Its set-up has parameters only if the file has estimated_params.
type Smooth struct {
	Step
	Setup        *Estimation
	ParameterSet string // such as "calibration" or "posterior_mean"; empty for Dynare's default
}

// A Group is a line of shock_groups.
type Group struct {
	Label  string
	Shocks []int
}

// Decompose is shock_decomposition.
type Decompose struct {
	Step
	Setup        *Estimation
	ParameterSet string
	Groups       []Group // nil unless use_shock_groups
}

// A Point is the value of a shock or variable in one period, counted from 1.
type Point struct {
	Index, Period int
	Value         float64
}

// Forecast is the forecast command.
type Forecast struct {
	Step
	Periods   int
	Mass      float64
	Variables []int
	History   *History
	Known     []Point // the announced values of varexo_det
}

// ConditionalForecast is conditional_forecast.
type ConditionalForecast struct {
	Step
	Periods, Replications int
	Mass                  float64
	ParameterSet          string
	Setup                 *Estimation // nil under parameter_set=calibration
	Controlled            []int       // shocks
	Paths                 []Point     // of variables
	History               *History
}

// Identify is the identification command.
type Identify struct {
	Step
	Setup            *Estimation
	ParameterSet     string
	Lags, PriorDraws int
	Periods          int // the length of the sample if there are no data; 0 if it is not given
}

// Unsupported is a command that dsgo does not carry out, and on which nothing later depends. Its Err is set.
type Unsupported struct{ Step }

// End comes after the file's last statement.
type End struct {
	Step
	run *runner
}

// Estimation returns the set-up that an estimation command would have here.
func (e *End) Estimation() *Estimate { return e.run.estimate(e.Pos, nil, nil) }

// Setup is Estimation's set-up even without varobs, or nil if nothing is observed or estimated. Its warnings go to e.Notes.
func (e *End) Setup() (*Estimation, error) {
	if e.run.Observables == nil && len(e.run.estimated) == 0 {
		return nil, nil
	}
	return e.run.setup(&e.Step, nil)
}
