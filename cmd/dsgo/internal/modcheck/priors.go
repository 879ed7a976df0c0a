package modcheck

import (
	"fmt"

	"dsgo/internal/files/jsonout"
	"dsgo/model"
	"dsgo/model/modfile"
)

// A Prior is what a line of estimated_params comes to.
type Prior struct {
	Shape     string                         `json:"shape"`
	Mean      jsonout.Number                 `json:"mean"`
	SD        jsonout.Number                 `json:"sd"`
	Native    jsonout.Object[jsonout.Number] `json:"native"`
	Quantiles jsonout.Object[jsonout.Number] `json:"quantiles"`
	Lower     jsonout.Number                 `json:"lower"` // with Upper, what prior_trunc leaves
	Upper     jsonout.Number                 `json:"upper"`
	Start     jsonout.Number                 `json:"start"`

	words, note string
}

var quantiles = []float64{0.01, 0.05, 0.5, 0.95, 0.99}

func (c *checker) priors(setup *modfile.Estimation) {
	first := c.Priors == nil
	for _, e := range setup.Parameters {
		low, high := e.Lower, e.Upper
		if e.Prior != nil {
			p := describe(e, setup.PriorTrunc)
			if low, high = max(low, float64(p.Lower)), min(high, float64(p.Upper)); first {
				c.Priors.Add(e.Name, p)
			}
		}
		if low >= high {
			c.failed(topicPriors, &model.Error{Pos: e.Pos, Message: "the bounds of " + e.Name + " leave nothing of its prior"})
		} else if e.Start < low || e.Start > high {
			c.notes(Warning, topicPriors, []*model.Error{{Pos: e.Pos,
				Message: fmt.Sprintf("%s starts at %g, outside its range from %g to %g", e.Name, e.Start, low, high)}})
		}
	}
	if n := len(setup.Parameters); n > 0 && setup.Parameters[0].Prior == nil {
		c.add(Passed, topicPriors, "there are none, so "+count(n, "parameter")+" would be estimated by maximum likelihood")
	}
}

func describe(e modfile.Estimated, trunc float64) Prior {
	type number = jsonout.Number
	a, b := e.Prior.Native()
	info := e.Prior.Shape().Info()
	lower, upper := e.Prior.Bounds(trunc)
	p := Prior{Shape: info.Name, Mean: number(e.Prior.Mean()), SD: number(e.Prior.SD()), Lower: number(lower), Upper: number(upper),
		Native: jsonout.Numbers(info.Native[:], []float64{a, b}), Start: number(e.Start), words: e.Prior.String(), note: info.Note}
	for _, q := range quantiles {
		p.Quantiles.Add(fmt.Sprint(q), number(e.Prior.Quantile(q)))
	}
	return p
}
