package analysis

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
	"dsgo/internal/num/band"
	"dsgo/internal/num/linalg"
	"dsgo/internal/num/parallel"
	"dsgo/solve"
)

// A study collects questions about the draws and answers them together, so that they share each draw's
// solution and smoothed history. Without chains the mode is the only draw, and every band is a line.
type study struct {
	*infer.Estimate
	infer.Reporter
	p       *likelihood.Posterior
	choices Choices
	out     *Analysis

	variables, shocks         []infer.Label
	impulses, varying         []int // the shocks with variance of their own, and with any
	mainShocks, mainVariables []int
	example                   *draw // solved at a typical point; only for putting questions

	posterior, few, prior []question // few are too costly to put to more than a third of the draws
	averages              []average
	conclusions           []func() // run last, in order

	workers []*draw
	stopped func() bool // whether the run has been cancelled, for questions that take long
}

// A question has size values at each draw. Its fill runs on many threads at once, and returns false to leave a draw out.
type question struct {
	size int
	fill func(d *draw, dst []float64) bool
	done func(band.Bands)

	solutionOnly bool // fill reads only the draw's solution and system, and not its evaluator
}

// An average is a question about the mean of a matrix, which it gets in full precision. It is put to a sixth of the draws.
type average struct {
	rows, cols int
	add        func(d *draw, sum *linalg.Matrix) bool // leaves sum alone if it returns false
	done       func(mean *linalg.Matrix)              // not called if every draw was left out
}

func newStudy(e *infer.Estimate, c Choices) (*study, error) {
	s := &study{Estimate: e, Reporter: infer.Reporter{OnProgress: c.Progress}, p: e.Posterior, choices: c, out: &Analysis{},
		variables: infer.Labels(e.Posterior.Model.Variables), shocks: infer.Labels(e.Posterior.Model.Shocks),
		workers: make([]*draw, cmp.Or(max(c.Threads, 0), runtime.GOMAXPROCS(0)))}
	// A draw, unlike the mode, never has an estimated deviation at zero.
	if s.example = s.worker(0); !s.example.solveAt(s.Spread(1)[0], 0) {
		return nil, s.example.err
	}
	for i := range s.shocks {
		if s.example.solution.Impulse(i) != 0 {
			s.impulses = append(s.impulses, i)
		}
	}
	s.varying = s.p.Varying(s.example.Calibration)
	return s, s.choose()
}

// ask puts a question about a path to the posterior. The band is filled in when the study has run.
func (s *study) ask(into *infer.Band, periods int, fill func(d *draw, path []float64) bool) {
	s.posterior = append(s.posterior, pathQuestion(into, periods, fill))
}

// askSolution is ask for a path that follows from the solution alone.
func (s *study) askSolution(into *infer.Band, periods int, fill func(d *draw, path []float64) bool) {
	s.ask(into, periods, fill)
	s.posterior[len(s.posterior)-1].solutionOnly = true
}

func pathQuestion(into *infer.Band, periods int, fill func(d *draw, path []float64) bool) question {
	return question{size: periods, fill: fill, done: func(b band.Bands) { *into = bandOf(b) }}
}

func bandOf(b band.Bands) infer.Band {
	return infer.Band{Median: b.Median, Low: b.Low, High: b.High, Low68: b.InnerLow, High68: b.InnerHigh}
}

func (s *study) run(ctx context.Context) error {
	s.stopped = func() bool { return ctx.Err() != nil }
	values := 0
	for _, q := range s.posterior {
		values += q.size
	}
	count := cmp.Or(s.choices.Draws, band.AffordableDraws(values, cmp.Or(s.BandDraws, usualBandDraws)))
	draws, few := s.Spread(count), s.Spread(max(count/3, leastDraws))
	if s.Sampled() {
		s.out.BandDraws = len(draws)
	}
	err := s.bands(ctx, "bands", draws, s.posterior)
	if err == nil {
		err = s.bands(ctx, "moments", few, s.few)
	}
	if err == nil {
		err = s.average(ctx, "decompositions", s.Spread(max(count/6, leastDraws)))
	}
	if err == nil && s.prior != nil {
		err = s.priorBands(ctx, max(count/3, leastDraws))
	}
	if err != nil {
		return err
	}
	for _, conclude := range s.conclusions {
		conclude()
	}
	return nil
}

