package calibrate

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/modlang/resolve"
	"dsgo/internal/num/leastsq"
	"dsgo/model"
)

const (
	tolerance = 1e-8 // the largest gap of a target that is hit
	maxSteps  = 200
	restarts  = 6
)

// A search moves the unknowns towards the targets.
type search struct {
	ctx         context.Context
	evaluator   *evaluator
	targets     *targetSet
	dynamics    *dynamics
	units       []float64 // what each target's gap is a share of
	notes       []*model.Error
	lastFailure error // why the model last failed
}

func newSearch(ctx context.Context, e *evaluator, g *targetSet) (*search, error) {
	d, err := newDynamics(g.model, g.formulas)
	if err != nil {
		return nil, err
	}
	s := &search{ctx: ctx, evaluator: e, targets: g, dynamics: d}
	_, wanted, err := s.sides(e.start())
	if err != nil {
		return nil, atStart(err)
	}
	// An unknown is meant to override the file's own value, so the note that says so is dropped.
	s.notes = slices.DeleteFunc(slices.Clone(e.file.Script().Notes), func(note *model.Error) bool {
		return slices.ContainsFunc(e.unknowns, func(u unknown) bool { return errors.Is(note, resolve.Overridden(u.Name)) })
	})
	for i, t := range g.list {
		unit := math.Abs(wanted[i])
		if t.plain || unit < 1e-12 {
			unit = 1
		}
		s.units = append(s.units, unit)
	}
	return s, nil
}

// atStart adds to an error that it arose at the starting values.
func atStart(err error) error {
	known, ok := errors.AsType[*model.Error](err)
	if !ok {
		return err
	}
	annotated := *known
	annotated.Details = append(slices.Clip(annotated.Details), "this is at the starting values; give others as in --free 'delta = 0.02'")
	return &annotated
}

func (s *search) sides(x []float64) (got, wanted []float64, err error) {
	c, err := s.evaluator.at(x)
	if err != nil {
		return nil, nil, err
	}
	return s.targets.measure(s.dynamics, c)
}

// gaps returns each target's relative gap at x, or nil where the model fails.
func (s *search) gaps(x []float64) []float64 {
	if s.ctx.Err() != nil {
		return nil
	}
	got, wanted, err := s.sides(x)
	if err != nil {
		s.lastFailure = err
		return nil
	}
	floats.Sub(got, wanted)
	floats.Div(got, s.units)
	return got
}

// problem returns the least-squares problem whose residuals are the gaps times the factors. nil factors are all one.
func (s *search) problem(factors []float64) leastsq.Problem {
	p := leastsq.Problem{Residuals: func(x []float64) []float64 {
		gaps := s.gaps(x)
		if gaps != nil && factors != nil {
			floats.Mul(gaps, factors)
		}
		return gaps
	}}
	for _, u := range s.evaluator.unknowns {
		scale := math.Abs(u.Start)
		if scale < 1e-12 {
			scale = min(1, u.Upper-u.Lower)
		}
		p.Lower, p.Upper, p.Scale = append(p.Lower, u.Lower), append(p.Upper, u.Upper), append(p.Scale, scale)
	}
	return p
}

func (s *search) exact() bool { return len(s.targets.list) == len(s.evaluator.unknowns) }

func (s *search) run() (*Result, error) {
	if err := s.checkUnknowns(); err != nil {
		return nil, err
	}
	var factors []float64
	if !s.exact() {
		for _, t := range s.targets.list {
			factors = append(factors, math.Sqrt(t.weight))
		}
		floats.Scale(1/floats.Max(factors), factors)
	}
	best := s.minimise(s.problem(factors))
	if s.exact() && !hit(best.Residuals) && best.Residuals != nil {
		best = s.dropOneTarget(best)
	}
	return s.result(best)
}

func hit(gaps []float64) bool { return gaps != nil && floats.Norm(gaps, math.Inf(1)) <= tolerance }

// minimise searches from the start and, unless that hits every target, from random starts with a fixed seed.
func (s *search) minimise(p leastsq.Problem) leastsq.Result {
	start, random := s.evaluator.start(), rand.New(rand.NewPCG(1, 1))
	best := p.Minimise(start, maxSteps)
	for k := 0; k < restarts && !hit(best.Residuals); k++ {
		other := p.Minimise(randomStart(p, start, random), maxSteps/4)
		if other.Norm < 0.999*best.Norm {
			best = p.Minimise(other.X, maxSteps)
		}
	}
	return best
}

// randomStart draws a point where the model works, nearer to start after each failure. Without bounds, signs are kept.
func randomStart(p leastsq.Problem, start []float64, random *rand.Rand) []float64 {
	x := make([]float64, len(start))
	for reach := 1.0; reach > 0.01; reach *= 0.6 {
		for j, from := range start {
			to := from * math.Exp(random.NormFloat64())
			if width := p.Upper[j] - p.Lower[j]; !math.IsInf(width, 0) {
				to = p.Lower[j] + width*random.Float64()
			} else if from == 0 {
				to = p.Scale[j] * random.NormFloat64()
			}
			x[j] = min(max(from+reach*(to-from), p.Lower[j]), p.Upper[j])
		}
		if p.Residuals(x) != nil {
			break
		}
	}
	return x
}

// dropOneTarget looks for one target without which the others can be hit. Least squares spreads a miss over all targets, which
// hides the one at fault.
func (s *search) dropOneTarget(best leastsq.Result) leastsq.Result {
	sizes, order := make([]float64, len(best.Residuals)), make([]int, len(best.Residuals))
	for i, gap := range best.Residuals {
		sizes[i] = -math.Abs(gap)
	}
	if floats.Argsort(sizes, order); len(sizes) == 1 || -sizes[1] <= tolerance {
		return best
	}
	for _, dropped := range order[:min(len(order), 3)] {
		factors, trial := slices.Repeat([]float64{1}, len(order)), best
		for _, factor := range []float64{1e-2, 1e-4, 0} {
			factors[dropped] = factor
			trial = s.problem(factors).Minimise(trial.X, maxSteps/4)
		}
		if hit(trial.Residuals) {
			return trial
		}
	}
	return best
}
