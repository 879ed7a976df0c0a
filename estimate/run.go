package estimate

import (
	"context"

	"dsgo/internal/infer"
	"dsgo/internal/infer/stages"
)

// Settings says how to estimate. The zero value does the whole job: it seeks
// every mode that matters and runs four chains until they have converged.
type Settings struct {
	Seed     uint64
	Starts   int // the least number for the mode search, which takes as many more as it needs
	Chains   int
	Draws    int // steps of each chain after warm-up; 0 means until converged
	MaxDraws int // where a run without Draws gives up; 0 means mcmc.DefaultMaxDraws

	RandomWalk     bool // sample by plain random-walk Metropolis alone
	SkipModeSearch bool // take the starting values for the mode
	SkipSampling   bool // stop at the mode; bands are then the values there

	// SMC samples by sequential Monte Carlo. Chains is then the number of independent groups, which share the Particles.
	// With 0 of those the run chooses their number, and raises it while the groups disagree.
	SMC       bool
	Particles int

	// The rest changes no result.

	Threads  int            // 0 means every core
	Progress func(Progress) // may be nil; called from one goroutine at a time
	Note     func(Note)     // may be nil; hears of each note as soon as it is known
}

// Progress describes an estimation under way: its Stage, the Fraction of it that is done, and the figures that apply there.
type Progress = infer.Progress

// Run estimates the model: it checks the data against the prior, seeks the
// mode, samples, and computes the marginal densities and the bands. Without
// priors it maximises the likelihood. Chains that do not converge are no
// error: see [Result.Converged].
//
// Run keeps nothing on disk. For a run that survives a crash, see [CreateFolder].
func Run(ctx context.Context, p *Posterior, s Settings) (*Result, error) {
	return p.run(ctx, s, false)
}

// RunChains is [Run] for studies that repeat it many times. It finds the same mode and makes the
// same draws, but leaves out the checks of the data and the rank, the harmonic mean and the analysis.
func RunChains(ctx context.Context, p *Posterior, s Settings) (*Result, error) {
	return p.run(ctx, s, true)
}

func (p *Posterior) run(ctx context.Context, s Settings, chainsOnly bool) (*Result, error) {
	complete, err := stages.Settings(s).Complete()
	if err != nil {
		return nil, err
	}
	j := stages.NewJob(p.core, p.setup, complete)
	j.ChainsOnly = chainsOnly
	found, err := j.Run(ctx)
	if err != nil {
		return nil, err
	}
	return p.result(found), nil
}

// CheckData gives the warnings with which Run would start: of series that are unlike any that the model makes under its prior.
func (p *Posterior) CheckData(ctx context.Context, s Settings) ([]Note, error) {
	return stages.NewJob(p.core, p.setup, stages.Settings(s)).CheckData(ctx)
}
