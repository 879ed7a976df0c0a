package optimal

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"dsgo/internal/num"
	"dsgo/internal/num/parallel"
	"dsgo/internal/solver/moments"
	"dsgo/model"
	"dsgo/solve"
)

// A Problem asks for the coefficients of a simple rule that minimise a weighted sum of variances and covariances.
type Problem struct {
	Coefficients []Coefficient
	Weights      []Weight
}

// A Coefficient is a parameter to choose. Its bounds are infinite where it has none.
type Coefficient struct {
	Parameter    int
	Lower, Upper float64
}

// A Weight multiplies the covariance of two variables. The pair counts once, as in Dynare.
type Weight struct {
	First, Second int
	Value         float64
}

// A Rule is a choice of the coefficients, and what it loses.
type Rule struct {
	Values []float64
	Loss   float64   // on average over the cases in which the rule has one
	Losses []float64 // in each case; NaN where the model has no unique stable solution
	Notes  []string
}

// A Case is a calibration, such as a draw from a posterior, and the weights that go with it. All cases weigh the same variables.
type Case struct {
	Calibration *model.Calibration
	Weights     []Weight
}

// A Judge gives the loss of rules in a set of cases.
type Judge struct {
	model        *model.Model
	coefficients []Coefficient
	cases        []Case
	workers      []*worker
}

type worker struct {
	*Judge
	solver    *solve.Solver
	moments   *moments.Workspace
	variables []int
}

// NewJudge uses every core if threads is 0. Its results do not depend on that number.
func NewJudge(m *model.Model, free []Coefficient, cases []Case, threads int) *Judge {
	j := &Judge{model: m, coefficients: free, cases: cases}
	var variables []int
	for _, w := range cases[0].Weights {
		variables = append(variables, w.First, w.Second)
	}
	variables = slices.Compact(slices.Sorted(slices.Values(variables)))
	if threads == 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	for range min(threads, len(cases)) {
		w := &worker{j, solve.NewSolver(m), moments.New(variables), variables}
		w.solver.Stages().Steady.Refine = !m.Linear
		j.workers = append(j.workers, w)
	}
	return j
}

var errUnitRoot = errors.New("a unit root leaves a weighted variable without a variance")

func (w *worker) loss(values []float64, i int) (loss float64, err error) {
	c := *w.cases[i].Calibration
	c.Parameters = slices.Clone(c.Parameters)
	for k, x := range values {
		c.Parameters[w.coefficients[k].Parameter] = x
	}
	if err := w.solver.Solve(&c); err != nil {
		return math.NaN(), err
	} else if w.moments.Set(w.solver.Solution().System()) != nil {
		return math.NaN(), errUnitRoot
	}
	covariance := w.moments.Covariance()
	for _, weight := range w.cases[i].Weights {
		loss += weight.Value * covariance.At(slices.Index(w.variables, weight.First), slices.Index(w.variables, weight.Second))
	}
	if !num.Finite(loss) {
		return math.NaN(), errUnitRoot
	}
	return loss, nil
}

// explain says why a rule has no loss in the first case.
func (j *Judge) explain(values []float64) error {
	w := j.workers[0]
	_, _ = w.loss(values, 0)
	if failure, ok := errors.AsType[*model.Error](w.solver.Explain()); ok {
		failure.Details = append(failure.Details, "osr must start from a rule under which the model has one stable solution")
		return failure
	}
	return &model.Error{Pos: j.model.Pos, Message: errUnitRoot.Error(), Details: []string{"weigh its growth rate, or its gap from a trend"}}
}

// Assess gives the losses of a rule, or for nil values those of each case's own. The error is the context's.
func (j *Judge) Assess(ctx context.Context, values []float64) (Rule, error) {
	r := Rule{Values: slices.Clone(values), Losses: make([]float64, len(j.cases))}
	err := parallel.Each(ctx, len(j.workers), len(j.workers), func() func(int) {
		return func(share int) {
			for i := share; i < len(r.Losses); i += len(j.workers) {
				r.Losses[i], _ = j.workers[share].loss(values, i)
			}
		}
	})
	finite := slices.DeleteFunc(slices.Clone(r.Losses), math.IsNaN)
	r.Loss = floats.Sum(finite) / float64(len(finite))
	return r, err
}

