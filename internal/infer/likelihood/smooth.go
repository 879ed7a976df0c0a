package likelihood

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
	"dsgo/kalman"
)

// Smoothed holds the sample's unobserved history, as [name][period].
type Smoothed struct {
	Shocks [][]float64
	// Variables are the declared ones, with their steady state, and in logs under loglinear.
	// An observable also has its trend, and any mean that prefilter took out.
	Variables [][]float64
	Errors    [][]float64 // of measurement, for each observable
}

// Smooth returns one history from the distribution given all the data; with a nil generator, its mean.
func (e *Evaluator) Smooth(theta []float64, random *rand.Rand) (*Smoothed, error) {
	if err := e.Solve(theta); err != nil {
		return nil, e.Explain(err)
	}
	history, err := e.SmoothStates(random)
	if err != nil {
		return nil, err
	}
	return &Smoothed{Columns(history.Shocks)[:len(e.p.Model.Shocks)], e.Variables(history), Columns(history.Errors)}, nil
}

// Variables turns a history of the states into one of the declared variables, as Smoothed has them.
func (e *Evaluator) Variables(history *kalman.Smoothed) [][]float64 {
	paths, space := e.Deviations(history), e.Full
	for v, path := range paths {
		rest := e.Units().Rest(v)
		for t := range path {
			path[t] += rest
		}
	}
	for i, v := range space.Observables {
		shift := space.Mean[i] + e.p.Removed[i] - e.Units().Rest(v)
		for t := range paths[v] {
			paths[v][t] += shift + space.Trend[i]*float64(t)
		}
	}
	return paths
}

// SmoothStates runs the smoother on every state of the last solution. It draws a history, or with a nil generator gives the mean.
func (e *Evaluator) SmoothStates(random *rand.Rand) (history *kalman.Smoothed, err error) {
	err = e.Fill(e.Full)
	if system := &e.Full.System; err == nil && random == nil {
		history, err = e.fullFilter.Smooth(system)
	} else if err == nil {
		history, err = e.fullFilter.Draw(system, random)
	}
	if err != nil {
		return nil, e.Explain(err)
	}
	return history, nil
}

// Deviations gives each declared variable's distance from steady state over a history.
func (e *Evaluator) Deviations(history *kalman.Smoothed) [][]float64 {
	if f := e.Piecewise(); f != nil {
		return f.Deviations(history, len(e.p.Model.Variables))
	}
	space, solver, periods := e.Full, e.solver.Stages().Perturb, e.p.Data.Len()
	n, width := len(e.p.Model.Variables), len(solver.Rule(0))
	defer e.scratch.Release(e.scratch.Mark())
	rules, inputs, paths := e.scratch.New(n, width), e.scratch.Zeros(width, periods), linalg.New(n, periods)
	for v := range n {
		copy(rules.Row(v), solver.Rule(v))
	}
	states := history.States.RawMatrix()
	for i, v := range space.States {
		lagged := inputs.Row(solver.StateColumn(v))
		lagged[0] = history.Initial[i]
		for t := range periods - 1 {
			lagged[t+1] = states.Data[t*states.Stride+i]
		}
	}
	for j := range e.p.Model.Shocks {
		mat.Col(inputs.Row(solver.ShockColumn(j)), j, history.Shocks)
	}
	paths.Mul(rules, inputs)
	deviations := make([][]float64, n)
	predicted := space.Start != nil && space.Start.Predicted
	for v := range deviations {
		if deviations[v] = paths.Row(v)[:periods:periods]; predicted {
			deviations[v][0] = 0 // this start ties the first period's variables to nothing but the data
		}
	}
	for i, v := range space.States {
		if v < n {
			deviations[v][0] = history.States.At(0, i)
		}
	}
	for v := range n {
		if units := e.Units(); units.Loglinear {
			paths.View(v, 0, 1, periods).Scale(1 / units.Scale(v))
		}
	}
	for i, v := range space.Observables {
		deviations[v][0] = history.Signals.At(0, i)
	}
	return deviations
}

// Columns copies a matrix's columns.
func Columns(m *mat.Dense) [][]float64 {
	_, n := m.Dims()
	all := make([][]float64, n)
	for j := range all {
		all[j] = mat.Col(nil, j, m)
	}
	return all
}

// Filtered is the distribution of the last solution's states given so many first periods of the data, as the Full space has them.
func (e *Evaluator) Filtered(periods int) (mean []float64, covariance *mat.SymDense, err error) {
	if err := e.p.Linear("this forecast"); err != nil {
		return nil, nil, err
	}
	if e.shortFilter == nil || e.shortPeriods != periods {
		states, shocks := e.Full.Size()
		e.shortFilter, e.shortPeriods = kalman.NewFilter(states, shocks, e.p.Observed.Slice(0, periods, 0, len(e.p.Observables))), periods
	}
	if err = e.Fill(e.Full); err == nil {
		mean, covariance, err = e.shortFilter.Last(&e.Full.System)
	}
	if err != nil {
		return nil, nil, e.Explain(err)
	}
	return mean, covariance, nil
}
