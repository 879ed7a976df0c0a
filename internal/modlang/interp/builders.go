package interp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
)

// builders make the commands that go to the visitor.
var builders map[string]func(*runner, *syntax.Command) Command

func init() {
	builders = map[string]func(*runner, *syntax.Command) Command{
		"steady": (*runner).steady, "resid": (*runner).resid, "check": (*runner).check, "stoch_simul": (*runner).stochSimul,
		"simul": (*runner).foresight, "perfect_foresight_solver": (*runner).foresight, "rplot": (*runner).plot,
		"perfect_foresight_with_expectation_errors_solver": (*runner).foresight,
		"ramsey_policy": (*runner).optimalPolicy, "discretionary_policy": (*runner).optimalPolicy, "osr": (*runner).osr,
		"evaluate_planner_objective": (*runner).welfare, "model_comparison": (*runner).comparison,
		"estimation": (*runner).estimation, "calib_smoother": (*runner).smooth, "shock_decomposition": (*runner).decompose,
		"occbin_solver": (*runner).piecewise, "occbin_graph": (*runner).piecewisePlot, "occbin_write_regimes": (*runner).regimes,
		"extended_path": (*runner).extendedPath,
		"forecast":      (*runner).forecast, "conditional_forecast": (*runner).conditionalForecast, "identification": (*runner).identify,
	}
}

func isAuxiliary(name string) bool { return strings.HasPrefix(name, "AUX_") }

func (r *runner) resid(c *syntax.Command) Command {
	resid := &Resid{r.step(c.Pos, c.Keyword)}
	if resid.Err = r.readyAtRest(c.Pos, nil); resid.Err == nil {
		block := r.steadyBlockValues() // Dynare keeps the parameters, and only looks at the variables
		copy(r.values.Parameters, block.Parameters)
		resid.Calibration = r.values.Clone()
		resid.Calibration.Variables = block.Variables
	}
	return resid
}

func (r *runner) check(c *syntax.Command) Command {
	check := &Check{Step: r.step(c.Pos, c.Keyword)}
	check.Err = cmp.Or(r.readOptions(c.Head, r.settings.bind), r.ready(c.Pos, nil, nil))
	return check
}

func (r *runner) stochSimul(c *syntax.Command) Command {
	r.settings.order = 2 // Dynare sets it afresh for each stoch_simul
	r.settings.firstOrderOnly = r.settings.firstOrderOnly || c.Option("linear") != nil
	optionsErr := r.readOptions(c.Head, r.settings.bind)
	variables, listErr := r.indices(c.Names, resolve.Variable)
	responses, shocksErr := r.responses()
	r.settings.simulated, r.endedInPath = variables, false
	o := r.settings
	s := &StochSimul{Step: r.step(c.Pos, c.Keyword), Responses: responses, Moments: o.moments(), Simulating: o.Simulating,
		Order: o.order, Pruning: o.pruning, Variables: variables, History: r.history, NoFunctions: o.noFunctions}
	s.Err = cmp.Or(optionsErr, listErr, shocksErr, r.ready(c.Pos, nil, r.sigmaFault(nil)))
	if r.Model.Linear || o.firstOrderOnly || r.Model.Compiled().UnderDiscretion() {
		s.Order = 1
	} else if o.Loglinear && s.Order > 1 {
		s.Notes = append(s.Notes, diag.New(c.Pos, fmt.Sprint("loglinear works at first order only, so dsgo does not take order ", s.Order),
			"write order=1; for a higher order, leave out loglinear and write the model in the logs"))
		s.Order, r.settings.order = 1, 1
	}
	return s
}

func (r *runner) responses() (responses Responses, err error) {
	responses = r.settings.Responses
	responses.Shocks, err = r.indices(r.settings.responseShocks, resolve.Shock)
	return responses, err
}

func (r *runner) plot(c *syntax.Command) Command {
	p := &Plot{Step: r.step(c.Pos, c.Keyword)}
	for _, name := range c.Names {
		if symbol, err := r.Symbols.Need(name, resolve.Variable, resolve.Shock); err != nil {
			p.Err = err
		} else if symbol.Kind == resolve.Variable {
			p.Variables = append(p.Variables, symbol.Index)
		} else {
			p.Shocks = append(p.Shocks, symbol.Index)
		}
	}
	return p
}

func (r *runner) estimation(c *syntax.Command) Command {
	r.settings.order = 1
	r.settings.Sampling.LoadsChains = c.Option("load_mh_file") != nil
	optionsErr := cmp.Or(r.readOptions(c.Head, r.settings.bind), r.settings.readParticles(c.Option("posterior_sampler_options")))
	return r.estimate(c.Pos, c.Names, optionsErr)
}

func (r *runner) smooth(c *syntax.Command) Command {
	s := &Smooth{Step: r.step(c.Pos, c.Keyword)}
	r.settings.parameterSet, r.settings.Sampling.Smoother = "calibration", true // both stay in force, as in Dynare
	if s.Err = r.readOptions(c.Head, r.settings.bind); s.Err == nil {
		s.Setup, s.Err = r.observedSetup(&s.Step, c.Names)
	}
	s.ParameterSet = r.settings.parameterSet
	return s
}

func (r *runner) decompose(c *syntax.Command) Command {
	d := &Decompose{Step: r.step(c.Pos, c.Keyword)}
	if d.Err = r.readOptions(c.Head, r.settings.bind); d.Err == nil {
		d.Setup, d.Err = r.observedSetup(&d.Step, c.Names)
	}
	d.ParameterSet = r.settings.parameterSet
	if use := c.Option("use_shock_groups"); use != nil {
		if d.Groups = r.groups[cmp.Or(use.Text, "default")]; d.Groups == nil {
			d.Err = diag.New(use.Pos, "no shock_groups block before this is named "+cmp.Or(use.Text, "default"))
		}
	}
	return d
}

