package interp

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/modlang/catalog"
	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/syntax"
	"dsgo/model"
)

// settings are Dynare's options_: once a command has set one, it holds for later commands.
type settings struct {
	Solving
	Responses  Responses
	Moments    Moments
	Simulating Simulating
	Sampling   Sampling
	Sample     Sample

	order                         int
	pruning, firstOrderOnly       bool
	simulated                     []int // the last stoch_simul's variables
	responseShocks                []syntax.Name
	noFunctions, noPrint, noGraph bool
	homotopyMode, homotopySteps   int
	complementarity, linearised   bool
	firstObs, lastObs, nobs       period
	solveAlgo, stackSolveAlgo     int
	kalmanAlgo                    int
	priorTrunc, pathTolerance     float64
	blockwise                     bool // the model has the option block or bytecode
	modeFile, parameterSet        string

	occbin                   occbinSettings
	solverPeriods, pathOrder int // of extended_path

	endvalSteady, constantLength  bool
	firstSimulated, lastSimulated syntax.Period
	bandpass                      bool
	passband, stepsAhead          []int
	forecastMass                  float64
	endogenousPrior               bool
	heteroskedastic               bool
	useCalibration                bool
	dataset                       dataset
	keptLength                    *keptLength

	refusedFields          []refusedField
	dataFault, filterFault error // these matter only to commands that filter data
}

// A dataset is what the command data has set. It is kept apart from the options of estimation, and wins over them.
type dataset struct {
	file                    string
	firstObs, lastObs, nobs period
}

// moments gives the options for moments, with the band only if its filter is on.
func (s *settings) moments() Moments {
	m := s.Moments
	if s.bandpass {
		m.Band = s.passband
	}
	return m
}

// A period is a number or a date. Several numbers ask for one estimation each.
type period struct {
	numbers []int
	date    string
}

func (p period) isSet() bool { return p.numbers != nil || p.date != "" }

func defaults() settings {
	return settings{
		Responses:  Responses{Horizon: 40, Threshold: 1e-10, Replications: 50},
		Moments:    Moments{Lags: 5, Grid: 512},
		Simulating: Simulating{Drop: 100, Replications: 1},
		Sampling:   Sampling{ModeCompute: "4", Draws: 20000, Chains: 2, Drop: 0.5, Mass: 0.9, Method: "random_walk_metropolis_hastings"},
		Sample:     Sample{LikInit: 1},
		order:      1, homotopySteps: 10, priorTrunc: 1e-10, pathTolerance: 1e-5, passband: []int{6, 32}, forecastMass: 0.9,
		occbin: occbinDefaults(), solverPeriods: 200,
	}
}

// A binding says where an option's value goes. One field is set, or none for an option that is read elsewhere.
// A list may come with a flag, which the option turns on.
type binding struct {
	flag    *bool
	integer *int
	number  *float64
	text    *string
	list    *[]int
	names   *[]syntax.Name
	period  *period
}

