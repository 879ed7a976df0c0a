package likelihood

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"dsgo/internal/solver/moments"
	"dsgo/model"
)

var errPriorFailed = errors.New("the prior cannot be computed")

// A jointPrior evaluates the part of the prior that depends on the solution: restrictions, and a factor of the density.
type jointPrior struct {
	p            *Posterior
	restrictions *Restrictions

	// The factor has a solver of its own, so that asking for the prior never disturbs the evaluator's solution.
	solver    *Solver
	variances *moments.Workspace

	// The factor at the last point, which both the prior and the likelihood ask for.
	theta     []float64
	logFactor float64
	err       error
}

func (p *Posterior) newJointPrior() *jointPrior {
	j := &jointPrior{p: p, restrictions: NewRestrictions(p.Model, p.Estimation)}
	if j.hasFactor() {
		j.solver, j.variances = p.NewSolver(), moments.New(p.Observables)
	} else if j.restrictions == nil {
		return nil
	}
	return j
}

func (j *jointPrior) hasFactor() bool { return j.p.Joint.Endogenous || j.p.Joint.LogFactor != nil }

// LogPriorFactor is what endogenous_prior and NAME_prior_restrictions.m add to the log prior. It is zero at a point where the
// model has no solution or the factor cannot be computed, since LogLikelihood fails there and gives the cause.
func (e *Evaluator) LogPriorFactor(theta []float64) float64 {
	if e.joint == nil {
		return 0
	}
	_ = e.joint.evaluate(theta)
	return e.joint.logFactor
}

// checkJoint follows a Solve at theta.
func (e *Evaluator) checkJoint(theta []float64) error {
	if e.joint == nil {
		return nil
	} else if err := e.joint.restrictions.Check(e.Solver); err != nil {
		return err
	}
	return e.joint.evaluate(theta)
}

// evaluate sets the factor. Its error is a full message.
func (j *jointPrior) evaluate(theta []float64) error {
	if !j.hasFactor() || j.theta != nil && slices.Equal(theta, j.theta) {
		return j.err
	}
	j.theta, j.logFactor, j.err = append(j.theta[:0], theta...), 0, nil
	if j.solver.Solve(theta) != nil {
		return nil
	}
	own, err := j.ownTerm()
	if j.err = err; err != nil && CauseOf(err) != Restricted {
		return err
	}
	if j.logFactor = own; err == nil && j.p.Joint.Endogenous {
		var term float64
		term, j.err = j.endogenousTerm()
		j.logFactor += term
	}
	return j.err
}

// ownTerm calls the user's function.
func (j *jointPrior) ownTerm() (float64, error) {
	if j.p.Joint.LogFactor == nil {
		return 0, nil
	}
	at := *j.solver.Calibration
	at.Parameters, at.Variables = j.solver.at.Parameters, j.solver.at.Current
	term, err := j.p.Joint.LogFactor(&at)
	switch pos := j.p.Joint.LogFactorPos; {
	case err != nil:
		failure := model.Error{Pos: pos, Message: err.Error()}
		if placed, ok := errors.AsType[*model.Error](err); ok {
			failure = *placed
		}
		failure.Kind = errPriorFailed
		return 0, &failure
	case math.IsInf(term, -1):
		return term, &model.Error{Pos: pos, Kind: ErrRestricted, Message: "the prior is zero here: this function gives -Inf at these parameters"}
	case math.IsNaN(term) || math.IsInf(term, 1):
		return 0, &model.Error{Pos: pos, Kind: errPriorFailed, Message: "this function gives NaN or Inf, which is no log density"}
	}
	return term, nil
}

// endogenousTerm is the normal density of the data's variances around the model's, with their sampling covariance
// estimated as by Newey and West with two lags.
func (j *jointPrior) endogenousTerm() (float64, error) {
	const lags, fewest = 2, 12
	failure := &model.Error{Pos: j.p.Pos, Kind: errPriorFailed,
		Message: "endogenous_prior needs data whose last 12 periods or more have no gap, and in which every series varies",
		Details: []string{"this prior rests on the data, so a study on simulated data cannot use it"}}
	if j.solver.Fill(j.solver.Full) != nil || j.variances.Set(j.solver.solver.Solution().System()) != nil {
		return 0, nil // the likelihood fails too
	}
	last, n := j.p.Observed.Dims()
	first := last
	for first > 0 && !slices.ContainsFunc(j.p.Observed.RawRowView(first-1), math.IsNaN) {
		first--
	}
	periods := last - first
	if periods < fewest {
		return 0, failure
	}
	squares, gap, column := mat.NewDense(periods, n, nil), mat.NewVecDense(n, nil), make([]float64, periods)
	for i, v := range j.p.Observables {
		for t := range column {
			column[t] = j.p.Observed.At(first+t, i) - j.solver.Full.Trend[i]*float64(t)
		}
		mean, variance := stat.PopMeanVariance(column, nil)
		for t, x := range column {
			squares.Set(t, i, (x-mean)*(x-mean)-variance)
		}
		gap.SetVec(i, variance-j.variances.Covariance().At(i, i)-j.solver.Calibration.MeasurementCovariance.At(v, v))
	}
	sampling := mat.NewSymDense(n, nil)
	for lag := range lags + 1 {
		var products mat.Dense
		products.Mul(squares.Slice(lag, periods, 0, n).T(), squares.Slice(0, periods-lag, 0, n))
		weight := (1 - float64(lag)/(lags+1)) / float64(periods-lag)
		if lag == 0 {
			weight /= 2
		}
		for a := range n {
			for b := range a + 1 {
				sampling.SetSym(b, a, sampling.At(b, a)+weight*(products.At(a, b)+products.At(b, a)))
			}
		}
	}
	var root mat.Cholesky
	var solved mat.VecDense
	if !root.Factorize(sampling) || root.SolveVecTo(&solved, gap) != nil {
		return 0, failure
	}
	length := float64(periods)
	return (float64(n)*math.Log(length/(2*math.Pi)) - root.LogDet() - length*mat.Dot(gap, &solved)) / 2, nil
}

func (j *jointPrior) explain(err error) error {
	if _, placed := errors.AsType[*model.Error](err); placed {
		return err
	}
	return j.restrictions.Explain()
}
