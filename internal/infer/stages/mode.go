package stages

import (
	"cmp"
	"context"
	"math"
	"time"

	"dsgo/internal/infer"
	"dsgo/internal/infer/modesearch"
)

// A ModeSearch is what the search for modes found.
type ModeSearch struct {
	Modes          []infer.Mode
	StandardErrors []float64
	Laplace        float64
	Approximations []approximation // where the chains start
	Evaluations    int64
	Notes          []infer.Note
}

const (
	// Modes further below the best than this many log points are dead ends, not findings.
	listedWithin = 25
	// Those within this many get a share of the chains' starts.
	sampledWithin      = 12
	mostApproximations = 4
)

// A search is the stage of a job before sampling.
type search struct {
	*Job
	space   space
	journal *journal
	found   ModeSearch
}

// searchModes returns the saved result of the mode search, or carries the search out.
func (j *Job) searchModes(ctx context.Context) (*ModeSearch, error) {
	var saved *ModeSearch
	if j.restore(modeCheckpoint, func(content []byte) (err error) {
		saved, err = decodeModeSearch(content, j.p)
		return err
	}) {
		j.Tell(saved.Notes...)
		return saved, nil
	}
	ranges, err := searchSpace(j.p)
	if err != nil {
		return nil, err
	}
	s := &search{Job: j, space: ranges, journal: newJournal()}
	j.restore(searchCheckpoint, s.journal.load)
	if err := s.watched(ctx, s.run); err != nil {
		return nil, err
	}
	_, s.found.Evaluations, _ = s.journal.state()
	if err := j.save(modeCheckpoint, encodeModeSearch(&s.found)); err != nil {
		return nil, err
	}
	return &s.found, j.discard(searchCheckpoint)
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
		s.Progress(infer.Progress{Stage: "mode search", Evaluations: evaluations, LogPosterior: best})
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

func (s *search) run(ctx context.Context) error {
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
	modes, err := s.findModes(ctx, starts)
	if err != nil {
		return err
	}
	evaluator := s.p.NewEvaluator()
	for _, mode := range modes {
		if mode.LogDensity < modes[0].LogDensity-listedWithin {
			break
		}
		at := s.space.natural(mode.At)
		s.found.Modes = append(s.found.Modes,
			infer.Mode{At: at, LogPosterior: mode.LogDensity, LogLikelihood: mode.LogDensity - evaluator.LogPrior(at)})
	}
	best, err := s.measure(ctx, modes[0])
	if err != nil {
		return err
	}
	s.found.StandardErrors, s.found.Laplace = best.standardErrors(), math.NaN()
	if !s.p.LacksPriors() {
		s.found.Laplace = best.laplace()
	}
	s.note(s.modeNotes(best)...)
	if s.settings.SkipSampling || s.p.LacksPriors() {
		return nil
	}
	return s.approximateModes(ctx, best, modes[1:])
}

func (s *search) findModes(ctx context.Context, starts [][]float64) ([]modesearch.Mode, error) {
	if s.settings.SkipModeSearch {
		return []modesearch.Mode{{At: starts[0], LogDensity: s.density().LogDensity(starts[0])}}, nil
	}
	problem := modesearch.Problem{NewDensity: func() modesearch.Density { return s.density() }, Starts: starts}
	modes, _, err := modesearch.Search(ctx, problem, s.settings.Threads)
	return modes, err
}

func (s *search) density() *density { return newDensity(s.p, s.space, false, s.journal) }

func (s *search) note(notes ...infer.Note) {
	s.found.Notes = append(s.found.Notes, s.Tell(notes...)...)
}
