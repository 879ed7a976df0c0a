package interp

import (
	"cmp"
	"math"

	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/model"
)

// Reporting is what a file says about the analysis of a set-up.
type Reporting struct {
	Responses Responses // Horizon and Relative count only under bayesian_irf
	Sampling  Sampling
	Horizons  []int // conditional_variance_decomposition
	Simulated []int // the variables that the last stoch_simul lists
	Groupings []Grouping

	// Calibrated marks a calib_smoother, which takes the values in force and not the starting values.
	Calibrated bool
}

// A Grouping is a shock_groups block.
type Grouping struct {
	Name   string
	Groups []Group
}

func (r *runner) reporting(keyword string) Reporting {
	responses, _ := r.responses() // the command that gave a wrong name reports it
	o := &r.settings
	return Reporting{responses, o.Sampling, o.Moments.Horizons, o.simulated, r.groupings(), keyword == "calib_smoother" &&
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

// InForce reads the estimated parameters from a calibration, the reverse of Apply. One that has no value there is at its start.
func (e *Estimation) InForce(c *model.Calibration) []float64 {
	values := make([]float64, len(e.Parameters))
	for k, p := range e.Parameters {
		covariance := c.ShockCovariance
		if p.Kind == ErrorDeviation || p.Kind == ErrorCorrelation {
			covariance = c.MeasurementCovariance
		}
		switch p.Kind {
		case Structural:
			values[k] = c.Parameters[p.Index]
		case ShockDeviation, ErrorDeviation:
			values[k] = math.Sqrt(covariance.At(p.Index, p.Index))
		default:
			values[k] = covariance.At(p.Index, p.Other) / math.Sqrt(covariance.At(p.Index, p.Index)*covariance.At(p.Other, p.Other))
		}
		if math.IsNaN(values[k]) {
			values[k] = p.Start
		}
	}
	return values
}
