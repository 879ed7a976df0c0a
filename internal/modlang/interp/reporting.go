package interp

import (
	"cmp"

	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
)

// Reporting is what a file says about the analysis of a set-up.
type Reporting struct {
	Responses  Responses // Horizon and Relative count only under bayesian_irf
	Sampling   Sampling
	Horizons   []int // conditional_variance_decomposition
	StepsAhead []int // filter_step_ahead
	Simulated  []int // the variables that the last stoch_simul lists
	Groupings  []Grouping

	// Calibrated marks a calib_smoother, which takes the values in force and not the starting values.
	Calibrated bool
}

// A Grouping is a shock_groups block.
type Grouping struct {
	Name   string
	Groups []Group
}

// AsksForSMC reports whether the method is one of Dynare's two that temper a population from the prior.
func (s Sampling) AsksForSMC() bool { return s.Method == "hssmc" || s.Method == "dsmh" }

func (r *runner) sampling() Sampling {
	o := r.settings.Sampling
	if o.ForecastMass = o.Mass; o.Draws == 0 && !o.AsksForSMC() || len(r.estimated) == 0 || r.estimated[0].Prior == nil {
		o.ForecastMass = r.settings.forecastMass
	}
	return o
}

func (r *runner) reporting(keyword string) Reporting {
	responses, _ := r.responses() // the command that gave a wrong name reports it
	o := &r.settings
	return Reporting{responses, r.sampling(), o.Moments.Horizons, o.stepsAhead, o.simulated, r.groupings(), keyword == "calib_smoother" &&
		o.parameterSet != "prior_mean"}
}

// groupings looks through the whole file, since shock_groups usually follows estimation.
func (r *runner) groupings() (all []Grouping) {
	for _, statement := range r.statements {
		block, ok := statement.(*syntax.Groups)
		if !ok {
			continue
		}
		g := Grouping{Name: "default"}
		if option := block.Option("name"); option != nil {
			g.Name = cmp.Or(option.Text, g.Name)
		}
		for _, group := range block.Groups {
			shocks, _ := r.indices(group.Shocks, resolve.Shock) // running the block reports a wrong name
			g.Groups = append(g.Groups, Group{group.Label, shocks})
		}
		all = append(all, g)
	}
	return all
}
