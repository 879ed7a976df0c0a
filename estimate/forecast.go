package estimate

import (
	"context"

	"dsgo/internal/infer/forecast"
)

type (
	// A Forecast is the distribution of the future, given the uncertainty of parameters, states and shocks.
	Forecast = forecast.Forecast

	// A ForecastPath is one variable's or shock's band in a Forecast.
	ForecastPath = forecast.Path

	// ForecastChoices adjust a forecast: its Periods, newer Data, Conditions and the Shocks that meet them.
	// The zero value gives that of [Run], with a nowcast if the data end ragged.
	ForecastChoices = forecast.Choices

	// A Condition fixes a Variable's Values From a date on.
	Condition = forecast.Condition
)

// Predict forecasts from a finished estimation's draws, without sampling.
//
// Conditions are met by surprises in the chosen shocks, from the first period after the data up to the last
// condition. Parameters, states and the other shocks keep their distribution.
func Predict(ctx context.Context, p *Posterior, r *Result, c ForecastChoices) (*Forecast, error) {
	e, err := r.estimate(p)
	if err != nil {
		return nil, err
	}
	return forecast.Predict(ctx, e, c)
}

// Origin is the start of a forecast from the end of the sample. It serves dsgo's own commands; its type is internal and may change.
func (e *Evaluator) Origin(theta []float64) (*forecast.Problem, error) {
	return forecast.Origin(e.p.core, e.core, theta, e.p.Data.Len())
}
