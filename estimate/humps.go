package estimate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/infer/modesearch"
	"dsgo/internal/num"
)

// A hump is a normal approximation, near one mode, to the density that the chains sample.
type hump struct {
	At         []float64 // on the real line of the sampling space
	Covariance []float64 // row by row
	LogDensity float64
}

// findHumps prepares the sampler's start from the best mode and from others that may matter.
func (s *search) findHumps(ctx context.Context, best *curvature, others []modesearch.Mode) error {
	modes := []*curvature{best}
	for _, other := range others {
		if len(modes) == mostHumps || other.LogDensity < best.LogDensity-sampledWithin {
			break
		}
		c, err := s.measure(ctx, other)
		if err != nil {
			return err
		}
		modes = append(modes, c)
	}
	room := s.p.samplingSpace()
	for _, c := range modes {
		h, ok := s.carryOver(c, room)
		if !ok {
			var err error
			if h, err = s.climbAgain(ctx, c, room); err != nil {
				return err
			}
		}
		s.top.Humps = append(s.top.Humps, h)
	}
	return nil
}

// carryOver makes the hump from the mode's own curvature, which costs two
// evaluations. That works where the mode is well clear of every bound.
func (s *search) carryOver(c *curvature, room space) (hump, bool) {
	const widest, step = 1.5, 1e-4
	if !c.regular() {
		return hump{}, false
	}
	n, x := len(room), room.toReal(c.theta, slightly)
	factors, pull := make([]float64, n), mat.NewVecDense(n, nil)
	for i, in := range room {
		factors[i] = 1 / room.slope(x, i)
		if bounded(in) && !(math.Sqrt(c.covariance.At(i, i))*factors[i] < widest) {
			return hump{}, false
		}
		pull.SetVec(i, (in.LogJacobian(x[i]+step)-in.LogJacobian(x[i]-step))/(2*step))
	}
	covariance := mat.NewSymDense(n, nil)
	covariance.CopySym(c.covariance)
	rescale(covariance, factors)
	// The Jacobian term moves the peak away from the bounds: try one Newton step.
	var shift mat.VecDense
	shift.MulVec(covariance, pull)
	moved := floats.AddTo(make([]float64, n), x, shift.RawVector().Data)
	d := s.p.newDensity(room, true, s.journal)
	here, there := d.LogDensity(x), d.LogDensity(moved)
	if there > here {
		x, here = moved, there
	}
	return newHump(x, covariance, here), num.Finite(here)
}

// climbAgain finds the peak of the sampler's own density, which is never on a
// prior's bound and is free of the user's.
func (s *search) climbAgain(ctx context.Context, c *curvature, room space) (hump, error) {
	newDensity := func() modesearch.Density { return s.p.newDensity(room, true, s.journal) }
	start, d := room.toReal(c.theta, slightly), newDensity()
	// Far out on the real line the climb would be long, so first try stepping in from each bound.
	for i, bound := range c.bound {
		if math.IsNaN(bound) {
			continue
		}
		inner := slices.Clone(start)
		inner[i] = room[i].ToReal(c.theta[i] + 0.05*(s.p.Parameters[i].Prior.Quantile(0.5)-c.theta[i]))
		if d.LogDensity(inner) > d.LogDensity(start) {
			start = inner
		}
	}
	peaks, _, err := modesearch.Search(ctx, modesearch.Problem{NewDensity: newDensity, Starts: [][]float64{start}}, s.settings.Threads)
	if err != nil {
		return hump{}, err
	}
	measured, err := modesearch.Hessian(ctx, newDensity, peaks[0].At, s.settings.Threads)
	if err != nil {
		return hump{}, err
	}
	return newHump(peaks[0].At, measured.Covariance, peaks[0].LogDensity), nil
}

func newHump(at []float64, covariance *mat.SymDense, logDensity float64) hump {
	return hump{at, mat.DenseCopyOf(covariance).RawMatrix().Data, logDensity}
}
