package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/infer/forecast"
	"dsgo/internal/num"
	"dsgo/internal/num/band"
	"dsgo/internal/num/parallel"
	"dsgo/kalman"
)

// Origin is the start of a forecast from the end of the sample. It serves dsgo's own commands; its type is internal and may change.
func (e *Evaluator) Origin(theta []float64) (*forecast.Problem, error) {
	return e.origin(theta, e.full.kalman, e.p.Data.Len())
}

// origin starts a forecast after the rows that the filter holds. Later rows become its observations.
func (e *Evaluator) origin(theta []float64, filter *kalman.Filter, rows int) (*forecast.Problem, error) {
	solution, err := e.Solution(theta)
	if err != nil {
		return nil, err
	}
	space := e.full.space
	if err := e.fill(space); err != nil {
		return nil, e.Explain(err)
	}
	mean, covariance, err := filter.Last(&space.System)
	if err != nil {
		return nil, e.Explain(err)
	}
	problem := &forecast.Problem{System: solution.System(), Errors: e.calibration.MeasurementCovariance}

	// The filter has its own order of states, and keeps them in levels.
	n := len(problem.System.States)
	places, units := make([]int, n), slices.Repeat([]float64{1}, n)
	problem.Start, problem.Covariance = make([]float64, n), mat.NewSymDense(max(n, 1), nil)
	for i, v := range problem.System.States {
		if places[i] = slices.Index(space.States, v); e.calibration.Loglinear && e.at.Current[v] > 0 {
			units[i] = e.at.Current[v]
		}
		problem.Start[i] = mean[places[i]] / units[i]
		for j := range i + 1 {
			problem.Covariance.SetSym(j, i, covariance.At(places[i], places[j])/(units[i]*units[j]))
		}
	}

	levels, slopes := make([]float64, len(e.p.Model.Variables)), make([]float64, len(e.p.Model.Variables))
	for v := range levels {
		levels[v] = e.rest(v)
	}
	for i, v := range space.Observables {
		levels[v], slopes[v] = space.Mean[i]+e.p.removed[i]+space.Trend[i]*float64(rows), space.Trend[i]
		for t := rows; t < e.p.Data.Len(); t++ {
			if x := e.p.observed.At(t, i); !math.IsNaN(x) {
				problem.Observed = append(problem.Observed, forecast.Point{Variable: v, Period: t - rows, Value: x + e.p.removed[i]})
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
		states, shocks := e.full.space.Size()
		filter := kalman.NewFilter(states, shocks, f.p.observed.Slice(0, f.origin, 0, len(f.p.setup.Observables)))
		return func(i int) {
			f.progress(Progress{Stage: "forecast", Fraction: float64(i) / float64(len(draws))})
			problem, err := e.origin(draws[i], filter, f.origin)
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
