package likelihood

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/files/text"
	"dsgo/internal/solver/piecewise"
	"dsgo/internal/solver/steady"
	"dsgo/kalman"
	"dsgo/model"
	"dsgo/solve"
)

// A Cause is why a point has no likelihood.
type Cause int

// The causes. Run folders store these numbers, so new ones go at the end.
const (
	Overflow Cause = iota
	NoSteadyState
	Explosive
	Indeterminate
	Degenerate // the rank condition fails, the equations are singular, or a derivative is not finite
	Nonstationary
	SingularData
	InvalidCovariance
	Restricted  // irf_calibration, moment_calibration or the model's own function gives the point no prior density
	PriorFailed // that function, or endogenous_prior, cannot be computed
	Unfollowed  // the steady-state file uses MATLAB that dsgo does not have, or passes a limit
	NoRegimes   // under occasionally binding constraints
)

func (c Cause) String() string {
	names := [...]string{
		"the likelihood overflows", "no steady state", "no stable solution", "many stable solutions (indeterminacy)",
		"a degenerate first-order system", "no stationary distribution", "an observable without variance of its own",
		"correlations that no covariance matrix has", "a restriction of the prior is broken", "the prior cannot be computed",
		"dsgo cannot follow the steady-state file", "no regimes of the constraints that fit the data",
	}
	if c < 0 || int(c) >= len(names) {
		return "an unknown cause"
	}
	return names[c]
}

// ErrCovariance is the failure at correlations that no covariance matrix has.
var ErrCovariance = errors.New("no covariance matrix has these correlations")

// CauseOf sorts an Evaluator's error.
func CauseOf(err error) Cause {
	if _, singular := errors.AsType[*kalman.SingularError](err); singular {
		return SingularData
	} else if _, failed := errors.AsType[*piecewise.Failure](err); failed {
		return NoRegimes
	}
	switch {
	case errors.Is(err, ErrRestricted):
		return Restricted
	case errors.Is(err, errPriorFailed):
		return PriorFailed
	case errors.Is(err, solve.ErrIndeterminate):
		return Indeterminate
	case errors.Is(err, solve.ErrExplosive):
		return Explosive
	case errors.Is(err, steady.ErrUnfollowed):
		return Unfollowed
	case errors.Is(err, solve.ErrNoSteadyState), errors.Is(err, solve.ErrLoglinear):
		return NoSteadyState
	case errors.Is(err, solve.ErrRank), errors.Is(err, solve.ErrSingular), errors.Is(err, solve.ErrDerivative):
		return Degenerate
	case errors.Is(err, kalman.ErrNonstationary):
		return Nonstationary
	case errors.Is(err, ErrCovariance):
		return InvalidCovariance
	}
	return Overflow
}

const remedyForSingularity = "leave an observable out of varobs, add a shock, or give a series a measurement error, " +
	"as in: shocks; var NAME; stderr 0.1; end;"

// Explain gives the place, cause and remedy of the error that the last LogLikelihood returned.
func (e *Evaluator) Explain(err error) error {
	if cause := CauseOf(err); cause == Restricted || cause == PriorFailed {
		return e.joint.explain(err)
	} else if cause == NoRegimes {
		return e.explainRegimes(err)
	} else if cause != SingularData {
		return e.Solver.Explain(err)
	}
	return &model.Error{Pos: e.p.Pos, Kind: err,
		Message: "the likelihood is singular: " + e.describeDependence(err), Details: []string{remedyForSingularity}}
}

// Explain gives the place, cause and remedy of the error that the last Solve or Fill returned.
func (s *Solver) Explain(err error) error {
	failure := &model.Error{Pos: s.mapping.Pos, Message: err.Error(), Kind: err}
	switch CauseOf(err) {
	case Nonstationary:
		failure.Details = []string{"for a model with a unit root, give estimation the option diffuse_filter"}
	case InvalidCovariance:
		failure.Details = []string{"make the correlations of the shocks, or of the measurement errors, smaller"}
	case Overflow:
		if !errors.Is(err, errVolatility) {
			failure.Details = []string{"check that the data and the shocks' deviations are in the model's units"}
		}
	default:
		return s.solver.Explain()
	}
	return failure
}

// describeDependence names the series that a singular one follows from.
func (e *Evaluator) describeDependence(err error) string {
	singular, _ := errors.AsType[*kalman.SingularError](err)
	names, s := e.p.Data.Names(), e.used
	// Whatever has no variance given the past has none from today's shocks, so their covariance shows the tie.
	var cov mat.Dense
	cov.Product(s.D, e.ShockCovariance(singular.Period), s.D.T())
	if s.H != nil {
		cov.Add(&cov, s.H)
	}
	var tied []string
	if k := singular.Series; k > 0 {
		var svd mat.SVD
		var weights mat.Dense
		if svd.Factorize(cov.Slice(0, k, 0, k), mat.SVDThin) && svd.Rank(1e-12) > 0 {
			svd.SolveTo(&weights, cov.Slice(0, k, k, k+1), svd.Rank(1e-12))
			for i, name := range names[:k] {
				if math.Abs(weights.At(i, 0))*math.Sqrt(cov.At(i, i)) > 1e-6*math.Sqrt(cov.At(k, k)) {
					tied = append(tied, name)
				}
			}
		}
	}
	if singular.Period > 0 || tied == nil {
		tied = slices.Concat(tied, []string{"earlier periods"})
	}
	return fmt.Sprintf("in the model, %s in %v follows exactly from %s",
		names[singular.Series], e.p.Data.Dates()[singular.Period], text.List(tied))
}
