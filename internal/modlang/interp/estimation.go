package interp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/files/text"
	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/internal/spec"
	"dsgo/model"
	"dsgo/priors"
)

// A Sample says which data an estimation uses, and how it is filtered.
type Sample struct {
	DataFile, Sheet, Range string // as written
	FirstObs               int    // from 1
	Observations           int    // presample included; 0 for all
	FirstDate, LastDate    string // such as "1990Q1", where the file gives dates
	Origin                 string // set_time: the date of the first row of a file that has no dates
	Presample              int
	LikInit                int // from 1 to 5
	Prefilter, LogData     bool
	Diffuse                bool // the same as LikInit 3
}

// Solving holds the options for a first-order solution.
type Solving struct {
	Loglinear   bool
	QZCriterium float64 // 0 for the default
	Tolerance   float64 // steady(tolf=...); 0 for the default
	Unchecked   bool    // nocheck: the values of steady_state_model need not solve the model
}

func (o Solving) copyTo(c *model.Calibration) {
	c.Loglinear, c.StabilityLimit, c.UncheckedSteadyState = o.Loglinear, o.QZCriterium, o.Unchecked
	c.SteadyTolerance = o.Tolerance
}

// An Estimation is what a file sets up for its estimation command.
type Estimation struct {
	Pos         model.Pos
	Calibration *model.Calibration // the values in force, in which an estimated parameter may be NaN
	Parameters  []Estimated        // in Dynare's order
	Observables []int              // variables
	Trends      []expr.Node        // the slope of each observable, in the model's graph; nil without observation_trends
	Variables   []int              // the command's list
	Saved       [][]float64        // each observable's data, if the file's own MATLAB saves DataFile; else nil
	Sample
	Solving
	PriorTrunc float64
	Reporting  Reporting

	// Correlations that shocks blocks give with corr, and else zero. When a deviation is estimated these stay fixed,
	// whereas for other pairs it is the covariance that does.
	ShockCorrelations, ErrorCorrelations *mat.SymDense

	joint         spec.JointPrior
	piecewise     *spec.Piecewise
	initialStates []spec.InitialState
	volatilities  []spec.Volatility
}

// Spec is the part of the set-up that the likelihood needs. It serves dsgo's own packages; its type is internal and may change.
func (e *Estimation) Spec() *spec.Estimation {
	return &spec.Estimation{Pos: e.Pos, Calibration: e.Calibration, Parameters: e.Parameters, Observables: e.Observables, Trends: e.Trends,
		Presample: e.Presample, LikInit: e.LikInit, Prefilter: e.Prefilter, PriorTrunc: e.PriorTrunc, Joint: e.joint,
		InitialStates:     e.initialStates,
		ShockCorrelations: e.ShockCorrelations, ErrorCorrelations: e.ErrorCorrelations, Piecewise: e.piecewise, Volatilities: e.volatilities}
}

// Apply writes values of the estimated parameters into a calibration.
func (e *Estimation) Apply(c *model.Calibration, values []float64) { e.Spec().Apply(c, values) }

// InForce reads the estimated parameters from a calibration, the reverse of Apply. One that has no value there is at its start.
func (e *Estimation) InForce(c *model.Calibration) []float64 { return e.Spec().InForce(c) }

func (r *runner) estimate(pos model.Pos, names []syntax.Name, optionsErr error) *Estimate {
	e := &Estimate{Step: r.step(pos, "estimation"), Sampling: r.sampling(), Horizons: r.settings.Moments.Horizons,
		Lags: r.settings.Moments.Lags}
	var shocksErr error
	e.Responses, shocksErr = r.responses()
	switch e.Err = cmp.Or(optionsErr, shocksErr); {
	case e.Err != nil:
	case pos.Line > 0 && r.settings.order > 1:
		e.Err = diag.New(pos, fmt.Sprintf("estimation at order %d is refused: dsgo has no particle filter", r.settings.order), "write order=1")
	case e.Sampling.Forecast > 0 && !(e.Sampling.ForecastMass > 0 && e.Sampling.ForecastMass < 1):
		e.Err = diag.New(pos, "conf_sig and mh_conf_sig are shares between 0 and 1, such as 0.9")
	default:
		if e.Setup, e.Err = r.observedSetup(&e.Step, names); e.Err == nil {
			e.Sampling = e.Setup.Reporting.Sampling
		}
	}
	return e
}

