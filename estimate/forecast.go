package estimate

import (
	"context"

	"dsgo/data"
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

	// A ForecastScenario is a Name for some Conditions.
	ForecastScenario = forecast.Scenario

	// A Revision says why newer data change the mean forecast.
	Revision = forecast.Revision
)

// Predict forecasts from a finished estimation's draws, without sampling.
//
// A condition is met by its own shock, or else by the chosen shocks from the first period after the data up to the last
// such condition. Parameters, states and the other shocks keep their distribution.
func Predict(ctx context.Context, p *Posterior, r *Result, c ForecastChoices) (*Forecast, error) {
	e, err := r.estimate(p)
	if err != nil {
		return nil, err
	}
	return forecast.Predict(ctx, e, c)
}

// Revise splits the change that c.Data bring to the mean forecast into each series' news and revisions. The old forecast is
// that of the estimation's data, or of old if that is not nil.
func Revise(ctx context.Context, p *Posterior, r *Result, old *data.Table, c ForecastChoices) (*Revision, error) {
	e, err := r.estimate(p)
	if err != nil {
		return nil, err
	}
	return forecast.Revise(ctx, e, old, c)
}

// Origin is the start of a forecast from the end of the sample. It serves dsgo's own commands; its type is internal and may change.
func (e *Evaluator) Origin(theta []float64) (*forecast.Problem, error) {
	return forecast.Origin(e.p.core, e.core, theta, e.p.Data.Len())
}
