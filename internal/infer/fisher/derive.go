package fisher

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/solver/statespace"
	"dsgo/model"
)

// A Point is the state space at some parameter values, with its derivatives.
type Point struct {
	*system
	spreads []float64
	slopes  []*system
	steps   []float64 // behind each slope, whose rounding error is inversely proportional to it
}

var errOverflow = errors.New("the observables' variances overflow\n  check the shocks' deviations and the model's units")

// At differentiates the state space at theta. A failure to solve is explained in full.
func (s *Space) At(ctx context.Context, theta []float64) (*Point, error) {
	if err := s.Solve(theta); err != nil {
		return nil, s.solver.Explain(err)
	}
	d := &differ{Space: s, theta: theta, from: s.solver.Smallest()}
	centre, err := s.read(d.from)
	if err != nil {
		return nil, err
	}
	s.solver.KeepSteadyState()
	d.Point = &Point{system: centre, spreads: centre.spreads()}
	d.centre = d.vector(centre)
	if !(floats.Norm(d.centre, 1)+floats.Sum(d.spreads) < math.Inf(1)) {
		return nil, errOverflow
	}
	for i, e := range s.setup.Parameters {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		slope, step := d.derive(i)
		if slope == nil {
			return nil, &model.Error{Pos: e.Pos,
				Message: fmt.Sprintf("the model solves at %s = %g, but on neither side of it, so there is no derivative", e.Name, theta[i]),
				Details: []string{"give it another starting value, or do not estimate it"}}
		}
		sys := newSystem(centre.size())
		copy(sys.numbers, slope)
		d.slopes, d.steps = append(d.slopes, sys), append(d.steps, step)
	}
	return d.Point, nil
}

// A differ takes differences of vectors that hold a system's numbers and then its outline.
type differ struct {
	*Space
	*Point
	from          *statespace.Space
	theta, centre []float64
}

// vector appends the outline: what the observables show of a system, free of units. Steps are judged by it alone.
func (d *differ) vector(s *system) []float64 {
	n, shocks, series := s.size()
	v := make([]float64, 0, len(s.numbers)+(s.horizon()+1+shocks+series+2)*series+shocks*shocks)
	v = append(v, s.numbers...)
	// The impact of each shock, and then the path after all of them, in sizes that are unlikely to cancel.
	sd, in, out := make([]float64, shocks), make([]float64, n+shocks), make([]float64, n+series)
	for j := range sd {
		sd[j] = math.Sqrt(d.q.At(j, j))
		in[n+j] = sd[j] * (1 + math.Sin(float64(1+j))/2) / 2
	}
	for range s.horizon() + 1 {
		s.rule.MulVec(out, in)
		for i, spread := range d.spreads {
			v = append(v, out[n+i]/spread)
		}
		clear(in[copy(in, out[:n]):])
	}
	for i, spread := range d.spreads {
		for j, x := range s.d.Row(i) {
			v = append(v, x*sd[j]/spread)
		}
		for j, x := range s.h.Row(i) {
			v = append(v, x/(spread*d.spreads[j]))
		}
		v = append(v, s.mean[i]/(spread+math.Abs(d.mean[i])), s.trend[i]/spread)
	}
	for i := range shocks {
		for j, x := range s.q.Row(i) {
			v = append(v, x/cmp.Or(sd[i]*sd[j], math.Inf(1)))
		}
	}
	return v
}

func (d *differ) outline(v []float64) []float64 { return v[len(d.numbers):] }

// moved is the vector with parameter i moved, or nil if there is no solution.
func (d *differ) moved(i int, by float64) []float64 {
	if by == 0 {
		return slices.Clone(d.centre)
	}
	theta := slices.Clone(d.theta)
	if theta[i] += by; d.solver.SolveUnchecked(theta) != nil {
		return nil
	}
	s, err := d.read(d.from)
	if err != nil {
		return nil
	}
	return d.vector(s)
}

// sides are the multiples of the step between which a difference is taken.
type sides struct{ up, down float64 }

// quotient returns a difference quotient, and how far the outline moves over the step. It is nil if an end has no solution.
func (d *differ) quotient(i int, s sides, step float64) (slope []float64, change float64) {
	up, down := d.moved(i, s.up*step), d.moved(i, s.down*step)
	if up == nil || down == nil {
		return nil, 0
	}
	floats.Sub(up, down)
	floats.Scale(1/((d.theta[i]+s.up*step)-(d.theta[i]+s.down*step)), up)
	if change = step * floats.Norm(d.outline(up), math.Inf(1)); !(change < math.Inf(1)) {
		return nil, 0
	}
	return up, change
}

// derive takes central differences, or one-sided ones at the edge of the region that solves.
func (d *differ) derive(i int) (slope []float64, step float64) {
	for _, s := range []sides{{1, -1}, {1, 0}, {0, -1}} {
		if first, step := d.firstStep(i, s); first != nil {
			return d.extrapolate(i, s, first, step)
		}
	}
	return nil, 0
}

// firstStep seeks a step that moves the outline visibly but not far, whatever the parameter's units and origin.
func (d *differ) firstStep(i int, s sides) (slope []float64, step float64) {
	const little, far, rounding, mostFailures = 1e-3, 0.05, 1e-12, 6
	step = 0.01 * cmp.Or(math.Abs(d.theta[i]), 1)
	slope, change := d.quotient(i, s, step)
	failures := 0
	for try := 0; try < 40 && (slope == nil || change > far); try++ {
		if slope == nil {
			if failures++; failures > mostFailures && d.theta[i] != 0 {
				return nil, 0
			}
		}
		step /= 4
		slope, change = d.quotient(i, s, step)
	}
	for longer, try := step, 0; failures == 0 && change < little && try < 16; try++ {
		longer *= 8
		next, grown := d.quotient(i, s, longer)
		if next == nil || change > rounding && math.Abs(grown/change-8) > 0.1 {
			break
		}
		if change = grown; change > 1e3*rounding && change < far {
			slope, step = next, longer
		}
	}
	return slope, step
}

// extrapolate halves the step and removes the error's leading terms, until rounding outweighs them (Ridders' method).
func (d *differ) extrapolate(i int, s sides, first []float64, step float64) (best []float64, bestStep float64) {
	gain := 2.0
	if s.up == -s.down {
		gain = 4
	}
	best, bestStep = first, step
	least, previous := math.Inf(1), [][]float64{first}
	for range 10 {
		step /= 2
		slope, change := d.quotient(i, s, step)
		if slope == nil {
			break
		}
		row, weight := [][]float64{slope}, 1.0
		for k, coarse := range previous {
			weight *= gain
			better := floats.SubTo(make([]float64, len(slope)), row[k], coarse)
			row = append(row, floats.AddScaledTo(better, row[k], 1/(weight-1), better))
		}
		last := row[len(row)-1]
		moved := floats.Distance(d.outline(last), d.outline(previous[len(previous)-1]), math.Inf(1))
		if moved < least {
			best, bestStep, least = last, step, moved
		}
		if moved*step <= max(1e-10*change, 1e-14) || moved > 2*least && least*step < 1e-6*change {
			break
		}
		previous = row
	}
	return best, bestStep
}
