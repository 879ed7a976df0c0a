package estimate

import (
	"cmp"
	"context"
	"math"
	"time"

	"dsgo/internal/infer/modesearch"
)

// A summit is what the mode search found. It is saved, so its fields are part of the run folder's format.
type summit struct {
	Modes          []Mode
	StandardErrors []float64
	Laplace        float64
	Humps          []hump // where the chains start
	Evaluations    int64
	Notes          []Note
}

const (
	// Modes further below the best than this many log points are dead ends, not findings.
	listedWithin = 25
	// Those within this many get a share of the chains' starts.
	sampledWithin = 12
	mostHumps     = 4
)

// A search is the stage of a job before sampling.
type search struct {
	*job
	space   space
	journal *journal
	top     summit
}

// summit returns the saved result of the mode search, or carries the search out.
func (j *job) summit(ctx context.Context) (*summit, error) {
	var saved *summit
	if j.restore(modeCheckpoint, func(content []byte) (err error) {
		saved, err = decodeSummit(content, j.p)
		return err
	}) {
		j.tell(saved.Notes...)
		return saved, nil
	}
	room, err := j.p.searchSpace()
	if err != nil {
		return nil, err
	}
	s := &search{job: j, space: room, journal: newJournal()}
	j.restore(searchCheckpoint, s.journal.load)
	if err := s.watched(ctx, s.climb); err != nil {
		return nil, err
	}
	_, s.top.Evaluations, _ = s.journal.state()
	if err := j.save(modeCheckpoint, encode(&s.top)); err != nil {
		return nil, err
	}
	return &s.top, j.discard(searchCheckpoint)
}

// watched runs work while it reports progress and saves the journal.
func (s *search) watched(ctx context.Context, work func(context.Context) error) error {
	const saveEvery = 2 * time.Second
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan error)
	go func() { done <- work(ctx) }()
	ticker := time.NewTicker(200 * time.Millisecond)
	defer ticker.Stop()
	for saved := time.Now(); ; {
		select {
		case err := <-done:
			if entries, _, _ := s.journal.state(); ctx.Err() != nil {
				if saveErr := s.save(searchCheckpoint, entries); saveErr != nil {
					return saveErr
				}
			}
			return err
		case <-ticker.C:
		}
		entries, evaluations, best := s.journal.state()
		s.progress(Progress{Stage: "mode search", Evaluations: evaluations, LogPosterior: best})
		if time.Since(saved) < saveEvery {
			continue
		}
		if err := s.save(searchCheckpoint, entries); err != nil {
			cancel()
			return cmp.Or(err, <-done) // waits for the work to stop
		}
		saved = time.Now()
	}
}

func (s *search) climb(ctx context.Context) error {
	starts, err := s.starts(ctx)
	if err != nil {
		return err
	}
	mismatches, err := s.checkData(ctx)
	if err != nil {
		return err
	}
	s.note(mismatches...)
	s.note(s.checkRank(ctx, starts)...)
	peaks, err := s.peaks(ctx, starts)
	if err != nil {
		return err
	}
	evaluator := s.p.core.NewEvaluator()
	for _, top := range peaks {
		if top.LogDensity < peaks[0].LogDensity-listedWithin {
			break
		}
		at := s.space.natural(top.At)
		s.top.Modes = append(s.top.Modes, Mode{At: at, LogPosterior: top.LogDensity, LogLikelihood: top.LogDensity - evaluator.LogPrior(at)})
	}
	best, err := s.measure(ctx, peaks[0])
	if err != nil {
		return err
	}
	s.top.StandardErrors, s.top.Laplace = best.standardErrors(), math.NaN()
	if !s.p.core.LacksPriors() {
		s.top.Laplace = best.laplace()
	}
	s.note(s.modeNotes(best)...)
	if s.settings.SkipSampling || s.p.core.LacksPriors() {
		return nil
	}
	return s.findHumps(ctx, best, peaks[1:])
}

func (s *search) peaks(ctx context.Context, starts [][]float64) ([]modesearch.Mode, error) {
	if s.settings.SkipModeSearch {
		return []modesearch.Mode{{At: starts[0], LogDensity: s.density().LogDensity(starts[0])}}, nil
	}
	problem := modesearch.Problem{NewDensity: func() modesearch.Density { return s.density() }, Starts: starts}
	peaks, _, err := modesearch.Search(ctx, problem, s.settings.Threads)
	return peaks, err
}

func (s *search) density() *density { return s.p.newDensity(s.space, false, s.journal) }

func (s *search) note(notes ...Note) { s.top.Notes = append(s.top.Notes, s.tell(notes...)...) }
