package priorcheck

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num/linalg"
	"dsgo/internal/num/parallel"
	"dsgo/internal/solver/statespace"
	"dsgo/kalman"
)

// A trial is the observables that the model makes at one draw from the prior.
type trial struct {
	theta     []float64
	summaries []Summary // nil where the draw has no solution
	means     []float64 // as the model has them
}

// Run warns of series that are unlike any that the model makes under its prior. Without priors, scatter gives
// the parameters of one simulation; it may be called from many goroutines.
func Run(ctx context.Context, p *likelihood.Posterior, scatter func(*rand.Rand) []float64, seed uint64, threads int) ([]infer.Note, error) {
	const count = 400
	observed, trials := likelihood.Columns(p.Observed), make([]trial, count)
	err := parallel.Each(ctx, count, threads, func() func(int) {
		e := p.NewEvaluator()
		return func(k int) {
			random := infer.Random(seed, infer.ForDataCheck, k)
			theta := priorDraw(p, scatter, random)
			system, err := e.System(theta)
			if err != nil {
				return
			}
			trials[k] = trial{theta: theta, means: slices.Clone(system.Mean)}
			for i, series := range simulate(system, p.Data.Len(), random) {
				trials[k].summaries = append(trials[k].summaries, Summarise(series, observed[i]))
			}
		}
	})
	if trials = slices.DeleteFunc(trials, func(t trial) bool { return t.summaries == nil }); err != nil || len(trials) == 0 {
		return nil, err
	}
	unitRoot := make([]bool, len(observed))
	if p.FilterStart != statespace.Stationary {
		system, _ := p.NewEvaluator().System(trials[0].theta) // the trial had a solution
		unitRoot = persistent(system)
	}
	var notes []infer.Note
	for i, name := range p.Data.Names() {
		m := Model{UnitRoot: unitRoot[i], FreeLevel: unitRoot[i] || p.Prefilter, FreeScale: p.LacksPriors()}
		for _, t := range trials {
			m.Samples = append(m.Samples, t.summaries[i])
			m.FreeLevel = m.FreeLevel || p.LacksPriors() && math.Abs(t.means[i]-trials[0].means[i]) > 1e-9
		}
		if note := Check(name, Summarise(observed[i], observed[i]), m); note != nil {
			notes = append(notes, *note)
		}
	}
	return notes, nil
}

func priorDraw(p *likelihood.Posterior, scatter func(*rand.Rand) []float64, random *rand.Rand) []float64 {
	if p.LacksPriors() {
		return scatter(random)
	}
	theta := make([]float64, len(p.Parameters))
	for i := range theta {
		theta[i] = p.DrawWithinBounds(i, random)
	}
	return theta
}

// simulate makes the observables as [series][period]. Each is judged alone, so
// measurement errors are drawn without their correlations.
func simulate(s *kalman.System, periods int, random *rand.Rand) [][]float64 {
	const burnIn = 100
	states, shocks := s.B.Dims()
	observables, _ := s.C.Dims()
	root := linalg.New(shocks, shocks)
	for i := range shocks {
		for j := range i + 1 {
			root.Set(i, j, s.Q.At(i, j))
		}
	}
	root.LowerRoot()
	// One product takes the states and shocks to the next states and the observables.
	step := linalg.New(states+observables, states+shocks)
	for i := range states {
		copy(step.Row(i), slices.Concat(s.A.RawRowView(i), s.B.RawRowView(i)))
	}
	series := make([][]float64, observables)
	for i := range series {
		copy(step.Row(states+i), slices.Concat(s.C.RawRowView(i), s.D.RawRowView(i)))
		series[i] = make([]float64, periods)
	}
	in, out, noise := make([]float64, states+shocks), make([]float64, states+observables), make([]float64, shocks)
	for t := -burnIn; t < periods; t++ {
		for i := range noise {
			noise[i] = random.NormFloat64()
		}
		root.MulVec(in[states:], noise)
		step.MulVec(out, in)
		copy(in, out[:states])
		for i := 0; t >= 0 && i < observables; i++ {
			series[i][t] = s.Mean[i] + s.Trend[i]*float64(t) + out[states+i]
			if s.H != nil {
				series[i][t] += math.Sqrt(s.H.At(i, i)) * random.NormFloat64()
			}
		}
	}
	return series
}

// persistent tells which observables still remember the states after 4,096 periods.
func persistent(s *kalman.System) []bool {
	var far, lasting mat.Dense
	far.Pow(s.A, 1<<12)
	lasting.Mul(s.C, &far)
	rows, _ := s.C.Dims()
	remembers := make([]bool, rows)
	for i := range remembers {
		remembers[i] = mat.Norm(lasting.RowView(i), 2) > 1e-6*mat.Norm(s.C.RowView(i), 2)
	}
	return remembers
}
