package spec

import (
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// A Volatility is a range of heteroskedastic_shocks: periods in which one shock has another standard deviation.
type Volatility struct {
	Pos      model.Pos
	Shock    int
	From, To Period // both included
	Scales   bool   // the value multiplies the usual deviation, and does not replace it

	Value   float64
	Follows bool      // the value is Formula's at each draw
	Formula expr.Node // in the model's graph, of the parameters
}

// A Period is a row of the data file, from 1. If it has a date, it is so many periods after that.
type Period struct {
	Date   string
	Number int
}

// IdentificationNotes tells that identification leaves out the volatilities, if there are any.
func IdentificationNotes(volatilities []Volatility) []*model.Error {
	if volatilities == nil {
		return nil
	}
	return []*model.Error{{Pos: volatilities[0].Pos,
		Message: "identification leaves out heteroskedastic_shocks, and takes the usual variances",
		Details: []string{"a parameter that only this block uses is listed as not identified, though its periods may identify it"}}}
}
