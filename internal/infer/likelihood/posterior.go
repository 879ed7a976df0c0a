package likelihood

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/data"
	"dsgo/internal/files/text"
	"dsgo/internal/solver/statespace"
	"dsgo/internal/spec"
	"dsgo/model"
	"dsgo/solve"
)

// A Posterior is a model with its data and priors.
type Posterior struct {
	*Mapping
	Sample
	Bounds [][2]float64   // of the priors, as prior_trunc has cut them
	Notes  []*model.Error // on what was decided in setting it up

	regimes []regime // of heteroskedastic_shocks, also after the sample
	widened bool     // the prior's density is raised to the power 1/2
}

// A Sample is the data of the observables.
type Sample struct {
	Data     *data.Table // in logs if the file asks for loglinear
	Observed *mat.Dense  // as filtered: a row for each period, less Removed
	Removed  []float64   // the means that prefilter took out
	FirstObs int         // where the trends' time starts: first_obs if that is a number, and else 1
	Added    int         // the number of last periods that came after the estimation
	Skipped  Skips       // what the user left out, which newer data do not fill in

	// Withheld has a column for each observable, with the values that were skipped and elsewhere NaN. It may be nil.
	Withheld [][]float64
}

// NewSample takes a column for each observable. Nil dates number the periods from 1.
func NewSample(dates []data.Date, names []string, columns [][]float64, removed []float64, firstObs int) (Sample, error) {
	table, err := data.New(dates, names, columns)
	if err != nil {
		return Sample{}, err
	}
	observed := mat.NewDense(table.Len(), len(names), nil)
	for i, column := range columns {
		for t, x := range column {
			observed.Set(t, i, x-removed[i])
		}
	}
	return Sample{Data: table, Observed: observed, Removed: removed, FirstObs: firstObs}, nil
}

// New joins a set-up with its data. An error means that no parameter values have a likelihood; the posterior is returned even then.
func New(m *model.Model, setup *spec.Estimation, sample Sample) (*Posterior, error) {
	p := &Posterior{Mapping: NewMapping(m, setup, statespace.Start(setup.LikInit)), Sample: sample}
	for _, e := range p.Parameters {
		bounds := [2]float64{math.Inf(-1), math.Inf(1)}
		if e.Prior != nil {
			bounds[0], bounds[1] = e.Prior.Bounds(setup.PriorTrunc)
		}
		p.Bounds = append(p.Bounds, bounds)
	}
	var err error
	if p.Notes, err = p.placeVolatilities(); err != nil {
		return p, err
	}
	if p.FilterStart == statespace.Stationary && p.base.StabilityLimit == 0 {
		p.base.StabilityLimit = stationaryLimit
		p.allowUnitRoots()
	}
	return p, p.checkSetup()
}

// With returns the posterior given other data of the same observables, which start in the same period.
func (p *Posterior) With(sample Sample) *Posterior {
	q := *p
	q.Sample = sample
	return &q
}

// stationaryLimit keeps unit roots, which have no stationary distribution, out of the solution.
const stationaryLimit = 0.999999

// allowUnitRoots turns to the diffuse start if the model has unit roots of its own, and not by
// chance at the starting values.
func (p *Posterior) allowUnitRoots() {
	moved := p.Start()
	for i := range moved {
		moved[i] *= 0.999
	}
	e := p.NewEvaluator()
	if !errors.Is(e.Solve(p.Start()), solve.ErrExplosive) || !errors.Is(e.Solve(moved), solve.ErrExplosive) {
		return
	}
	p.FilterStart, p.base.StabilityLimit = statespace.Diffuse, 0
	trending, solved := p.trending()
	if !solved {
		p.FilterStart, p.base.StabilityLimit = statespace.Stationary, stationaryLimit
		return
	}
	message := "the model has a unit root, though no observable follows it"
	if trending != nil {
		message = "a unit root moves " + text.List(trending)
	}
	p.Notes = append(p.Notes, &model.Error{Pos: p.Pos, Message: message + ", so the filter takes the exact diffuse start",
		Details: []string{"Dynare needs the option diffuse_filter for this"}})
}

// checkSetup refuses what no parameter values could mend.
func (p *Posterior) checkSetup() error {
	e := p.NewEvaluator()
	solved := e.Solve(p.Start()) == nil
	for _, v := range p.Observables {
		if solved && p.Prefilter && math.Abs(e.Units().Rest(v)) > 1e-9 {
			return &model.Error{Pos: p.Pos,
				Message: fmt.Sprintf("prefilter=1 takes the mean out of the data, but the steady state of %s is %.6g",
					p.Model.Variables[v].Name, e.Units().Rest(v)),
				Details: []string{"leave out prefilter, or write the observable as a deviation from its steady state"}}
		}
	}
	if e.joint != nil && solved {
		if err := e.joint.evaluate(p.Start()); CauseOf(err) == PriorFailed {
			return e.Explain(err)
		}
	}
	periods, series := p.Observed.Dims()
	observations := 0
	for _, v := range p.Observed.RawMatrix().Data {
		if !math.IsNaN(v) {
			observations++
		}
	}
	sources := p.sourcesOfNoise()
	if series <= sources || observations <= sources*periods+len(e.Full.States) {
		return nil
	}
	failure := &model.Error{Pos: p.Pos,
		Message: fmt.Sprintf("the likelihood is singular: there are %d observables, but only %d shocks and measurement errors have variance",
			series, sources)}
	if _, err := e.LogLikelihood(p.Start()); CauseOf(err) == SingularData {
		failure.Details = []string{e.describeDependence(err)}
	}
	failure.Details = append(failure.Details, remedyForSingularity)
	return failure
}

// sourcesOfNoise counts the shocks and measurement errors that can have variance.
func (p *Posterior) sourcesOfNoise() (count int) {
	c, theta := p.base.Clone(), p.Start()
	for i, e := range p.Parameters {
		if e.Kind == spec.ShockDeviation || e.Kind == spec.ErrorDeviation {
			theta[i] = 1
		}
	}
	p.Apply(c, theta)
	count = len(p.Varying(c))
	for _, v := range p.Observables {
		if c.MeasurementCovariance.At(v, v) != 0 {
			count++
		}
	}
	return count
}

// Trending names the observables that a unit root moves under a diffuse start.
func (p *Posterior) Trending() []string {
	names, _ := p.trending()
	return names
}

func (p *Posterior) trending() (names []string, solved bool) {
	s := p.NewSolver()
	if p.FilterStart != statespace.Diffuse || s.Solve(p.Start()) != nil || s.Fill(s.Full) != nil {
		return nil, false
	}
	for i, name := range p.Data.Names() {
		if s.Full.Trending(i) {
			names = append(names, name)
		}
	}
	return names, true
}