func (s *settings) bind(name string) binding {
	if b := s.occbin.bind(name); b != (binding{}) {
		return b
	}
	return map[string]binding{
		"loglinear": {flag: &s.Loglinear}, "qz_criterium": {number: &s.QZCriterium}, "nocheck": {flag: &s.Unchecked},
		"solve_tolf": {number: &s.Tolerance}, "tolf": {number: &s.pathTolerance},
		"order": {integer: &s.order}, "irf": {integer: &s.Responses.Horizon}, "irf_shocks": {names: &s.responseShocks},
		"relative_irf": {flag: &s.Responses.Relative}, "irf_plot_threshold": {number: &s.Responses.Threshold},
		"ar": {integer: &s.Moments.Lags}, "hp_filter": {number: &s.Moments.HP}, "one_sided_hp_filter": {number: &s.Moments.OneSidedHP},
		"bandpass.indicator": {flag: &s.bandpass}, "bandpass.passband": {list: &s.passband},
		"bandpass_filter": {flag: &s.bandpass, list: &s.passband}, "conditional_variance_decomposition": {list: &s.Moments.Horizons},
		"contemporaneous_correlation": {flag: &s.Moments.Contemporaneous}, "nocorr": {flag: &s.Moments.NoCorrelations},
		"nodecomposition": {flag: &s.Moments.NoDecomposition}, "nomoments": {flag: &s.Moments.Quiet},
		"filtered_theoretical_moments_grid": {integer: &s.Moments.Grid}, "hp_ngrid": {integer: &s.Moments.Grid},
		"nofunctions": {flag: &s.noFunctions}, "noprint": {flag: &s.noPrint}, "nograph": {flag: &s.noGraph},
		"periods": {integer: &s.Simulating.Periods}, "drop": {integer: &s.Simulating.Drop},
		"simul_replic": {integer: &s.Simulating.Replications}, "replic": {integer: &s.Responses.Replications},
		"pruning":       {flag: &s.pruning},
		"homotopy_mode": {integer: &s.homotopyMode}, "homotopy_steps": {integer: &s.homotopySteps},
		"solver_periods": {integer: &s.solverPeriods}, "ep.stochastic.order": {integer: &s.pathOrder},
		"lmmcp": {flag: &s.complementarity}, "linear_approximation": {flag: &s.linearised},
		"solve_algo": {integer: &s.solveAlgo}, "stack_solve_algo": {integer: &s.stackSolveAlgo},
		"datafile": {text: &s.Sample.DataFile}, "xls_sheet": {text: &s.Sample.Sheet},
		"xls_range": {text: &s.Sample.Range}, "first_obs": {period: &s.firstObs}, "last_obs": {period: &s.lastObs}, "nobs": {period: &s.nobs},
		"presample": {integer: &s.Sample.Presample}, "lik_init": {integer: &s.Sample.LikInit}, "kalman_algo": {integer: &s.kalmanAlgo},
		"prefilter": {flag: &s.Sample.Prefilter}, "logdata": {flag: &s.Sample.LogData}, "diffuse_filter": {flag: &s.Sample.Diffuse},
		"prior_trunc": {number: &s.priorTrunc}, "mode_file": {text: &s.modeFile}, "parameter_set": {text: &s.parameterSet},
		"mode_compute": {text: &s.Sampling.ModeCompute}, "mh_replic": {integer: &s.Sampling.Draws}, "mh_nblocks": {integer: &s.Sampling.Chains},
		"mh_drop": {number: &s.Sampling.Drop}, "mh_conf_sig": {number: &s.Sampling.Mass}, "bayesian_irf": {flag: &s.Sampling.BayesianIRF},
		"smoother": {flag: &s.Sampling.Smoother}, "moments_varendo": {flag: &s.Sampling.MomentsOf}, "forecast": {integer: &s.Sampling.Forecast},
		"filtered_vars": {flag: &s.Sampling.Filtered}, "filter_step_ahead": {list: &s.stepsAhead},
		"endval_steady": {flag: &s.endvalSteady}, "constant_simulation_length": {flag: &s.constantLength},
		"conf_sig": {number: &s.forecastMass}, "endogenous_prior": {flag: &s.endogenousPrior},
		"heteroskedastic_filter":         {flag: &s.heteroskedastic},
		"use_calibration_initialization": {flag: &s.useCalibration}, "dataset.file": {text: &s.dataset.file},
		"dataset.first_obs": {period: &s.dataset.firstObs}, "dataset.last_obs": {period: &s.dataset.lastObs},
		"dataset.nobs":              {period: &s.dataset.nobs},
		"posterior_sampling_method": {text: &s.Sampling.Method}, "particles": {integer: &s.Sampling.Particles},
	}[name]
}

// readOptions takes in the options of a command or block. It returns the first fault, having read all the others.
func (r *runner) readOptions(head syntax.Head, bind func(string) binding) (err error) {
	known := catalog.Find(head.Keyword).Options
	for _, option := range head.Options {
		switch status, listed := known.Status(option.Name); {
		case !listed:
			err = cmp.Or(err, r.unknownOption(head.Keyword, option, known))
		case status == catalog.Ignored:
			r.keepIgnored(option)
			r.settings.noPrint = r.settings.noPrint && option.Name != "print"
			stays := option.Name == "nograph" && !strings.HasSuffix(head.Keyword, "decomposition") // those have a flag of their own
			r.settings.noGraph = stays || r.settings.noGraph && option.Name != "graph"
		case status != catalog.Supported:
			err = cmp.Or(err, refuseOption(option.Pos, option.Name))
		case bind != nil:
			r.machine.Spend(100)
			err = cmp.Or(err, bind(option.Name).read(option))
		}
	}
	return err
}