func (s *study) bands(ctx context.Context, stage string, draws [][]float64, questions []question) error {
	if !s.Sampled() {
		return s.lines(ctx, draws[0], questions)
	}
	p := band.Problem{Draws: len(draws), Mass: s.choices.Mass, EqualTailed: s.choices.EqualTailed,
		Progress: func(fraction float64) { s.Progress(infer.Progress{Stage: stage, Fraction: fraction}) }}
	for _, q := range questions {
		p.Sizes = append(p.Sizes, q.size)
	}
	// Responses take several passes, so the solutions are kept, as far as 64 MB go.
	const mostKept = 8 << 20
	system := s.example.system
	each := (len(s.variables) + len(system.States) + 8) * (len(system.States) + len(s.shocks) + 8)
	kept, keeps := make([]*solve.Solution, len(draws)), 0
	firstKept := len(questions) // from here on, no question needs the evaluator
	for firstKept > 0 && questions[firstKept-1].solutionOnly {
		firstKept--
	}
	if firstKept < len(questions) {
		keeps = mostKept / each
	}
	p.NewSource = func(thread int) band.Source {
		d, scratch := s.worker(thread), make([]float64, slices.Max(p.Sizes))
		return func(dst []float32, index, first, end int) {
			solved := first >= firstKept && kept[index] != nil
			if solved {
				d.take(kept[index], index)
			} else if solved = d.solveAt(draws[index], index); index < keeps && end < len(questions) {
				kept[index] = d.solution
			}
			for _, q := range questions[first:end] {
				values := scratch[:q.size]
				if !solved || !q.fill(d, values) {
					fillNaN(values)
				}
				to := dst[:len(values)]
				for i, x := range values {
					to[i] = float32(x)
				}
				dst = dst[q.size:]
			}
		}
	}
	all, err := band.Compute(ctx, p, len(s.workers))
	for at, i := 0, 0; err == nil && i < len(questions); i++ {
		questions[i].done(all.Cut(at, at+p.Sizes[i]))
		at += p.Sizes[i]
	}
	return err
}

// lines answers questions at one point, in full precision.
func (s *study) lines(ctx context.Context, theta []float64, questions []question) error {
	d := s.worker(0)
	d.solveAt(theta, 0)
	for _, q := range questions {
		values := make([]float64, q.size)
		if d.err != nil || !q.fill(d, values) {
			fillNaN(values)
		}
		same := func() []float64 { return slices.Clone(values) }
		q.done(band.Bands{Mean: values, Median: same(), Low: same(), High: same(), InnerLow: same(), InnerHigh: same()})
	}
	return cmp.Or(d.err, ctx.Err())
}

// average sums in a fixed number of lanes, so that rounding does not depend on the threads.
func (s *study) average(ctx context.Context, stage string, draws [][]float64) error {
	type lane struct {
		sum   *linalg.Matrix
		count int
	}
	lanes, thread := make([][]lane, min(8, len(draws))), 0
	err := parallel.Each(ctx, len(lanes)*min(len(s.averages), 1), len(s.workers), func() func(int) {
		d := s.worker(thread)
		thread++
		return func(k int) {
			s.Progress(infer.Progress{Stage: stage, Fraction: float64(k) / float64(len(lanes))})
			for _, a := range s.averages {
				lanes[k] = append(lanes[k], lane{sum: linalg.New(a.rows, a.cols)})
			}
			for index := k; index < len(draws) && ctx.Err() == nil; index += len(lanes) {
				solved := d.solveAt(draws[index], index)
				for i, a := range s.averages {
					if solved && a.add(d, lanes[k][i].sum) {
						lanes[k][i].count++
					}
				}
			}
		}
	})
	for i := 0; err == nil && i < len(s.averages); i++ {
		total := lanes[0][i]
		for _, other := range lanes[1:] {
			total.sum.AddScaled(1, other[i].sum)
			total.count += other[i].count
		}
		if total.count > 0 {
			total.sum.Scale(1 / float64(total.count))
			s.averages[i].done(total.sum)
		}
	}
	return err
}

// priorBands answers the questions to the prior, over its draws that have a stable solution and meet its restrictions.
func (s *study) priorBands(ctx context.Context, count int) error {
	const tries = 20
	draws, table, thread := make([][]float64, count), s.p.NewPriorTable(), 0
	err := parallel.Each(ctx, count, len(s.workers), func() func(int) {
		d := s.worker(thread)
		thread++
		return func(index int) {
			random, theta := infer.Random(s.Seed, infer.ForPriorBands, index), make([]float64, len(s.p.Parameters))
			propose := func() { table.Draw(theta, random) }
			for try := 0; try < tries && draws[index] == nil; try++ {
				if d.DrawPrior(theta, random, propose) == nil && num.Finite(d.LogPrior(theta)) {
					draws[index] = theta
				}
			}
		}
	})
	if err != nil {
		return err
	}
	// A band from a handful of draws would mislead.
	if draws = slices.DeleteFunc(draws, func(theta []float64) bool { return theta == nil }); len(draws) < max(count/8, 1) {
		s.out.PriorResponses = nil
		return nil
	}
	s.out.PriorDraws = len(draws)
	return s.bands(ctx, "prior bands", draws, s.prior)
}

func fillNaN(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}