// Failures counts the cases in which the rule has no loss.
func (r Rule) Failures() int { return floats.Count(math.IsNaN, r.Losses) }

// largest bounds every coefficient, since beyond it the solution loses its digits.
const largest = 1e6

// Best searches from the best of some starts. It first seeks a rule that has a loss in every case, and then the
// least mean loss. The error says why no start has a loss anywhere, or is the context's.
func (j *Judge) Best(ctx context.Context, starts ...[]float64) (best Rule, err error) {
	for i, start := range starts {
		r, err := j.Assess(ctx, j.clamp(start))
		if err != nil {
			return r, err
		} else if i == 0 || r.Failures() < best.Failures() || r.Failures() == best.Failures() && r.Loss < best.Loss {
			best = r
		}
	}
	if best.Failures() == len(j.cases) {
		return best, j.explain(best.Values)
	}
	// A simplex can collapse short of a minimum, so the search starts again until that gains nothing.
	const restarts, gain = 20, 1e-9
	settled := false
	for round := 0; round < restarts && !settled; round++ {
		next, err := j.descend(ctx, best, round)
		if err != nil {
			return best, err
		}
		settled = round > 0 && next.Failures() == best.Failures() && best.Loss-next.Loss <= gain*math.Abs(best.Loss)
		best = next
	}
	if !settled {
		best.Notes = append(best.Notes, "the search had not settled when it ended: start it nearer, or give bounds")
	}
	return best, j.noteLimits(ctx, &best)
}

func (j *Judge) clamp(values []float64) []float64 {
	inside := make([]float64, len(values))
	for k, c := range j.coefficients {
		inside[k] = min(max(values[k], c.Lower, -largest), c.Upper, largest)
	}
	return inside
}

// descend runs the simplex method once, in the inverse hyperbolic sine of the coefficients, where steps are relative for large ones.
func (j *Judge) descend(ctx context.Context, from Rule, round int) (best Rule, err error) {
	best = from
	n, scale, least := len(from.Values), math.Max(math.Abs(from.Loss), 1e-300), math.Inf(1)
	objective := func(x []float64) float64 {
		values, outside := make([]float64, n), 0.0
		for k := range x {
			values[k] = math.Sinh(x[k])
		}
		values = j.clamp(values)
		for k := range x {
			outside += math.Abs(x[k] - math.Asinh(values[k]))
		}
		r, failure := j.Assess(ctx, values)
		if err = failure; err != nil || r.Failures() > from.Failures() {
			return math.Inf(1)
		}
		// The loss counts for less than one failure.
		value := 4*float64(r.Failures()) + math.Atan(r.Loss/scale)
		if value < least {
			best, least = r, value
		}
		return value + 0.01*outside
	}
	start, size := make([]float64, n), 0.2
	for k, x := range from.Values {
		start[k] = math.Asinh(x)
	}
	if round%2 == 1 {
		size = -0.05
	}
	settings := &optimize.Settings{FuncEvaluations: 1000 * n, Converger: &optimize.FunctionConverge{Absolute: 1e-13, Iterations: 10 + 10*n}}
	status := func() (optimize.Status, error) { return optimize.NotTerminated, err }
	_, _ = optimize.Minimize(optimize.Problem{Func: objective, Status: status}, start, settings, &optimize.NelderMead{SimplexSize: size})
	return best, err
}

// noteLimits tells of coefficients that run off, or that stop where the model ceases to have a solution.
func (j *Judge) noteLimits(ctx context.Context, best *Rule) error {
	for k, c := range j.coefficients {
		name, x := j.model.Parameters[c.Parameter].Name, best.Values[k]
		if math.Abs(x) > largest/1000 && x != c.Lower && x != c.Upper {
			best.Notes = append(best.Notes, fmt.Sprintf("the loss still falls as %s grows, so the search ended at %.4g: give it bounds", name, x))
			continue
		}
		for _, side := range []float64{-1, 1} {
			moved := slices.Clone(best.Values)
			moved[k] += side * 1e-4 * max(1, math.Abs(x))
			if beside, err := j.Assess(ctx, j.clamp(moved)); err != nil {
				return err
			} else if beside.Failures() > best.Failures() {
				best.Notes = append(best.Notes, name+" lies at the edge of the region in which the model has one stable solution")
				break
			}
		}
	}
	return nil
}
