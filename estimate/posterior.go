package estimate

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/data"
	"dsgo/internal/files/text"
	"dsgo/internal/num/expr"
	"dsgo/internal/solver/statespace"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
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

	calibration *model.Calibration // at the starting values, with their steady state as the guess
	start       statespace.Start
	bounds      [][2]float64  // of the truncated priors
	observed    *mat.Dense    // as filtered
	removed     []float64     // the means that prefilter took out
	trends      *expr.Program // the observables' slopes; nil for none
	firstObs    int           // where the trends' time starts: first_obs if that is a number, and else 1
	added       int           // the last periods, which came after the estimation
}

// Start returns the file's starting values.
func (p *Posterior) Start() []float64 {
	theta := make([]float64, len(p.Parameters))
	for i, e := range p.Parameters {
		theta[i] = e.Start
	}
	return theta
}

// prepare completes a posterior whose model, set-up and data are in place.
func (p *Posterior) prepare() error {
	m, setup := p.Model, p.setup
	p.Parameters, p.start = setup.Parameters, statespace.Start(setup.LikInit)
	for _, e := range p.Parameters {
		bounds := [2]float64{math.Inf(-1), math.Inf(1)}
		if e.Prior != nil {
			bounds[0], bounds[1] = e.Prior.Bounds(setup.PriorTrunc)
		}
		p.bounds = append(p.bounds, bounds)
	}
	if setup.Trends != nil {
		p.trends = m.Compiled().Graph.Compile(setup.Trends...)
	}
	c := setup.Calibration.Clone()
	c.Loglinear, c.StabilityLimit, c.UncheckedSteadyState = setup.Loglinear, setup.QZCriterium, setup.Unchecked
	setup.Apply(c, p.Start())
	if solved := c.Clone(); !c.UncheckedSteadyState && solve.SteadyState(m, solved) == nil {
		c.Variables = solved.Variables
	}
	p.calibration = c
	if p.start == statespace.Stationary && c.StabilityLimit == 0 {
		c.StabilityLimit = stationaryLimit
		p.allowUnitRoots()
	}
	return p.checkSetup()
}

// stationaryLimit keeps unit roots, which have no stationary distribution, out of the solution.
const stationaryLimit = 0.999999

// allowUnitRoots turns to the diffuse start if the model has unit roots of its own, and not by
// a chance of the starting values.
func (p *Posterior) allowUnitRoots() {
	moved := p.Start()
	for i := range moved {
		moved[i] *= 0.999
	}
	e := p.NewEvaluator()
	if !errors.Is(e.solve(p.Start()), solve.ErrExplosive) || !errors.Is(e.solve(moved), solve.ErrExplosive) {
		return
	}
	p.start, p.calibration.StabilityLimit = statespace.Diffuse, 0
	e = p.NewEvaluator()
	if e.solve(p.Start()) != nil || e.fill(e.full.space) != nil {
		p.start, p.calibration.StabilityLimit = statespace.Stationary, stationaryLimit
		return
	}
	var trending []string
	for i, name := range p.Data.Names() {
		if e.full.space.Trending(i) {
			trending = append(trending, name)
		}
	}
	message := "the model has a unit root, though no observable follows it"
	if trending != nil {
		message = "a unit root moves " + text.List(trending)
	}
	p.Notes = append(p.Notes, &model.Error{Pos: p.setup.Pos, Message: message + ", so the filter takes the exact diffuse start",
		Details: []string{"Dynare needs the option diffuse_filter for this"}})
}

// checkSetup refuses what no parameter values could mend.
func (p *Posterior) checkSetup() error {
	e := p.NewEvaluator()
	solved := e.solve(p.Start()) == nil
	for _, v := range p.setup.Observables {
		if solved && p.setup.Prefilter && math.Abs(e.rest(v)) > 1e-9 {
			return &model.Error{Pos: p.setup.Pos,
				Message: fmt.Sprintf("prefilter=1 takes the mean out of the data, but the steady state of %s is %.6g", p.Model.Variables[v].Name, e.rest(v)),
				Details: []string{"leave out prefilter, or write the observable as a deviation from its steady state"}}
		}
	}
	periods, series := p.observed.Dims()
	observations := 0
	for _, v := range p.observed.RawMatrix().Data {
		if !math.IsNaN(v) {
			observations++
		}
	}
	sources := p.sourcesOfNoise()
	if series <= sources || observations <= sources*periods+len(e.full.space.States) {
		return nil
	}
	failure := &model.Error{Pos: p.setup.Pos,
		Message: fmt.Sprintf("the likelihood is singular: there are %d observables, but only %d shocks and measurement errors have variance", series, sources)}
	if _, err := e.LogLikelihood(p.Start()); CauseOf(err) == SingularData {
		failure.Details = []string{e.describeDependence(err)}
	}
	failure.Details = append(failure.Details, remedyForSingularity)
	return failure
}

// sourcesOfNoise counts the shocks and measurement errors that can have variance.
func (p *Posterior) sourcesOfNoise() (count int) {
	c, theta := p.calibration.Clone(), p.Start()
	for i, e := range p.Parameters {
		if e.Kind == modfile.ShockDeviation || e.Kind == modfile.ErrorDeviation {
			theta[i] = 1
		}
	}
	p.setup.Apply(c, theta)
	for i := range p.Model.Shocks {
		if c.ShockCovariance.At(i, i) != 0 {
			count++
		}
	}
	for _, v := range p.setup.Observables {
		if c.MeasurementCovariance.At(v, v) != 0 {
			count++
		}
	}
	return count
}
