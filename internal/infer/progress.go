package infer

import "sync"

// Progress describes an estimation under way. Figures that do not apply to a stage are zero.
type Progress struct {
	Stage    string  // "mode search", "warm-up", "sampling", "responses" and so on
	Fraction float64 // of the stage that is done, where that is known

	Evaluations  int64   // in the mode search so far
	LogPosterior float64 // the highest that it has met

	Steps               int // of each chain
	WorstRHat, LeastESS float64

	Particles   int     // of sequential Monte Carlo, in all groups
	Temperature float64 // the power of the likelihood in the group that is furthest behind
}

// A Reporter passes progress and notes to a caller, from one goroutine at a time. Its functions may be nil.
type Reporter struct {
	OnProgress func(Progress)
	OnNote     func(Note)

	mu sync.Mutex
}

// Progress reports how far the work has come.
func (r *Reporter) Progress(p Progress) {
	if r.OnProgress != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.OnProgress(p)
	}
}

// Tell passes notes on, and returns them for keeping.
func (r *Reporter) Tell(notes ...Note) []Note {
	if r.OnNote != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		for _, note := range notes {
			r.OnNote(note)
		}
	}
	return notes
}
