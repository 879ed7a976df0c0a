package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"dsgo/data"
	"dsgo/internal/infer/forecast"
	"dsgo/internal/num"
)

// ForecastChoices adjust a forecast. The zero value gives that of [Run], with a nowcast if the data end ragged.
type ForecastChoices struct {
	Periods     int     // after the data's last; by default 12 or the file's forecast option, or up to the last condition
	Mass        float64 // the probability inside a band; by default 0.9
	EqualTailed bool    // in place of the shortest intervals
	Draws       int     // of the parameters; by default 400, or fewer for a very large model

	// Data revises and extends the run's data, in the units of its data file. The parameters are not estimated again.
	Data *data.Table

	Conditions []Condition
	Shocks     []string // that meet the conditions; by default all that have variance

	// The rest changes no result.

	Threads  int            // 0 means every core
	Progress func(Progress) // may be nil; called from one goroutine at a time
}

// A Condition fixes a variable's path, in the units of its forecast.
type Condition struct {
	Variable string
	From     string    // the date of the first value; by default the one after the data's last
	Values   []float64 // NaN leaves a period free
}

// A Forecast is the distribution of the future, given the uncertainty of parameters, states and shocks.
// Without chains it lacks that of the parameters. It leaves out measurement error.
type Forecast struct {
	Past     []Period // the last periods before the forecast
	Periods  []Period
	Nowcasts int // how many of Periods, at their start, have data for some series only

	Variables []ForecastPath // the declared ones, in the units of [Smoothed.Variables]
	Shocks    []ForecastPath // those that meet the conditions

	Draws       int // of the parameters; 0 without chains
	Mass        float64
	EqualTailed bool
	Notes       []string // on the newer data
}

// A ForecastPath is one variable's or shock's forecast.
type ForecastPath struct {
	Label
	Band
	Past     []float64 // the data, or where there are none the smoothed mean; nil for a shock
	Baseline []float64 // the median without the conditions; nil if there are none
	Fixed    []float64 // its conditions, with NaN in the free periods; nil if it has none
}

const (
	forecastPeriods, mostForecastPeriods = 12, 400
	pastPeriods                          = 20
)

// Predict forecasts from a finished estimation's draws, without sampling.
//
// Conditions are met by surprises in the chosen shocks, from the first period after the data up to the last
// condition. Parameters, states and the other shocks keep their distribution.
func Predict(ctx context.Context, p *Posterior, r *Result, c ForecastChoices) (*Forecast, error) {
	if len(r.Modes) == 0 || len(r.Modes[0].At) != len(p.Parameters) || len(r.Parameters) != len(p.Parameters) {
		return nil, errors.New("the result does not belong to this posterior")
	}
	var notes []string
	if c.Data != nil {
		var err error
		if p, notes, err = p.withNewer(c.Data); err != nil {
			return nil, err
		}
	}
	j := &job{p: p, settings: Settings{Threads: c.Threads, Progress: c.Progress}}
	f, err := j.predict(ctx, r, c, p.raggedPeriods())
	if err == nil {
		f.Notes = notes
	}
	return f, err
}

// addForecast gives an analysis its forecast. One that cannot be made must not cost a finished estimation.
func (j *job) addForecast(ctx context.Context, r *Result, a *Analysis) error {
	a.Forecast, _ = j.predict(ctx, r, ForecastChoices{Mass: a.Mass, EqualTailed: a.EqualTailed}, 0)
	return ctx.Err()
}

// A prediction is a forecast in the making.
type prediction struct {
	*study
	ForecastChoices
	origin     int // the number of periods that are filtered; the forecast starts with the next
	nowcasts   int
	conditions []forecast.Point
	chosen     []int // the shocks that meet them
}

func (j *job) predict(ctx context.Context, r *Result, c ForecastChoices, nowcasts int) (*Forecast, error) {
	s, err := j.newStudy(r, Choices{Mass: c.Mass, Draws: c.Draws})
	if err != nil {
		return nil, err
	}
	f := &prediction{study: s, ForecastChoices: c, origin: j.p.Data.Len() - nowcasts, nowcasts: nowcasts}
	if err := cmp.Or(f.readConditions(), f.chooseShocks(), f.choosePeriods()); err != nil {
		return nil, err
	}
	out := &Forecast{Nowcasts: nowcasts, Mass: s.choices.Mass, EqualTailed: c.EqualTailed}
	for t := -min(f.origin, pastPeriods); t < nowcasts+f.Periods; t++ {
		if date := f.date(t); t < 0 {
			out.Past = append(out.Past, Period{date.String(), date.Year()})
		} else {
			out.Periods = append(out.Periods, Period{date.String(), date.Year()})
		}
	}
	if err := f.fans(ctx, out); err != nil {
		return nil, err
	}
	for _, c := range f.conditions {
		v := &out.Variables[c.Variable]
		if v.Fixed == nil {
			v.Fixed = unknown(len(out.Periods))
		}
		v.Fixed[c.Period] = c.Value
	}
	return out, f.addPast(ctx, out)
}

// date is that of a period of the forecast, which counts from 0.
func (f *prediction) date(period int) data.Date {
	dates := f.p.Data.Dates()
	if row := f.origin + period; row < len(dates) {
		return dates[row]
	}
	return dates[len(dates)-1].Add(period - f.nowcasts + 1)
}

func (f *prediction) choosePeriods() error {
	if f.Periods < 0 || f.Periods > mostForecastPeriods {
		return fmt.Errorf("a forecast can have from 1 to %d periods", mostForecastPeriods)
	}
	given := f.Periods > 0
	f.Periods = cmp.Or(f.Periods, min(f.p.setup.Reporting.Sampling.Forecast, mostForecastPeriods), forecastPeriods)
	for _, c := range f.conditions {
		if given && c.Period >= f.nowcasts+f.Periods {
			return fmt.Errorf("the condition on %s lies past the forecast's end, %v\n  ask for more periods", f.describe(c), f.date(f.nowcasts+f.Periods-1))
		}
		f.Periods = max(f.Periods, c.Period+1-f.nowcasts)
	}
	return nil
}

// addPast averages the smoothed history over a few draws, which is close enough for the lead-in of a plot.
func (f *prediction) addPast(ctx context.Context, out *Forecast) error {
	const draws = 64
	n, from := len(out.Past), f.origin-len(out.Past)
	for v := range out.Variables {
		out.Variables[v].Past = unknown(n)
	}
	f.averages = []average{{n * len(f.variables), func(d *draw, dst []float64) bool {
		history := d.expectedHistory()
		if history == nil {
			return false
		}
		for v, path := range d.Describe(history).Variables {
			copy(dst[v*n:], path[from:f.origin])
		}
		return true
	}, func(mean []float64) {
		for v := range out.Variables {
			out.Variables[v].Past = slices.Clone(mean[v*n:][:n])
		}
	}}}
	if err := f.average(ctx, "forecast", f.spread(draws)); err != nil {
		return err
	}
	for i, v := range f.p.setup.Observables {
		for t := range n {
			if x := f.p.core.Observed.At(from+t, i); num.Finite(x) {
				out.Variables[v].Past[t] = x + f.p.core.Removed[i]
			}
		}
	}
	return nil
}
