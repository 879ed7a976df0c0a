package forecast

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/data"
	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num/parallel"
)

// Choices adjust a forecast. The zero value gives that of an estimation, with a nowcast if the data end ragged.
type Choices struct {
	Periods     int     // after the data's last; by default 12 or the file's forecast option, or up to the last condition
	Mass        float64 // the probability inside a band; by default 0.9
	EqualTailed bool    // in place of the shortest intervals
	Draws       int     // of the parameters; by default 400, or fewer for a very large model

	// Data revises and extends the run's data, in the units of its data file. The parameters are not estimated again.
	Data *data.Table
	// FillBlanks lets Data fill the gaps of the run's series too. By default only what comes after a series' end is filled in.
	FillBlanks bool

	Conditions []Condition
	Shocks     []string // that meet the conditions; by default all that have variance

	// The rest changes no result.

	Threads  int                  // 0 means every core
	Progress func(infer.Progress) // may be nil; called from one goroutine at a time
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
	Past     []infer.Period // the last periods before the forecast
	Periods  []infer.Period
	Nowcasts int // how many of Periods, at their start, have data for some series only

	Variables []Path // the declared ones, in the units of likelihood.Smoothed
	Shocks    []Path // those that meet the conditions

	Draws       int // of the parameters; 0 without chains
	Mass        float64
	EqualTailed bool
	Notes       []string     // on the newer data
	Warnings    []infer.Note // of newer data that do not fit the model, and of conditions that it finds implausible
}

// A Path is one variable's or shock's forecast.
type Path struct {
	infer.Label
	infer.Band
	Past     []float64 // the data, or where there are none the smoothed mean; nil for a shock
	Data     []float64 // the data alone, over Past and then the nowcasts, with NaN where there are none; nil unless it is observed
	Baseline []float64 // the median without the conditions; nil if there are none
	Fixed    []float64 // its conditions, with NaN in the free periods; nil if it has none
}

const (
	forecastPeriods, mostForecastPeriods = 12, 400
	pastPeriods                          = 20
)

// Predict forecasts from the end of the estimate's data, or of the newer data that c holds.
func Predict(ctx context.Context, e *infer.Estimate, c Choices) (*Forecast, error) {
	if c.Data == nil {
		return predict(ctx, e, c, raggedPeriods(e.Posterior))
	}
	newer, notes, warnings, err := WithNewer(ctx, e, c.Data, c.FillBlanks, c.Threads)
	if err != nil {
		return nil, err
	}
	f, err := predict(ctx, newer, c, raggedPeriods(newer.Posterior))
	if err == nil {
		f.Notes, f.Warnings = notes, append(warnings, f.Warnings...)
	}
	return f, err
}

// FromLastPeriod is Predict without newer data and without a nowcast.
func FromLastPeriod(ctx context.Context, e *infer.Estimate, c Choices) (*Forecast, error) {
	return predict(ctx, e, c, 0)
}

// A prediction is a forecast in the making.
type prediction struct {
	*infer.Estimate
	p        *likelihood.Posterior
	reporter infer.Reporter
	Choices
	variables, shocks []infer.Label
	varying           []int // the shocks with variance

	origin     int // the number of periods that are filtered; the forecast starts with the next
	nowcasts   int
	conditions []Point
	chosen     []int // the shocks that meet them
}

func predict(ctx context.Context, e *infer.Estimate, c Choices, nowcasts int) (*Forecast, error) {
	p, example := e.Posterior, e.Posterior.NewSolver()
	if err := example.Solve(e.Spread(1)[0]); err != nil {
		return nil, example.Explain(err)
	}
	if o := e.File.Reporting.Sampling; o.Forecast > 0 {
		c.Mass = cmp.Or(c.Mass, o.ForecastMass)
	}
	mass, err := e.BandMass(c.Mass, c.Draws)
	if err != nil {
		return nil, err
	}
	f := &prediction{Estimate: e, p: p, reporter: infer.Reporter{OnProgress: c.Progress}, Choices: c,
		variables: infer.Labels(p.Model.Variables), shocks: infer.Labels(p.Model.Shocks), varying: infer.Varying(example.Calibration),
		origin: p.Data.Len() - nowcasts, nowcasts: nowcasts}
	if err := cmp.Or(f.readConditions(), f.chooseShocks(), f.choosePeriods()); err != nil {
		return nil, err
	}
	out := &Forecast{Nowcasts: nowcasts, Mass: mass, EqualTailed: c.EqualTailed}
	for t := -min(f.origin, pastPeriods); t < nowcasts+f.Periods; t++ {
		if date := f.date(t); t < 0 {
			out.Past = append(out.Past, infer.PeriodOf(date))
		} else {
			out.Periods = append(out.Periods, infer.PeriodOf(date))
		}
	}
	if err := f.fans(ctx, out); err != nil {
		return nil, err
	}
	for _, c := range f.conditions {
		v := &out.Variables[c.Variable]
		if v.Fixed == nil {
			v.Fixed = infer.Unknown(len(out.Periods))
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
	f.Periods = cmp.Or(f.Periods, min(f.File.Reporting.Sampling.Forecast, mostForecastPeriods), forecastPeriods)
	for _, c := range f.conditions {
		if given && c.Period >= f.nowcasts+f.Periods {
			return fmt.Errorf("the condition on %s lies past the forecast's end, %v\n  ask for more periods",
				f.describe(c), f.date(f.nowcasts+f.Periods-1))
		}
		f.Periods = max(f.Periods, c.Period+1-f.nowcasts)
	}
	return nil
}

// addPast averages the smoothed history over a few draws, which is close enough for the lead-in of a plot.
func (f *prediction) addPast(ctx context.Context, out *Forecast) error {
	const draws = 64
	n, from := len(out.Past), f.origin-len(out.Past)
	thetas := f.Spread(draws)
	histories := make([]*likelihood.Smoothed, len(thetas))
	err := parallel.Each(ctx, len(thetas), f.Threads, func() func(int) {
		e := f.p.NewEvaluator()
		return func(i int) { histories[i], _ = e.Smooth(thetas[i], nil) } // a draw without a history is left out
	})
	if err != nil {
		return err
	}
	histories = slices.DeleteFunc(histories, func(h *likelihood.Smoothed) bool { return h == nil })
	for v := range out.Variables {
		past := make([]float64, n)
		for _, h := range histories {
			floats.Add(past, h.Variables[v][from:f.origin])
		}
		floats.Scale(1/float64(len(histories)), past)
		out.Variables[v].Past = past
	}
	for i, column := range f.p.Columns() {
		v := &out.Variables[f.p.Observables[i]]
		v.Data = column[from:]
		for t, x := range v.Data[:n] {
			if !math.IsNaN(x) {
				v.Past[t] = x
			}
		}
	}
	return nil
}
