package identify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"dsgo/estimate"
	"dsgo/internal/peak"
	"dsgo/priors"
)

// A Profile follows the posterior's ridge: at each value of one parameter the others are optimised again.
type Profile struct {
	Name   string
	Points []ProfilePoint // by rising value
	Mode   int            // the point that is the estimation's mode

	Companions []string // the parameters that move by over a standard error along the way, furthest first
}

// ProfilePoint is the best point with one parameter held. Its figures are NaN if no such point has a likelihood.
type ProfilePoint struct {
	Value         float64
	At            []float64 // all parameters
	LogPosterior  float64
	WithoutPrior  float64 // the log posterior less the held parameter's own log prior
	LogLikelihood float64
}

// NewProfile profiles a parameter at the mode and at the given values, or else at a dozen around the mode.
// With threads 0 it uses every core.
func NewProfile(ctx context.Context, p *estimate.Posterior, r *estimate.Result, name string, values []float64, threads int) (*Profile, error) {
	ranges, places, err := locate(p, name)
	if err != nil {
		return nil, err
	}
	w := &ridge{p: p, modes: r.Modes, ranges: ranges, held: places[0], threads: threads}
	mode := r.Modes[0].At
	if values == nil {
		const steps = 6 // on each side
		in := ranges[w.held]
		low, high := span(r.Parameters[w.held], in)
		for _, end := range []float64{low, high} {
			for k := 1.0; k <= steps && end != mode[w.held]; k++ {
				values = append(values, in.FromReal(toReal(in, mode[w.held])*(1-k/steps)+toReal(in, end)*k/steps))
			}
		}
	} else if slices.ContainsFunc(values, func(x float64) bool { return !finite(x) }) {
		return nil, fmt.Errorf("the values of %s to profile must be finite", name)
	}
	values = slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(values), mode[w.held]))))
	profile := &Profile{Name: p.Parameters[w.held].Name, Points: make([]ProfilePoint, len(values)), Mode: slices.Index(values, mode[w.held])}
	profile.Points[profile.Mode] = w.density(mode[w.held]).point(mode)
	for _, way := range []int{-1, 1} {
		if err := w.walk(ctx, profile, values, way); err != nil {
			return nil, err
		}
	}
	profile.Companions = companions(profile, r, w.held)
	return profile, nil
}

type ridge struct {
	p             *estimate.Posterior
	modes         []estimate.Mode
	ranges        []priors.Interval
	held, threads int
}

// walk goes outwards from the mode, each climb starting from the last and from the next best modes, and the outermost
// also from afar. Where it has come upon another branch it follows that back, for as long as it is the higher.
func (w *ridge) walk(ctx context.Context, profile *Profile, values []float64, way int) error {
	points, last := profile.Points, profile.Points[profile.Mode]
	for i := profile.Mode + way; i >= 0 && i < len(values); i += way {
		starts := [][]float64{last.At}
		for _, other := range w.modes[1:min(3, len(w.modes))] {
			starts = append(starts, other.At)
		}
		if i == 0 || i == len(values)-1 {
			starts = append(starts, w.afar()...)
		}
		var err error
		if points[i], err = w.climb(ctx, values[i], starts...); err != nil {
			return err
		} else if points[i].At == nil {
			continue
		}
		last = points[i]
		for k := i - way; k != profile.Mode && w.apart(points[k].At, points[k+way].At); k -= way {
			back, err := w.climb(ctx, values[k], points[k+way].At)
			if err != nil {
				return err
			} else if back.At == nil || back.WithoutPrior < points[k].WithoutPrior+1e-3 {
				break
			}
			points[k] = back
		}
	}
	return nil
}

