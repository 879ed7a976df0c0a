package estimate

import (
	"dsgo/data"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/infer/stages"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/priors"
)

// A Posterior is a model with its data and priors. It never changes, so goroutines may share
// it; each evaluates it through an Evaluator of its own.
//
// A parameter vector, theta, is in the model's own units and in the order of Parameters.
type Posterior struct {
	Model      *model.Model
	Parameters []modfile.Estimated
	Data       *data.Table // the observables over the sample, in logs if the file asks for loglinear
	Notes      []*model.Error
	Sources    []modfile.Source // every file that was read

	input Input
	setup *modfile.Estimation
	core  *likelihood.Posterior
}

// Start returns the file's starting values.
func (p *Posterior) Start() []float64 { return p.core.Start() }

// join completes a posterior whose model and set-up are in place.
func (p *Posterior) join(sample likelihood.Sample) (err error) {
	p.core, err = likelihood.New(p.Model, p.setup.Spec(), sample)
	p.Parameters, p.Data, p.Notes = p.setup.Parameters, sample.Data, append(p.Notes, p.core.Notes...)
	return err
}

// with returns the posterior given other data.
func (p *Posterior) with(sample likelihood.Sample) *Posterior {
	q := *p
	q.core, q.Data = p.core.With(sample), sample.Data
	return &q
}

// Estimation returns the file's set-up behind p, which must not be changed.
func (p *Posterior) Estimation() *modfile.Estimation { return p.setup }

// Ranges gives the interval within which the mode search keeps each parameter.
func (p *Posterior) Ranges() ([]priors.Interval, error) { return stages.Ranges(p.core) }

// Core is the posterior as dsgo's own packages see it. Its type is internal and may change.
func (p *Posterior) Core() *likelihood.Posterior { return p.core }
