package estimate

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

// Smooth returns the expected history, given all the data.
func (e *Evaluator) Smooth(theta []float64) (*Smoothed, error) { return e.SmoothDraw(theta, nil) }

// SmoothDraw returns one history from the distribution given all the data; with a nil generator, its mean.
func (e *Evaluator) SmoothDraw(theta []float64, random *rand.Rand) (*Smoothed, error) {
	history, err := e.smoothStates(theta, random)
	if err != nil {
		return nil, err
	}
	return e.describeHistory(history), nil
}

func (e *Evaluator) describeHistory(history *kalman.Smoothed) *Smoothed {
	s := &Smoothed{columns(history.Shocks)[:len(e.p.Model.Shocks)], e.deviations(history), columns(history.Errors)}
	space := e.full.space
	for v, path := range s.Variables {
		rest := e.rest(v)
		for t := range path {
			path[t] += rest
		}
	}
	for i, v := range space.Observables {
		shift := space.Mean[i] + e.p.removed[i] - e.rest(v)
		for t := range s.Variables[v] {
			s.Variables[v][t] += shift + space.Trend[i]*float64(t)
		}
	}
	return s
}

// smoothStates runs the smoother on every state of the model.
func (e *Evaluator) smoothStates(theta []float64, random *rand.Rand) (*kalman.Smoothed, error) {
	if err := e.solve(theta); err != nil {
		return nil, e.Explain(err)
	}
	return e.smoothSolved(random)
}

// smoothSolved is smoothStates for the last solution.
func (e *Evaluator) smoothSolved(random *rand.Rand) (history *kalman.Smoothed, err error) {
	err = e.fill(e.full.space)
	if system := &e.full.space.System; err == nil && random == nil {
		history, err = e.full.kalman.Smooth(system)
	} else if err == nil {
		history, err = e.full.kalman.Draw(system, random)
	}
	if err != nil {
		return nil, e.Explain(err)
	}
	return history, nil
}

// deviations gives each declared variable's distance from steady state over a history.
func (e *Evaluator) deviations(history *kalman.Smoothed) [][]float64 {
	space, solver, periods := e.full.space, e.solver.Stages().Perturb, e.p.Data.Len()
	n, width := len(e.p.Model.Variables), len(solver.Rule(0))
	rules, inputs, paths := linalg.New(n, width), linalg.New(width, periods), linalg.New(n, periods)
	for v := range n {
		copy(rules.Row(v), solver.Rule(v))
	}
	for i, v := range space.States {
		lagged := inputs.Row(solver.StateColumn(v))
		lagged[0] = history.Initial[i]
		for t := range periods - 1 {
			lagged[t+1] = history.States.At(t, i)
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
		if e.calibration.Loglinear {
			paths.View(v, 0, 1, periods).Scale(1 / e.at.Current[v])
		}
	}
	for i, v := range space.Observables {
		deviations[v][0] = history.Signals.At(0, i)
	}
	return deviations
}

func columns(m *mat.Dense) [][]float64 {
	_, n := m.Dims()
	all := make([][]float64, n)
	for j := range all {
		all[j] = mat.Col(nil, j, m)
	}
	return all
}
