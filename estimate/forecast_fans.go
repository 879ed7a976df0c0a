package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/infer/forecast"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
	"dsgo/internal/num/band"
	"dsgo/internal/num/parallel"
)

// Origin is the start of a forecast from the end of the sample. It serves dsgo's own commands; its type is internal and may change.
func (e *Evaluator) Origin(theta []float64) (*forecast.Problem, error) {
	return origin(e.p, e.core, theta, e.p.Data.Len())
}

// origin starts a forecast after so many rows of the data. Later rows become its observations.
func origin(p *Posterior, e *likelihood.Evaluator, theta []float64, rows int) (*forecast.Problem, error) {
	solution, err := e.Solution(theta)
	if err != nil {
		return nil, err
	}
	space := e.Full
	mean, covariance, err := e.Filtered(rows)
	if err != nil {
		return nil, err
	}
	problem := &forecast.Problem{System: solution.System(), Errors: e.Calibration.MeasurementCovariance}
	problem.Start, problem.Covariance = e.InSolution(mean, covariance)

	levels, slopes := make([]float64, len(p.Model.Variables)), make([]float64, len(p.Model.Variables))
	for v := range levels {
		levels[v] = e.Units().Rest(v)
	}
	for i, v := range space.Observables {
		levels[v], slopes[v] = space.Mean[i]+p.core.Removed[i]+space.Trend[i]*float64(rows), space.Trend[i]
		for t := rows; t < p.Data.Len(); t++ {
			if x := p.core.Observed.At(t, i); !math.IsNaN(x) {
				problem.Observed = append(problem.Observed, forecast.Point{Variable: v, Period: t - rows, Value: x + p.core.Removed[i]})
			}
		}
	}
	problem.Level = func(variable, period int) float64 { return levels[variable] + slopes[variable]*float64(period) }
	return problem, nil
}

// forecastDraws keeps the draws' forecasts, at 16 bytes a value, within 128 MB unless more are asked for.
func (f *prediction) forecastDraws(periods int) ([][]float64, error) {
	const usual, least, held, mostHeld = usualBandDraws / 3, 30, 8 << 20, 64 << 20
	values := periods * (len(f.variables) + len(f.shocks))
	if f.conditions != nil {
		values *= 2
	}
	draws := f.spread(cmp.Or(f.Draws, min(usual, max(least, held/values))))
	if len(draws)*values > mostHeld {
		return nil, fmt.Errorf("%d draws of this forecast do not fit in dsgo's limit of 1 GB: ask for at most %d", len(draws), mostHeld/values)
	}
	return draws, nil
}

// fans finds each draw's normal forecast, and then the bands of their mixture.
func (f *prediction) fans(ctx context.Context, out *Forecast) error {
	draws, err := f.forecastDraws(len(out.Periods))
	if err != nil {
		return err
	}
	free, bound, failures := make([]forecast.Normals, len(draws)), make([]forecast.Normals, len(draws)), make([]error, len(draws))
	levers, thread := f.levers(), 0
	err = parallel.Each(ctx, len(draws), len(f.workers), func() func(int) {
		e := f.worker(thread).Evaluator
		thread++
		return func(i int) {
			f.progress(Progress{Stage: "forecast", Fraction: float64(i) / float64(len(draws))})
			problem, err := origin(f.p, e, draws[i], f.origin)
			if err == nil {
				problem.Periods = len(out.Periods)
				free[i], err = problem.Solve()
			}
			if err == nil && f.conditions != nil {
				problem.Conditions, problem.Levers = f.conditions, levers
				bound[i], err = problem.Solve()
			}
			failures[i] = err
		}
	})
	if err := cmp.Or(err, f.explain(cmp.Or(failures...))); err != nil {
		return err
	}
	if f.sampled() {
		out.Draws = len(draws)
	}
	series := upTo(len(f.variables))
	for _, shock := range f.chosen {
		series = append(series, len(f.variables)+shock)
	}
	names, paths := slices.Concat(f.variables, f.shocks), make([]ForecastPath, len(series))
	outer, inner := forecast.NewEnds(out.Mass, out.EqualTailed), forecast.NewEnds(band.InnerMass, out.EqualTailed)
	err = parallel.Each(ctx, len(series), len(f.workers), func() func(int) {
		m := &mixer{outer: outer, inner: inner}
		return func(k int) {
			paths[k] = ForecastPath{Label: names[series[k]], Band: m.band(free, series[k])}
			if f.conditions != nil {
				paths[k].Baseline, paths[k].Band = paths[k].Median, m.band(bound, series[k])
			}
		}
	})
	out.Variables, out.Shocks = slices.Clip(paths[:len(f.variables)]), paths[len(f.variables):]
	return err
}

// A mixer is one thread's workspace for bands.
type mixer struct {
	forecast.Mixture
	outer, inner      forecast.Ends
	means, deviations []float64
}

func (m *mixer) band(draws []forecast.Normals, series int) Band {
	periods := len(draws[0].Mean[series])
	b := Band{unknown(periods), unknown(periods), unknown(periods), unknown(periods), unknown(periods)}
	for t := range periods {
		m.means, m.deviations = m.means[:0], m.deviations[:0]
		for _, d := range draws {
			m.means, m.deviations = append(m.means, d.Mean[series][t]), append(m.deviations, d.SD[series][t])
		}
		if all(m.means, num.Finite) && all(m.deviations, num.Finite) {
			m.Set(m.means, m.deviations)
			b.Median[t] = m.Median()
			b.Low[t], b.High[t] = m.Interval(m.outer)
			b.Low68[t], b.High68[t] = m.Interval(m.inner)
		}
	}
	return b
}