// observedSetup is setup for a command that needs data.
func (r *runner) observedSetup(step *Step, names []syntax.Name) (*Estimation, error) {
	if r.Observables == nil {
		return nil, diag.New(step.Pos, "the file has no varobs, so nothing is observed", "list the variables that the data hold: varobs y pi r;")
	}
	return r.setup(step, names)
}

// setup gathers the estimation set-up in force. Its warnings go to the step.
func (r *runner) setup(step *Step, names []syntax.Name) (e *Estimation, err error) {
	given := (&model.Calibration{ShockCovariance: r.shockCorrelation, MeasurementCovariance: r.errorCorrelation}).Clone()
	e = &Estimation{Pos: step.Pos, Calibration: r.values.Clone(), Observables: r.Observables, Solving: r.settings.Solving,
		PriorTrunc: r.settings.priorTrunc, ShockCorrelations: given.ShockCovariance, ErrorCorrelations: given.MeasurementCovariance}
	if e.Sample, err = r.sample(step); err != nil {
		return nil, err
	}
	e.Unchecked, e.Reporting = e.Unchecked || e.Diffuse, r.reporting(step.Keyword)
	e.copyTo(e.Calibration)
	if e.Variables, err = r.indices(names, resolve.Variable); err != nil {
		return nil, err
	}
	e.Saved = r.savedData(step, e.DataFile)
	if r.slopes != nil {
		e.Trends = make([]expr.Node, len(e.Observables))
		for _, line := range r.slopes.Lines {
			if i := slices.Index(e.Observables, r.Symbols[line.Names[0].Text].Index); i >= 0 {
				e.Trends[i] = r.Formulas[line.Value]
			}
		}
	}
	estimated := map[target]bool{}
	for _, row := range r.estimated {
		if row.fault != nil {
			return nil, row.fault
		}
		e.Parameters, estimated[row.target()] = append(e.Parameters, row.Estimated), true
	}
	slices.SortStableFunc(e.Parameters, func(a, b Estimated) int { return cmp.Compare(a.Kind, b.Kind) })
	if err := cmp.Or(r.ready(step.Pos, estimated, r.sigmaFault(estimated)), r.checkEstimated(e, step)); err != nil {
		return nil, err
	}
	if e.piecewise, err = r.piecewiseFilter(step, e.LikInit); err != nil {
		return nil, err
	}
	if e.initialStates, err = r.filterStates(); err != nil {
		return nil, err
	}
	if e.volatilities, err = r.volatilitiesInForce(step, estimated); err != nil {
		return nil, err
	}
	formulas := slices.Clone(e.Trends)
	for _, v := range e.volatilities {
		if v.Follows {
			formulas = append(formulas, v.Formula)
		}
	}
	for _, state := range e.initialStates {
		formulas = append(formulas, state.Value)
	}
	for _, formula := range formulas {
		for _, leaf := range r.Model.Compiled().Graph.Leaves(formula, expr.Param) {
			_, set := r.SetInSteady[leaf.Index]
			if math.IsNaN(r.values.Parameters[leaf.Index]) && !set && !estimated[target{Kind: Structural, Index: leaf.Index}] {
				return nil, r.neverGiven(r.FirstUse[leaf.Index], step.Pos, []string{r.Model.Parameters[leaf.Index].Name})
			}
		}
	}
	r.warnFrozen(e, estimated, step)
	if err := r.findStarts(e, step); err != nil {
		return nil, err
	}
	if step.Keyword != "calib_smoother" && step.Keyword != "shock_decomposition" { // smoothing at a given point involves no prior
		e.joint, err = r.jointPrior(e)
	}
	return e, err
}

