package forecast

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
	"dsgo/internal/num/band"
	"dsgo/internal/num/parallel"
)

// Origin starts a forecast after so many rows of the data. Later rows become its observations.
func Origin(p *likelihood.Posterior, e *likelihood.Evaluator, theta []float64, rows int) (*Problem, error) {
	solution, err := e.Solution(theta)
	if err != nil {
		return nil, err
	}
	space := e.Full
	mean, covariance, err := e.Filtered(rows)
	if err != nil {
		return nil, err
	}
	problem := &Problem{System: solution.System(), Errors: e.Calibration.MeasurementCovariance}
	problem.Start, problem.Covariance = e.InSolution(mean, covariance)

	levels, slopes := make([]float64, len(p.Model.Variables)), make([]float64, len(p.Model.Variables))
	for v := range levels {
		levels[v] = e.Units().Rest(v)
	}
	for i, v := range space.Observables {
		levels[v], slopes[v] = space.Mean[i]+p.Removed[i]+space.Trend[i]*float64(rows), space.Trend[i]
		for t := rows; t < p.Data.Len(); t++ {
			if x := p.Observed.At(t, i); !math.IsNaN(x) {
				problem.Observed = append(problem.Observed, Point{Variable: v, Period: t - rows, Value: x + p.Removed[i]})
			}
		}
	}
	problem.Level = func(variable, period int) float64 { return levels[variable] + slopes[variable]*float64(period) }
	return problem, nil
}

// forecastDraws keeps the draws' forecasts, at 16 bytes a value, within 128 MB unless more are asked for.
func (f *prediction) forecastDraws(periods int) ([][]float64, error) {
	const usual, least, held, mostHeld = 400, 30, 8 << 20, 64 << 20
	values := periods * (len(f.variables) + len(f.shocks))
	if f.conditions != nil {
		values *= 2
	}
	draws := f.Spread(cmp.Or(f.Draws, min(usual, max(least, held/values))))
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
	free, bound, failures := make([]Normals, len(draws)), make([]Normals, len(draws)), make([]error, len(draws))
	levers, moves := f.levers(), make([][][]float64, len(draws))
	err = parallel.Each(ctx, len(draws), f.Threads, func() func(int) {
		e := f.p.NewEvaluator()
		return func(i int) {
			f.reporter.Progress(infer.Progress{Stage: "forecast", Fraction: float64(i) / float64(len(draws))})
			problem, err := Origin(f.p, e, draws[i], f.origin)
			if err == nil {
				problem.Periods = len(out.Periods)
				free[i], err = problem.Solve()
			}
			if err == nil && f.conditions != nil {
				problem.Conditions, problem.Levers = f.conditions, levers
				if bound[i], err = problem.Solve(); err == nil {
					moves[i] = problem.Moves(free[i], bound[i])
				}
			}
			failures[i] = err
		}
	})
	if err := cmp.Or(err, f.explain(cmp.Or(failures...))); err != nil {
		return err
	}
	if f.conditions != nil {
		out.Warnings = f.strainWarning(moves)
	}
	if f.Sampled() {
		out.Draws = len(draws)
	}
	series := infer.UpTo(len(f.variables))
	for _, shock := range f.chosen {
		series = append(series, len(f.variables)+shock)
	}
	names, paths := slices.Concat(f.variables, f.shocks), make([]Path, len(series))
	outer, inner := NewEnds(out.Mass, out.EqualTailed), NewEnds(band.InnerMass, out.EqualTailed)
	err = parallel.Each(ctx, len(series), f.Threads, func() func(int) {
		m := &mixer{outer: outer, inner: inner}
		return func(k int) {
			paths[k] = Path{Label: names[series[k]], Band: m.band(free, series[k])}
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
	Mixture
	outer, inner      Ends
	means, deviations []float64
}

func (m *mixer) band(draws []Normals, series int) infer.Band {
	periods := len(draws[0].Mean[series])
	b := infer.Band{Median: infer.Unknown(periods), Low: infer.Unknown(periods), High: infer.Unknown(periods),
		Low68: infer.Unknown(periods), High68: infer.Unknown(periods)}
	for t := range periods {
		m.means, m.deviations = m.means[:0], m.deviations[:0]
		for _, d := range draws {
			m.means, m.deviations = append(m.means, d.Mean[series][t]), append(m.deviations, d.SD[series][t])
		}
		if infer.All(m.means, num.Finite) && infer.All(m.deviations, num.Finite) {
			m.Set(m.means, m.deviations)
			b.Median[t] = m.Median()
			b.Low[t], b.High[t] = m.Interval(m.outer)
			b.Low68[t], b.High68[t] = m.Interval(m.inner)
		}
	}
	return b
}
