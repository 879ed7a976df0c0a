package likelihood

import (
	"math"

	"dsgo/internal/num/linalg"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/filtering"
	"dsgo/internal/solver/statespace"
	"dsgo/kalman"
)

// An Evaluator is one goroutine's workspace for a Posterior. Its values depend on theta alone,
// never on what it evaluated before.
type Evaluator struct {
	*Solver
	p                         *Posterior
	fullFilter, reducedFilter dataFilter
	used                      *statespace.Space // the last that was filled

	scratch      linalg.Arena   // for Deviations
	shortFilter  *kalman.Filter // over the first shortPeriods only
	shortPeriods int

	joint   *jointPrior        // nil where the prior is the product of the parameters' own
	regimes *regimeCovariances // nil without heteroskedastic_shocks
	adjoint *adjoint           // made by the first Gradient
}

// NewEvaluator returns an evaluator for p.
func (p *Posterior) NewEvaluator() *Evaluator {
	e := &Evaluator{Solver: p.NewSolver(), p: p, joint: p.newJointPrior(), regimes: p.newRegimeCovariances()}
	if p.Constrained() { // any state may move a constraint
		e.fullFilter, e.reduced = e.newPiecewise(), nil
	} else if e.fullFilter = p.newFilter(e.Full); e.reduced != nil {
		e.reducedFilter = p.newFilter(e.reduced)
	}
	return e
}

func (p *Posterior) newFilter(space *statespace.Space) *kalman.Filter {
	states, shocks := space.Size()
	f := kalman.NewFilter(states, shocks, p.Observed)
	f.Presample = p.Presample
	return f
}

// LogLikelihood is the log density of the data. It allocates nothing, so its error is bare:
// CauseOf sorts it, and Explain has the full message.
func (e *Evaluator) LogLikelihood(theta []float64) (float64, error) {
	system, err := e.System(theta)
	if err != nil {
		return math.NaN(), err
	}
	if err := e.checkJoint(theta); err != nil {
		return math.NaN(), err
	}
	return e.filter().LogLikelihood(system)
}

// System is the smallest state space of the data at theta. It lasts until the evaluator's next use.
func (e *Evaluator) System(theta []float64) (*kalman.System, error) {
	if err := e.Solve(theta); err != nil {
		return nil, err
	}
	space := e.Smallest()
	return &space.System, e.Fill(space)
}

// filter is that of the space that was filled last.
func (e *Evaluator) filter() dataFilter {
	if e.used == e.Full {
		return e.fullFilter
	}
	return e.reducedFilter
}

// Fill is the Solver's, with the mean moved to that of the sample's first period, and with the sample's regimes.
func (e *Evaluator) Fill(space *statespace.Space) error {
	e.used = space
	if err := e.Solver.Fill(space); err != nil {
		return err
	}
	for i, slope := range space.Trend {
		if e.p.Prefilter {
			space.Mean[i] = 0
		}
		space.Mean[i] += slope * e.trendOrigin()
	}
	if e.regimes == nil {
		return nil
	}
	space.Regimes = e.regimes.regimes
	return e.regimes.fill(space.Q, e.at)
}

// ShockCovariance is that of a period, counted from the sample's first, in the space that was filled last. The period may
// lie after the sample.
func (e *Evaluator) ShockCovariance(period int) *mat.SymDense {
	return (*filtering.System)(&e.used.System).ShockCovariance(period)
}

// trendOrigin is the trends' time in the sample's first period. Prefiltered data have lost the trends' mean too.
func (e *Evaluator) trendOrigin() float64 {
	if e.p.Prefilter {
		return -float64(e.p.Data.Len()-e.p.Added-1) / 2
	}
	return float64(e.p.FirstObs)
}