func (r *runner) shockGroups(block *syntax.Groups) error {
	name := "default"
	if option := block.Option("name"); option != nil {
		name = option.Text
	}
	r.groups[name] = nil
	for _, group := range block.Groups {
		shocks, err := r.indices(group.Shocks, resolve.Shock)
		if err != nil {
			return err
		}
		r.groups[name] = append(r.groups[name], Group{group.Label, shocks})
	}
	return nil
}

func (r *runner) forecast(c *syntax.Command) Command {
	optionsErr := r.readOptions(c.Head, r.settings.bind)
	f := &Forecast{Step: r.step(c.Pos, c.Keyword), Periods: cmp.Or(r.settings.Simulating.Periods, 5), Mass: r.settings.forecastMass,
		History: r.history}
	variables, listErr := r.indices(c.Names, resolve.Variable)
	f.Variables, f.Err = variables, cmp.Or(optionsErr, listErr, r.ready(c.Pos, nil, cmp.Or(r.sigmaFault(nil), r.unknownPath)))
	known, err := r.points(slices.DeleteFunc(slices.Clone(r.paths), func(p path) bool { return p.index < r.Stochastic || p.freed >= 0 }))
	f.Known, f.Err = known, cmp.Or(f.Err, err)
	if r.settings.order > 1 && !r.Model.Linear && len(r.Model.Shocks) > r.Stochastic {
		f.Notes = append(f.Notes, diag.New(c.Pos, "this forecast is of first order; with varexo_det, Dynare's has stoch_simul's order"))
	}
	return f
}

func (r *runner) conditionalForecast(c *syntax.Command) Command {
	f := &ConditionalForecast{Step: r.step(c.Pos, c.Keyword), Periods: 40, Replications: 5000, Mass: 0.8,
		Paths: r.conditions, History: r.history}
	var controlled []syntax.Name
	optionsErr := r.readOptions(c.Head, func(name string) binding {
		return map[string]binding{"periods": {integer: &f.Periods}, "replic": {integer: &f.Replications}, "conf_sig": {number: &f.Mass},
			"parameter_set": {text: &f.ParameterSet}, "controlled_varexo": {names: &controlled}}[name]
	})
	shocks, listErr := r.indices(controlled, resolve.Shock)
	f.Controlled, f.Err = shocks, cmp.Or(optionsErr, listErr, r.ready(c.Pos, nil, cmp.Or(r.sigmaFault(nil), r.unknownPath)))
	if f.Err == nil && (f.Paths == nil || f.Controlled == nil) {
		f.Err = diag.New(c.Pos, "conditional_forecast needs controlled_varexo, and a conditional_forecast_paths block before it")
	}
	if f.Err == nil && f.ParameterSet != "calibration" && (f.ParameterSet != "" || r.estimated != nil && r.Observables != nil) {
		f.Setup, f.Err = r.setup(&f.Step, nil)
	}
	return f
}

func (r *runner) identify(c *syntax.Command) Command {
	i := &Identify{Step: r.step(c.Pos, c.Keyword), Lags: 1, PriorDraws: 1}
	order, uniform := 1, false
	defer func(before settings) { r.settings = before }(r.settings) // its options do not stay in force
	i.Err = r.readOptions(c.Head, func(name string) binding {
		own := map[string]binding{"ar": {integer: &i.Lags}, "prior_mc": {integer: &i.PriorDraws}, "order": {integer: &order},
			"parameter_set": {text: &i.ParameterSet}, "periods": {integer: &i.Periods}, "prior_range": {flag: &uniform}}
		return cmp.Or(own[name], r.settings.bind(name))
	})
	if uniform && i.PriorDraws > 1 {
		i.Err = cmp.Or(i.Err, refuseOption(c.Option("prior_range").Pos, "prior_range"))
	}
	if order > 1 {
		i.Notes = append(i.Notes, diag.New(c.Pos, fmt.Sprintf("identification asks for order %d; dsgo gives first order", order)))
	}
	if i.Err == nil {
		i.Setup, i.Err = r.setup(&i.Step, nil)
	}
	return i
}

// useParameterSet puts in force the point of the prior at which a command works. As in Dynare, it stays in force
// afterwards. A point of the posterior is the caller's to write.
func (r *runner) useParameterSet(command Command) {
	step, set := command.Head(), ""
	switch c := command.(type) {
	case *Identify:
		if set = cmp.Or(c.ParameterSet, "prior_mean"); c.PriorDraws > 1 {
			set = "prior_mc"
		}
	case *Smooth:
		set = c.ParameterSet
	case *Decompose:
		set = c.ParameterSet
	case *ConditionalForecast:
		set = c.ParameterSet
	}
	if !strings.HasPrefix(set, "prior_") || r.estimated == nil {
		return
	}
	setup, err := r.setup(&Step{Pos: step.Pos}, nil)
	if set == "prior_mean" && err == nil && r.machine.Doubt == nil {
		var means []float64
		for _, p := range setup.Parameters {
			if _, overridden := r.overridden(p.Kind, targetOf(p).Index, targetOf(p).Other); p.Prior != nil && !overridden {
				p.Start = p.Prior.Mean()
			}
			means = append(means, p.Start)
		}
		setup.Apply(r.values, means)
		return
	}
	why := diag.New(step.Pos, "Dynare's "+step.Keyword+" leaves the estimated parameters at a point that dsgo does not know")
	for _, row := range r.estimated {
		if r.machine.Pos = step.Pos; row.fault == nil && row.Kind == Structural {
			r.set(slot{resolve.Parameter, row.Index}, nan, why)
		} else if row.fault == nil {
			r.noteMoment(row.target(), step.Pos, why)
		}
	}
}
