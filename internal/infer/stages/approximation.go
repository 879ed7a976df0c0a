package stages

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/infer/modesearch"
	"dsgo/internal/num"
)

// An approximation is a normal approximation, near one mode, to the density that the chains sample.
type approximation struct {
	At         []float64 // on the real line of the sampling space
	Covariance []float64 // row by row
	LogDensity float64
}

// approximateModes prepares the sampler's start from the best mode and from others that may matter.
func (s *search) approximateModes(ctx context.Context, best *curvature, others []modesearch.Mode) error {
	modes := []*curvature{best}
	for _, other := range others {
		if len(modes) == mostApproximations || other.LogDensity < best.LogDensity-sampledWithin {
			break
		}
		c, err := s.measure(ctx, other)
		if err != nil {
			return err
		}
		modes = append(modes, c)
	}
	ranges := samplingSpace(s.p)
	for _, c := range modes {
		h, ok := s.carryOver(c, ranges)
		if !ok {
			var err error
			if h, err = s.searchAgain(ctx, c, ranges); err != nil {
				return err
			}
		}
		s.found.Approximations = append(s.found.Approximations, h)
	}
	return nil
}

// carryOver makes the approximation from the mode's own curvature, which costs two
// evaluations. That works where the mode is well clear of every bound.
func (s *search) carryOver(c *curvature, ranges space) (approximation, bool) {
	const widest, step = 1.5, 1e-4
	if !c.regular() {
		return approximation{}, false
	}
	n, x := len(ranges), ranges.toReal(c.theta, tinyMargin)
	factors, pull := make([]float64, n), mat.NewVecDense(n, nil)
	for i, in := range ranges {
		factors[i] = 1 / ranges.derivative(x, i)
		if bounded(in) && !(math.Sqrt(c.covariance.At(i, i))*factors[i] < widest) {
			return approximation{}, false
		}
		pull.SetVec(i, (in.LogJacobian(x[i]+step)-in.LogJacobian(x[i]-step))/(2*step))
	}
	covariance := mat.NewSymDense(n, nil)
	covariance.CopySym(c.covariance)
	rescale(covariance, factors)
	// The Jacobian term moves the mode away from the bounds: try one Newton step.
	var shift mat.VecDense
	shift.MulVec(covariance, pull)
	moved := floats.AddTo(make([]float64, n), x, shift.RawVector().Data)
	d := newDensity(s.p, ranges, true, s.journal)
	here, there := d.LogDensity(x), d.LogDensity(moved)
	if there > here {
		x, here = moved, there
	}
	return newApproximation(x, covariance, here), num.Finite(here)
}

// searchAgain finds the mode of the sampler's own density, which is never on a
// prior's bound and is free of the user's.
func (s *search) searchAgain(ctx context.Context, c *curvature, ranges space) (approximation, error) {
	newDensity := func() modesearch.Density { return newDensity(s.p, ranges, true, s.journal) }
	start, d := ranges.toReal(c.theta, tinyMargin), newDensity()
	// Far out on the real line the search would be long, so first try stepping in from each bound.
	for i, bound := range c.bound {
		if math.IsNaN(bound) {
			continue
		}
		inner := slices.Clone(start)
		inner[i] = ranges[i].ToReal(c.theta[i] + 0.05*(s.p.Parameters[i].Prior.Quantile(0.5)-c.theta[i]))
		if d.LogDensity(inner) > d.LogDensity(start) {
			start = inner
		}
	}
	modes, _, err := modesearch.Search(ctx, modesearch.Problem{NewDensity: newDensity, Starts: [][]float64{start}}, s.settings.Threads)
	if err != nil {
		return approximation{}, err
	}
	measured, err := modesearch.Hessian(ctx, newDensity, modes[0].At, s.settings.Threads)
	if err != nil {
		return approximation{}, err
	}
	return newApproximation(modes[0].At, measured.Covariance, modes[0].LogDensity), nil
}

func newApproximation(at []float64, covariance *mat.SymDense, logDensity float64) approximation {
	return approximation{at, mat.DenseCopyOf(covariance).RawMatrix().Data, logDensity}
}
