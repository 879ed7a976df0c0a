package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"dsgo/internal/num"
	"dsgo/internal/num/parallel"
)

// checkStart returns the error that the mode search would meet at once, if any.
func (p *Posterior) checkStart(ctx context.Context, settings Settings) error {
	room, err := p.searchSpace()
	if err != nil {
		return err
	}
	s := &search{job: &job{p: p, settings: settings}, space: room}
	s.settings.Note = nil
	if !settings.SkipModeSearch && p.core.WhyNoValue(room.natural(s.origin())) == nil {
		return nil
	}
	_, err = s.starts(ctx)
	return err
}

// origin is the file's starting values, on the real line.
func (s *search) origin() []float64 { return s.space.toReal(s.p.Start(), 0.01) }

// starts returns the points to climb from, on the real line: the file's own
// values, and for each further start the best of some random points.
func (s *search) starts(ctx context.Context) ([][]float64, error) {
	if s.settings.SkipModeSearch {
		s.space = s.p.samplingSpace() // with no search, its bounds bind nothing
		return [][]float64{s.space.toReal(s.p.Start(), slightly)}, s.p.core.WhyNoValue(s.p.Start())
	}
	var starts [][]float64
	for i, e := range s.p.Parameters {
		if in := s.space[i]; e.Start < in.Lower || e.Start > in.Upper {
			s.note(Note{Warning: true, Message: fmt.Sprintf("The starting value of %s, %g, is outside its range from %g to %g, so the search starts just inside it.",
				e.Name, e.Start, in.Lower, in.Upper)})
		}
	}
	origin := s.origin()
	failure := s.p.core.WhyNoValue(s.space.natural(origin))
	if failure == nil {
		starts = append(starts, origin)
	}
	random, err := s.randomStarts(ctx, origin, s.settings.Starts-len(starts))
	if err != nil {
		return nil, err
	}
	switch starts = append(starts, random...); {
	case len(starts) == 0:
		return nil, fmt.Errorf("%w\n  this is at the starting values, and %d random points had no likelihood either", failure, startRounds*startCandidates*s.settings.Starts)
	case failure != nil:
		s.note(Note{Message: "The file's starting values have no likelihood, so the search starts from random points.", Details: lines(failure)})
	}
	return starts, nil
}

const (
	startCandidates = 10 // for each start in a round
	startRounds     = 25
)

func (s *search) randomStarts(ctx context.Context, origin []float64, want int) ([][]float64, error) {
	type candidate struct {
		x     []float64
		value float64
	}
	var valid []candidate
	random := s.random(forStarts, 0)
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

// lines splits a message into a note's details.
func lines(err error) []string {
	all := strings.Split(err.Error(), "\n")
	for i := range all {
		all[i] = strings.TrimSpace(all[i])
	}
	return all
}
