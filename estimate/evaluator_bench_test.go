package estimate

import (
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// BenchmarkStages times one evaluation and each of its stages, for HUBERT3 or for the model
// that the environment variable DSGO_BENCH_MODEL names.
func BenchmarkStages(b *testing.B) {
	name := os.Getenv("DSGO_BENCH_MODEL")
	if name == "" {
		name = "hubert3"
	}
	p, err := Load(Input{Model: name})
	if err != nil {
		b.Fatal(err)
	}
	e, theta := p.NewEvaluator(), p.Start()
	if _, err := e.LogLikelihood(theta); err != nil {
		b.Fatal(e.Explain(err))
	}
	stages, f := e.solver.Stages(), e.smallestFilter()
	// With no data, a filter does nothing but its start.
	starter := p.withoutData().newFilter(f.space)
	for _, stage := range []struct {
		name string
		run  func() error
	}{
		{"whole", func() error { e.LogPrior(theta); _, err := e.LogLikelihood(theta); return err }},
		{"parameters", func() error { e.LogPrior(theta); p.setup.Apply(e.calibration, theta); return nil }},
		{"steady-state", func() error { return stages.SteadyState(e.calibration) }},
		{"jacobian", func() error { return stages.Perturb.Linearise(e.at) }},
		{"solution", stages.Perturb.SolveLinear},
		{"state-space", func() error { return e.fill(e.smallestFilter().space) }},
		{"start", func() error { _, err := starter.kalman.LogLikelihood(&f.space.System); return err }},
		{"start-and-filter", func() error { _, err := f.kalman.LogLikelihood(&f.space.System); return err }},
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

// withoutData is p over one period in which nothing is observed.
func (p *Posterior) withoutData() *Posterior {
	q := *p
	q.observed = mat.NewDense(1, len(p.removed), slices.Repeat([]float64{math.NaN()}, len(p.removed)))
	return &q
}
