package mcmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"dsgo/internal/sampler/transition"
)

const (
	// roundTime is the longest that the chains run without a pause. Pauses
	// only decide where checkpoints fall, never what is drawn.
	roundTime       = 250 * time.Millisecond
	checkpointEvery = 2 * time.Second
	// turnSteps is how many steps a thread makes on a chain before it takes the next.
	turnSteps = 20
)

// run is the state of the chains and of their warm-up.
type run struct {
	size   int
	method Method
	seed   uint64
	wanted int // the number of chains that sample
	// chains are those of the warm-up while warming is set, and there may be more of them than wanted.
	chains  []*chain
	kernel  transition.Kernel
	warming bool
	// stage counts the stages of warm-up that are over, and warmupSteps their steps for each wanted chain.
	stage, warmupSteps int
	// Warm-up lasts at least until leastStage. rewarmings counts the times that sampling has gone back to it.
	leastStage, rewarmings int
	retired                transition.Counter // the evaluations that belong to none of the chains

	// None of these affects the draws.
	densities    []Density // one for each wanted chain; a thread takes one
	monitor      monitor
	expectedCost float64 // of sampling, as the last stage estimated it
}

// Run samples the problem's density. A run that reaches its last step without
// converging is no error: see [Result.Converged]. On cancellation Run writes
// a checkpoint and returns the context's error.
func Run(ctx context.Context, p Problem, s Settings) (*Result, error) {
	s, err := s.complete()
	if err != nil {
		return nil, err
	}
	r, err := begin(ctx, p, s)
	if err != nil {
		return nil, err
	}
	saved := time.Now()
	for {
		wasWarming := r.warming
		target, finished := r.next(ctx, s)
		apart := s.Delegate != nil && !r.warming && ctx.Err() == nil
		var failure error
		switch {
		case finished:
		case apart && wasWarming:
			// A checkpoint comes first. Without it, a run that is killed as it waits would warm up again and lose the delegate's work.
		case apart:
			failure = r.delegate(ctx, s, target)
		default:
			r.advance(ctx, target, s.Threads)
		}
		if s.Progress != nil {
			s.Progress(r.progress(s, finished))
		}
		cancelled := cmp.Or(ctx.Err(), failure)
		if s.Checkpoint != nil && (finished || apart || cancelled != nil || time.Since(saved) >= checkpointEvery) {
			if err := s.Checkpoint(r.encode()); err != nil {
				return nil, err
			}
			saved = time.Now()
		}
		if finished {
			return r.result(), nil
		}
		if cancelled != nil {
			return nil, cancelled
		}
	}
}

// begin starts the chains, or takes them from a checkpoint.
func begin(ctx context.Context, p Problem, s Settings) (r *run, err error) {
	switch {
	case p.NewDensity == nil:
		return nil, errors.New("there is no density to sample")
	case s.Resume != nil:
		if r, err = resume(s.Resume, p); err != nil {
			return nil, err
		}
		if _, most, _ := r.steps(); !r.warming && most > s.lastStep() {
			return nil, fmt.Errorf("the run has already made %d steps in a chain: ask for at least that many draws", most)
		}
	case len(p.Modes) == 0 || len(p.Modes[0].At) == 0:
		return nil, errors.New("there is no mode to start the chains from")
	default:
		r = &run{size: len(p.Modes[0].At), method: s.Method, seed: s.Seed, wanted: s.Chains}
		r.makeDensities(p)
		inherited, err := r.inherit(ctx, p, s)
		if err == nil && !inherited {
			err = r.start(p.Modes)
		}
		if err != nil {
			return nil, err
		}
	}
	r.monitor = monitor{size: r.size, threads: s.Threads, natural: p.Natural}
	return r, nil
}

func (r *run) makeDensities(p Problem) {
	for i := range r.wanted {
		r.densities = append(r.densities, p.NewDensity(i))
	}
}

func (s Settings) lastStep() int {
	if s.Draws > 0 {
		return s.Draws
	}
	return s.MaxDraws
}

// next does what is due when all chains have come equally far, and
// returns the step that they must reach next. Warm-up has no such step.
func (r *run) next(ctx context.Context, s Settings) (target int, finished bool) {
	if r.warming && !slices.ContainsFunc(r.chains, func(c *chain) bool { return !c.stageIsOver() }) {
		_ = r.adapt(ctx, s.Threads) // it fails only on cancellation, which the caller sees
	}
	if r.warming {
		return 0, false
	}
	least, most, _ := r.steps()
	if least == s.lastStep() {
		r.monitor.check(r.chains, true)
		return 0, true
	}
	target = nextCheck(most)
	if least == target {
		if s.Draws == 0 && r.monitor.check(r.chains, false) && r.visitsEveryMode() {
			return 0, true
		}
		if s.Draws == 0 && r.isStalled() {
			r.rewarm(ctx)
			return least, false // after a cancellation, the chains must still stand here
		}
		if s.Draws > 0 && s.Progress != nil && least >= 2*r.monitor.checkedAt {
			r.monitor.check(r.chains, false)
		}
		target = nextCheck(target + 1)
	}
	return min(target, s.lastStep()), false
}

func (r *run) steps() (least, most, mean int) {
	least = r.chains[0].steps
	for _, c := range r.chains {
		least, most, mean = min(least, c.steps), max(most, c.steps), mean+c.steps
	}
	return least, most, mean / len(r.chains)
}

// advance moves the chains towards the target step, or the end of the stage, for at most one round.
// They take turns, so that any number of threads stays busy.
func (r *run) advance(ctx context.Context, target, threads int) {
	var pause atomic.Bool
	pause.Store(ctx.Err() != nil)
	defer time.AfterFunc(roundTime, func() { pause.Store(true) }).Stop()
	defer context.AfterFunc(ctx, func() { pause.Store(true) })()
	arrived, step := func(c *chain) bool { return c.steps >= target }, func(c *chain) { c.step() }
	if r.warming {
		arrived, step = (*chain).stageIsOver, (*chain).warmupStep
	}
	waiting := make(chan *chain, len(r.chains))
	for _, c := range r.chains {
		c.trace.reserve(target, r.size)
		waiting <- c
	}
	work := func(density Density) {
		for !pause.Load() {
			select {
			case c := <-waiting:
				c.Use(density)
				for end := c.steps + turnSteps; c.steps < end && !arrived(c) && !pause.Load(); {
					step(c)
				}
				if !arrived(c) {
					waiting <- c
				}
			default:
				return
			}
		}
	}
	var group sync.WaitGroup
	for _, density := range r.densities[1:min(threads, len(r.densities))] {
		group.Go(func() { work(density) })
	}
	work(r.densities[0])
	group.Wait()
}

func (r *run) progress(s Settings, finished bool) Progress {
	p := Progress{Warmup: r.warming}
	if _, _, p.Steps = r.steps(); r.warming {
		p.Steps = r.warmupSteps + p.Steps*len(r.chains)/r.wanted
	}
	var readiness float64
	p.WorstRHat, p.LeastESS, readiness = r.monitor.worst()
	p.Fraction = float64(p.Steps) / float64(s.lastStep())
	switch {
	case finished:
		p.Fraction = 1
	case p.Warmup:
		p.Fraction = r.warmupFraction()
	case s.Draws == 0 && readiness > 0:
		p.Fraction = max(p.Fraction, min(0.99, readiness*float64(p.Steps)/float64(r.monitor.checkedAt)))
	}
	return p
}
