package interp

import (
	"cmp"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
)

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
			if _, pinned := r.pinned(p.Kind, p.target().Index, p.target().Other); p.Prior != nil && !pinned {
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
