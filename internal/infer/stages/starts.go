package stages

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
	"dsgo/internal/num/parallel"
)

// CheckStart returns the error that the mode search would meet at once, if any.
func CheckStart(ctx context.Context, p *likelihood.Posterior, settings Settings) error {
	ranges, err := searchSpace(p)
	if err != nil {
		return err
	}
	s := &search{Job: &Job{p: p, settings: settings}, space: ranges}
	if !settings.SkipModeSearch && p.WhyNoValue(ranges.natural(s.origin())) == nil {
		return nil
	}
	_, err = s.starts(ctx)
	return err
}

// origin is the file's starting values, on the real line.
func (s *search) origin() []float64 { return s.space.toReal(s.p.Start(), 0.01) }

// starts returns the points to search from, on the real line: the file's own
// values, and for each further start the best of some random points.
func (s *search) starts(ctx context.Context) ([][]float64, error) {
	if s.settings.SkipModeSearch {
		s.space = samplingSpace(s.p) // with no search, its bounds bind nothing
		return [][]float64{s.space.toReal(s.p.Start(), tinyMargin)}, s.p.WhyNoValue(s.p.Start())
	}
	var starts [][]float64
	for i, e := range s.p.Parameters {
		if in := s.space[i]; e.Start < in.Lower || e.Start > in.Upper {
			s.note(infer.Note{Warning: true, Message: fmt.Sprintf("The starting value of %s, %g, is outside its range from %g to %g, "+
				"so the search starts just inside it.",
				e.Name, e.Start, in.Lower, in.Upper)})
		}
	}
	origin := s.origin()
	failure := s.p.WhyNoValue(s.space.natural(origin))
	if failure == nil {
		starts = append(starts, origin)
	}
	random, err := s.randomStarts(ctx, origin, checkedStarts-len(starts))
	if err != nil {
		return nil, err
	}
	switch starts = append(starts, random...); {
	case len(starts) == 0:
		return nil, fmt.Errorf("%w\n  this is at the starting values, and %d random points had no likelihood either",
			failure, startRounds*startCandidates*checkedStarts)
	case failure != nil:
		why := infer.NoteOf(failure)
		s.note(infer.Note{Message: "The file's starting values have no likelihood, so the search starts from random points.",
			Details: append([]string{why.Message}, why.Details...)})
	}
	return starts, nil
}

const (
	startCandidates = 10 // for each start in a round
	startRounds     = 50
	// checkedStarts is the number that serve the check of the rank. The exploration draws many more of its own.
	checkedStarts = 2
)

func (s *search) randomStarts(ctx context.Context, origin []float64, want int) ([][]float64, error) {
	type candidate struct {
		x     []float64
		value float64
	}
	var valid []candidate
	random := s.random(infer.ForStarts, 0)
	for round := 0; round < startRounds && len(valid) < want; round++ {
		batch := make([]candidate, startCandidates*want)
		for i := range batch {
			batch[i].x = s.randomPoint(origin, random, round)
		}
		err := parallel.Each(ctx, len(batch), s.settings.Threads, func() func(int) {
			d := s.density()
			return func(i int) { batch[i].value = d.LogDensity(batch[i].x) }
		})
		if err != nil {
			return nil, err
		}
		valid = append(valid, slices.DeleteFunc(batch, func(c candidate) bool { return !num.Finite(c.value) })...)
	}
	slices.SortStableFunc(valid, func(a, b candidate) int { return cmp.Compare(b.value, a.value) })
	starts := make([][]float64, min(want, len(valid)))
	for i := range starts {
		starts[i] = valid[i].x
	}
	return starts, nil
}

// randomPoint draws from the prior within the user's bounds. Without a prior it
// scatters the starting values, in later rounds both less and more widely.
func (s *search) randomPoint(origin []float64, random *rand.Rand, round int) []float64 {
	spread := math.Pow(2, float64((round+1)/2%4*(1-round%2*2)))
	x := make([]float64, len(origin))
	for i, e := range s.p.Parameters {
		in := s.space[i]
		x[i] = math.NaN()
		for try := 0; e.Prior != nil && try < 10 && !num.Finite(x[i]); try++ {
			x[i] = in.ToReal(e.Prior.Quantile(0.02 + 0.96*random.Float64()))
		}
		if num.Finite(x[i]) {
			continue
		}
		scale := 0.7
		if !bounded(in) {
			scale = 0.3 * cmp.Or(math.Abs(origin[i]), 1)
		}
		x[i] = origin[i] + spread*scale*random.NormFloat64()
	}
	return x
}
