package estimate

import (
	"cmp"
	"errors"
	"fmt"

	"dsgo/mcmc"
)

// Settings says how to estimate. The zero value does the whole job: it seeks
// the mode from four starts and runs four chains until they have converged.
type Settings struct {
	Seed     uint64
	Starts   int // of the mode search: the file's own values, then draws from the prior
	Chains   int
	Draws    int // steps of each chain after warm-up; 0 means until converged
	MaxDraws int // where a run without Draws gives up; 0 means mcmc.DefaultMaxDraws

	RandomWalk     bool // sample by plain random-walk Metropolis alone
	SkipModeSearch bool // take the starting values for the mode
	SkipSampling   bool // stop at the mode; bands are then the values there

	// The rest changes no result.

	Threads  int            // 0 means every core
	Progress func(Progress) // may be nil; called from one goroutine at a time
	Note     func(Note)     // may be nil; hears of each note as soon as it is known
}

// Progress describes an estimation under way. Figures that do not apply to a stage are zero.
type Progress struct {
	Stage    string  // "mode search", "warm-up", "sampling", "responses" and so on
	Fraction float64 // of the stage that is done, where that is known

	Evaluations  int64   // in the mode search so far
	LogPosterior float64 // the highest that it has met

	Steps               int // of each chain
	WorstRHat, LeastESS float64
}

const (
	defaultStarts = 4
	defaultChains = 4
	mostRepeats   = 1024 // starts or chains
)

func (s Settings) complete() (Settings, error) {
	switch {
	case s.Starts < 0 || s.Starts > mostRepeats || s.Chains < 0 || s.Chains > mostRepeats:
		return s, fmt.Errorf("the numbers of starts and of chains must be from 1 to %d", mostRepeats)
	case s.Draws < 0 || s.MaxDraws < 0:
		return s, errors.New("the number of draws must not be negative")
	}
	s.Starts, s.Chains = cmp.Or(s.Starts, defaultStarts), cmp.Or(s.Chains, defaultChains)
	s.MaxDraws = cmp.Or(s.MaxDraws, mcmc.DefaultMaxDraws)
	return s, nil
}
