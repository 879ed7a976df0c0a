package stages

import (
	"cmp"
	"errors"
	"fmt"

	"dsgo/internal/infer"
	"dsgo/internal/sampler/smc"
	"dsgo/mcmc"
)

// Settings has the fields of estimate.Settings, which describes them.
type Settings struct {
	Seed                                     uint64
	Starts, Chains, Draws, MaxDraws          int
	RandomWalk, SkipModeSearch, SkipSampling bool
	SMC                                      bool
	Particles                                int

	Threads  int
	Progress func(infer.Progress)
	Note     func(infer.Note)
}

const (
	defaultStarts = 4
	defaultChains = 4
	mostRepeats   = 1024 // starts or chains
)

// Complete checks the settings, and fills in the defaults.
func (s Settings) Complete() (Settings, error) {
	switch {
	case s.Starts < 0 || s.Starts > mostRepeats || s.Chains < 0 || s.Chains > mostRepeats:
		return s, fmt.Errorf("the numbers of starts and of chains must be from 1 to %d", mostRepeats)
	case s.Draws < 0 || s.MaxDraws < 0:
		return s, errors.New("the number of draws must not be negative")
	case s.SMC && (s.RandomWalk || s.Draws > 0 || s.MaxDraws != 0 && s.MaxDraws != mcmc.DefaultMaxDraws):
		return s, errors.New("sequential Monte Carlo has no chains to lengthen and no random walk: its length is the number of particles")
	case !s.SMC && s.Particles != 0:
		return s, errors.New("only sequential Monte Carlo has particles")
	}
	s.Starts, s.Chains = cmp.Or(s.Starts, defaultStarts), cmp.Or(s.Chains, defaultChains)
	s.MaxDraws = cmp.Or(s.MaxDraws, mcmc.DefaultMaxDraws)
	return s, smc.CheckParticles(s.Particles, s.Chains)
}