// filterStates finds the state that each line of filter_initial_state stands for.
func (r *runner) filterStates() (states []spec.InitialState, err error) {
	if r.initialStates == nil {
		return nil, nil
	}
	system := r.Model.Compiled()
	for _, line := range r.initialStates.Lines {
		symbol, err := r.Symbols.Need(line.Names[0], resolve.Variable, resolve.Shock)
		if err != nil {
			return nil, err
		}
		meaning, state := expr.Term{Op: expr.Endo, Index: symbol.Index, Lag: line.Period}, symbol.Index
		if symbol.Kind == resolve.Shock {
			meaning.Op = expr.Exo
		}
		if symbol.Kind == resolve.Shock || line.Period != 0 {
			state = slices.IndexFunc(system.Auxiliary, func(n expr.Node) bool { return system.Graph.Term(n) == meaning })
			if state >= 0 {
				state += system.Declared
			}
		}
		if state < 0 || line.Period > 0 || !system.HasLag[state] {
			return nil, diag.New(line.Pos, fmt.Sprintf("%s(%d) is not a state of the model", symbol.Name, line.Period),
				"filter_initial_state takes x(0) if the equations have x(-1), x(-1) if they have x(-2), and so on")
		}
		states = append(states, spec.InitialState{Variable: state, Value: r.Formulas[line.Value]})
	}
	return states, nil
}

// A keptLength records an estimation without nobs. Dynare leaves the length of its sample in force for later commands.
type keptLength struct {
	pos      model.Pos
	file     string
	firstObs int
}

// sampleOptions gives the data file and its window, from the command data if that names the file.
func (r *runner) sampleOptions(step *Step) dataset {
	o := &r.settings
	own := dataset{o.Sample.DataFile, o.firstObs, o.lastObs, o.nobs}
	given := func(d dataset) bool { return d.firstObs.isSet() || d.lastObs.isSet() || d.nobs.isSet() }
	if own.file != "" || o.dataset.file == "" {
		if given(o.dataset) {
			step.Notes = append(step.Notes, diag.New(step.Pos, "with the option datafile, the sample that the command data gives has no effect"))
		}
		return own
	}
	if given(own) {
		step.Notes = append(step.Notes, diag.New(step.Pos, "as in Dynare, the command data gives the sample, and first_obs and nobs do not",
			"give them to data, as in: data(file='obs.csv', first_obs=1990Q1, nobs=80);"))
	}
	return o.dataset
}

func (r *runner) noteKeptLength(step *Step, s Sample) {
	switch kept := r.settings.keptLength; {
	case s.Observations > 0 || r.settings.Sample.DataFile == "":
	case kept == nil && step.Keyword == "estimation":
		r.settings.keptLength = &keptLength{step.Pos, s.DataFile, s.FirstObs}
	case kept != nil && (kept.file != s.DataFile || kept.firstObs != s.FirstObs):
		step.Notes = append(step.Notes, diag.New(step.Pos, "dsgo reads these data to their end",
			"Dynare would take as many periods as the estimation at "+kept.pos.String()+" had; give nobs to have both agree"))
	}
}

func (r *runner) sample(step *Step) (Sample, error) {
	o := &r.settings
	s := o.Sample
	first := func(name string, p period, otherwise int) int {
		if len(p.numbers) > 1 {
			step.Notes = append(step.Notes, diag.New(step.Pos, name+" asks for an estimation on each of several samples; dsgo uses the first"))
		}
		return append(slices.Clip(p.numbers), otherwise)[0]
	}
	d := r.sampleOptions(step)
	s.FirstObs, s.Observations = first("first_obs", d.firstObs, 1), first("nobs", d.nobs, 0)
	s.DataFile, s.FirstDate, s.LastDate = d.file, d.firstObs.date, d.lastObs.date
	last := first("last_obs", d.lastObs, 0)
	if last > 0 && s.Observations == 0 {
		s.Observations = last - s.FirstObs + 1
	}
	s.Diffuse = s.Diffuse || s.LikInit == 3 || o.kalmanAlgo == 3 || o.kalmanAlgo == 4
	r.noteKeptLength(step, s)
	switch fault := cmp.Or(o.dataFault, o.filterFault, o.filterRefusal(s.LikInit)); {
	case fault != nil:
		return s, fault
	case s.FirstObs < 1 || last > 0 && (last < s.FirstObs || s.FirstDate != "") || d.nobs.date != "":
		return s, diag.New(step.Pos, "first_obs, last_obs and nobs give no sample", "periods count from 1, and nobs is a number")
	case s.Diffuse && s.LikInit == 2:
		return s, diag.New(step.Pos, "the diffuse filter and lik_init=2 ask for different starts of the filter", "keep one of them")
	case s.LikInit < 1 || s.LikInit > 5:
		return s, diag.New(step.Pos, fmt.Sprintf("lik_init=%d is no start of the filter: they are numbered from 1 to 5", s.LikInit))
	case slices.ContainsFunc(o.stepsAhead, func(steps int) bool { return steps < 1 || steps > 1000 }):
		return s, diag.New(step.Pos, "the steps of filter_step_ahead must be from 1 to 1000")
	case o.priorTrunc >= 0.5:
		return s, diag.New(step.Pos, "prior_trunc must be below 0.5")
	case s.Diffuse:
		s.LikInit = 3
	}
	return s, nil
}

