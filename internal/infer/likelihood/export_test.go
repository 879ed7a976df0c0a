package likelihood

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// TakeNoShortcuts makes the evaluator solve by the QZ, and filter every state.
func (e *Evaluator) TakeNoShortcuts() { e.solver.Stages().Perturb.OnlyQZ, e.reduced = true, nil }

// ReverseGradient is Gradient without its last resort, differences of the whole likelihood. It reports whether it has a result.
func (e *Evaluator) ReverseGradient(grad, theta []float64) bool {
	if _, err := e.System(theta); err != nil {
		return false
	}
	_, ok := e.reverseGradient(grad, theta)
	return ok
}

// TimeStages times one evaluation at the starting values, and each of its stages.
func TimeStages(b *testing.B, p *Posterior) {
	e, theta, grad := p.NewEvaluator(), p.Start(), p.Start()
	if _, err := e.LogLikelihood(theta); err != nil {
		b.Fatal(e.Explain(err))
	}
	stages, space := e.solver.Stages(), e.Smallest()
	// With no data, a filter does nothing but its start.
	nothing := mat.NewDense(1, len(p.Observables), slices.Repeat([]float64{math.NaN()}, len(p.Observables)))
	starter := p.With(Sample{Observed: nothing}).newFilter(space)
	for _, stage := range []struct {
		name string
		run  func() error
	}{
		{"whole", func() error { e.LogPrior(theta); _, err := e.LogLikelihood(theta); return err }},
		{"gradient", func() error { _, err := e.Gradient(grad, theta); return err }},
		{"parameters", func() error { e.LogPrior(theta); p.Apply(e.Calibration, theta); return nil }},
		{"steady-state", func() error { return stages.SteadyState(e.Calibration) }},
		{"jacobian", func() error { return stages.Perturb.Linearise(e.at) }},
		{"solution", stages.Perturb.SolveLinear},
		{"state-space", func() error { return e.Fill(e.Smallest()) }},
		{"start", func() error { _, err := starter.LogLikelihood(&space.System); return err }},
		{"start-and-filter", func() error { _, err := e.filter().LogLikelihood(&space.System); return err }},
	} {
		b.Run(stage.name, func(b *testing.B) {
			for b.Loop() {
				if err := stage.run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