// afar gives starts that owe nothing to the mode: the file's own, and fixed draws from the middle of the prior.
func (w *ridge) afar() [][]float64 {
	const draws = 3
	starts, random := [][]float64{w.p.Start()}, rand.New(rand.NewPCG(1, 0))
	for i := 0; i < draws && w.p.Parameters[0].Prior != nil; i++ {
		var theta []float64
		for _, e := range w.p.Parameters {
			theta = append(theta, e.Prior.Quantile(0.05+0.9*random.Float64()))
		}
		starts = append(starts, theta)
	}
	return starts
}

// apart reports whether some free parameter differs by over one on its real line, or a has no likelihood.
func (w *ridge) apart(a, b []float64) bool {
	for j, in := range w.ranges {
		if a == nil || j != w.held && math.Abs(toReal(in, a[j])-toReal(in, b[j])) > 1 {
			return true
		}
	}
	return false
}

func (w *ridge) climb(ctx context.Context, value float64, starts ...[]float64) (ProfilePoint, error) {
	d := w.density(value)
	if len(w.ranges) == 1 {
		return d.point(d.natural(nil)), ctx.Err()
	}
	problem := peak.Problem{NewDensity: func() peak.Density { return w.density(value) }}
	for _, start := range starts {
		problem.Starts = append(problem.Starts, d.free(start))
	}
	tops, _, err := peak.Search(ctx, problem, w.threads)
	if errors.Is(err, peak.ErrNoStart) {
		return noPoint(value), nil
	} else if err != nil {
		return ProfilePoint{}, err
	}
	return d.point(d.natural(tops[0].At)), nil
}

// A heldDensity is the log posterior of the free parameters on their real lines. It leaves out the held one's prior,
// so that values beyond that prior can be tried too.
type heldDensity struct {
	*ridge
	value     float64
	evaluator *estimate.Evaluator
	theta     []float64
}

func (w *ridge) density(value float64) *heldDensity {
	return &heldDensity{w, value, w.p.NewEvaluator(), make([]float64, len(w.ranges))}
}

func (d *heldDensity) free(theta []float64) (x []float64) {
	for j, in := range d.ranges {
		if j != d.held {
			x = append(x, toReal(in, theta[j]))
		}
	}
	return x
}

func (d *heldDensity) natural(x []float64) []float64 {
	for j, in := range d.ranges {
		if d.theta[j] = d.value; j != d.held {
			d.theta[j], x = in.FromReal(x[0]), x[1:]
		}
	}
	return d.theta
}

func (d *heldDensity) LogDensity(x []float64) float64 {
	likelihood, others := d.parts(d.natural(x))
	return likelihood + others
}

// parts gives the log likelihood, NaN where there is none, and the other parameters' log prior.
func (d *heldDensity) parts(theta []float64) (likelihood, others float64) {
	for j, e := range d.p.Parameters {
		if j != d.held && e.Prior != nil {
			others += e.Prior.LogDensity(theta[j])
		}
	}
	likelihood, err := d.evaluator.LogLikelihood(theta)
	if err != nil || !finite(others) {
		return math.NaN(), 0
	}
	return likelihood, others
}

func (d *heldDensity) point(theta []float64) ProfilePoint {
	likelihood, others := d.parts(theta)
	if math.IsNaN(likelihood) {
		return noPoint(d.value)
	}
	return ProfilePoint{d.value, slices.Clone(theta), likelihood + d.evaluator.LogPrior(theta), likelihood + others, likelihood}
}

func noPoint(value float64) ProfilePoint {
	return ProfilePoint{value, nil, math.NaN(), math.NaN(), math.NaN()}
}

func companions(profile *Profile, r *estimate.Result, held int) (names []string) {
	moves, order := make([]float64, len(r.Parameters)), []int{}
	for j, other := range r.Parameters {
		for _, point := range profile.Points {
			if point.At != nil {
				moves[j] = max(moves[j], math.Abs(point.At[j]-other.Mode)/other.StandardError)
			}
		}
		if j != held && moves[j] > 1 {
			order = append(order, j)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(moves[b], moves[a]) })
	for _, j := range order {
		names = append(names, r.Parameters[j].Name)
	}
	return names
}