func (r *runner) checkEstimated(e *Estimation, step *Step) error {
	for _, p := range e.Parameters {
		if at, set := r.SetInSteady[p.Index]; set && p.Kind == Structural {
			return diag.New(at, "steady_state_model overwrites "+p.Name+", which is estimated", "it is estimated at "+p.Pos.String(),
				"take it out of one of the two")
		}
		switch first := e.Parameters[0]; {
		case (p.Prior == nil) != (first.Prior == nil):
			return diag.New(p.Pos, "of "+first.Name+" and "+p.Name+", only one has a prior",
				"give a prior to every estimated parameter, or to none for maximum likelihood")
		case p.Lower >= p.Upper:
			return diag.New(p.Pos, fmt.Sprintf("the lower bound of %s, %g, is not below its upper bound, %g", p.Name, p.Lower, p.Upper))
		case p.Prior != nil && differsWhenShifted(p.Prior):
			step.Notes = append(step.Notes, diag.New(p.Pos, "the prior of "+p.Name+" is shifted, and has the mean and deviation that are written",
				"Dynare 5.3 does not keep them for this shape, so its log prior differs"))
		case p.Prior != nil && p.Prior.Warning() != "":
			step.Notes = append(step.Notes, diag.New(p.Pos, "the prior of "+p.Name+": "+p.Prior.Warning()))
		}
	}
	return nil
}

func differsWhenShifted(p *priors.Prior) bool {
	lower, _ := p.Support()
	return lower != 0 && p.Shape().Info().ShiftDiffers
}

// warnFrozen names what was computed once from a parameter that is about to move.
func (r *runner) warnFrozen(e *Estimation, estimated map[target]bool, step *Step) {
	moving := func(given assignment) []string {
		return slices.DeleteFunc(slices.Clone(given.origins), func(name string) bool {
			return !estimated[target{Kind: Structural, Index: r.Symbols[name].Index}]
		})
	}
	for _, i := range r.needed {
		name, from := r.Model.Parameters[i].Name, moving(r.assigned[i])
		if len(from) > 0 && !estimated[target{Kind: Structural, Index: i}] {
			remedy := fmt.Sprintf("take it out of parameters and write in the model block: # %s = ...;", name)
			if name == syntax.Discount {
				remedy = fmt.Sprintf("write in steady_state_model: %s = ...;", name)
			}
			step.Notes = append(step.Notes, diag.New(r.assigned[i].pos,
				fmt.Sprintf("%s is computed once from %s, and stays at %.6g while that is estimated", name, text.List(from),
					e.Calibration.Parameters[i]),
				"to make it follow, "+remedy))
		}
	}
	for i, shock := range r.Model.Shocks {
		t := target{Kind: ShockDeviation, Index: i}
		if from := moving(r.moments[t].assignment); len(from) > 0 && !estimated[t] {
			step.Notes = append(step.Notes, diag.New(r.moments[t].pos,
				fmt.Sprintf("the deviation of %s is computed once from %s, and stays as it is while that is estimated", shock.Name, text.List(from)),
				"estimate stderr "+shock.Name+", or scale the shock in the model block"))
		}
	}
}