func refuseOption(pos model.Pos, name string) error {
	return diag.New(pos, "the option "+name+" is refused: it changes the results, and dsgo does not support it",
		"take the option out, or run this file in Dynare")
}

// unknownOption lets an option pass with a note, unless it looks like a slip for one that counts.
func (r *runner) unknownOption(keyword string, option syntax.Option, known catalog.Options) error {
	message := keyword + " has no option " + text.Shorten(option.Name, 60)
	if near := diag.Suggest(option.Name, strings.Fields(known.Supported+" "+known.Refused)); near != nil {
		return diag.New(option.Pos, message, near...)
	}
	r.Note(diag.New(option.Pos, message+" that dsgo knows; it is ignored"))
	return nil
}

const maxInteger = 1e9

func (b binding) read(option syntax.Option) error {
	numbers := numbersOf(option.Tokens)
	switch {
	case b.text != nil && option.Text != "":
		*b.text = option.Text
	case b.names != nil:
		*b.names = nil
		for _, token := range option.Tokens {
			if token.Kind == syntax.Word {
				*b.names = append(*b.names, syntax.Name{At: option.At, Text: token.Text})
			}
		}
	case b.period != nil && len(option.Tokens) == 1 && (option.Tokens[0].Kind == syntax.Date || option.Tokens[0].Kind == syntax.String):
		*b.period = period{date: option.Text}
	case b.flag != nil && (option.Text == "" || option.Text == "true" || option.Text == "false"):
		*b.flag = option.Text != "false"
	case b.flag != nil && b.list != nil:
		*b.flag = true
		return binding{list: b.list}.read(option)
	case b == binding{}:
	case numbers == nil || !b.set(numbers):
		return diag.New(option.Pos, fmt.Sprintf("the option %s needs %s", option.Name, b.wants()))
	}
	return nil
}

func (b binding) wants() string {
	switch {
	case b.flag != nil:
		return "no value, or 0 or 1"
	case b.number != nil:
		return "a number that is not negative"
	case b.text != nil:
		return "a name"
	}
	return "a whole number that is not negative"
}

// set stores numbers, and reports whether they suit the option.
func (b binding) set(numbers []float64) bool {
	integers, whole := make([]int, len(numbers)), true
	for i, x := range numbers {
		whole = whole && x >= 0 && x <= maxInteger && x == math.Trunc(x)
		integers[i] = int(x)
	}
	switch single := len(numbers) == 1; {
	case single && b.number != nil && numbers[0] >= 0:
		*b.number = numbers[0]
	case !whole:
		return false
	case single && b.flag != nil:
		*b.flag = integers[0] != 0
	case single && b.integer != nil:
		*b.integer = integers[0]
	case single && b.text != nil:
		*b.text = fmt.Sprint(integers[0])
	case b.list != nil:
		*b.list = append([]int(nil), integers...) // nil if there are none
	case b.period != nil:
		*b.period = period{numbers: integers}
	default:
		return false
	}
	return true
}

// readParticles takes the number of particles from the pairs of names and values in posterior_sampler_options.
func (s *settings) readParticles(option *syntax.Option) error {
	for i := 0; option != nil && i+2 < len(option.Tokens); i++ {
		if name := option.Tokens[i]; name.Kind == syntax.String && (name.Text == "particles" || name.Text == "nparticles") {
			return s.bind("particles").read(syntax.Option{At: option.At, Name: name.Text, Tokens: option.Tokens[i+2 : i+3]})
		}
	}
	return nil
}

// numbersOf reads a number, or a list such as [1 4 8:12]. It gives nil for anything else.
func numbersOf(tokens []syntax.Token) (numbers []float64) {
	for i, token := range tokens {
		switch {
		case token.Kind == syntax.Numeral && len(numbers) > 0 && tokens[i-1].Text == ":":
			for x := numbers[len(numbers)-1] + 1; x <= token.Number(); x++ {
				if numbers = append(numbers, x); len(numbers) > 100_000 {
					return nil
				}
			}
		case token.Kind == syntax.Numeral:
			numbers = append(numbers, token.Number())
		case token.Kind != syntax.Mark || !strings.Contains("[],:+", token.Text):
			return nil
		}
	}
	return numbers
}
