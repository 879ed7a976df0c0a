package mcmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// roundTime is the longest that the chains run without a pause. Pauses
	// only decide where checkpoints fall, never what is drawn.
	roundTime       = 250 * time.Millisecond
	checkpointEvery = 2 * time.Second
	// turnSteps is how many steps a thread makes on a chain before it takes the next.
	turnSteps = 50
)

// run is the state of the chains and of their warm-up.
type run struct {
	size   int
	method Method
	chains []*chain
	kernel kernel
	// stage counts the stages of warm-up that are over. stageEnd is the step at
	// which the present one ends, and 0 after warm-up.
	stage       int
	stageEnd    int
	warmupSteps int

	// Neither of these affects the draws.
	monitor monitor
	gain    float64 // of the last stage, for progress
}

// Run samples the problem's density. A run that reaches its last step without
// converging is no error: see [Result.Converged]. On cancellation Run writes
// a checkpoint and returns the context's error.
func Run(ctx context.Context, p Problem, s Settings) (*Result, error) {
	s, err := s.complete()
	if err != nil {
		return nil, err
	}
	r, err := begin(p, s)
	if err != nil {
		return nil, err
	}
	saved := time.Now()
	for {
		target, finished := r.next(s)
		apart := s.Delegate != nil && r.stageEnd == 0 && ctx.Err() == nil
		var failure error
		if !finished && apart {
			failure = r.delegate(ctx, s, target)
		} else if !finished {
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
func begin(p Problem, s Settings) (r *run, err error) {
	switch {
	case p.NewDensity == nil:
		return nil, errors.New("there is no density to sample")
	case s.Resume != nil:
		if r, err = resume(s.Resume, p); err != nil {
			return nil, err
		}
		if _, most, _ := r.steps(); r.stageEnd == 0 && most > s.lastStep() {
			return nil, fmt.Errorf("the run has already made %d steps in a chain: ask for at least that many draws", most)
		}
	case len(p.Modes) == 0 || len(p.Modes[0].At) == 0:
		return nil, errors.New("there is no mode to start the chains from")
	default:
		r = &run{size: len(p.Modes[0].At), method: s.Method}
		for i := range s.Chains {
			c := newChain(r.size)
			c.use(p.NewDensity(i))
			c.seed(s.Seed, i)
			r.chains = append(r.chains, c)
		}
		if err := r.start(p.Modes); err != nil {
			return nil, err
		}
	}
	r.monitor = monitor{size: r.size, threads: s.Threads, natural: p.Natural}
	return r, nil
}

func (s Settings) lastStep() int {
	if s.Draws > 0 {
		return s.Draws
	}
	return s.MaxDraws
}

// next does what is due when all chains have reached the same step, and
// returns the step that they must reach next.
func (r *run) next(s Settings) (target int, finished bool) {
	least, most, _ := r.steps()
	if r.stageEnd > 0 {
		if least == r.stageEnd {
			r.adapt(s.Threads)
			return r.next(s)
		}
		return r.stageEnd, false
	}
	if least == s.lastStep() {
		r.monitor.check(r.chains, true)
		return 0, true
	}
	target = nextCheck(most)
	if least == target {
		if s.Draws == 0 && r.monitor.check(r.chains, false) {
			return 0, true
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

// advance moves the chains towards the target step for at most one round.
// They take turns, so that any number of threads stays busy.
func (r *run) advance(ctx context.Context, target, threads int) {
	learning := r.stageEnd > 0 && r.method == Mixed
	var pause atomic.Bool
	pause.Store(ctx.Err() != nil)
	defer time.AfterFunc(roundTime, func() { pause.Store(true) }).Stop()
	defer context.AfterFunc(ctx, func() { pause.Store(true) })()
	waiting := make(chan *chain, len(r.chains))
	for _, c := range r.chains {
		c.trace.reserve(target, r.size)
		if learning {
			c.tried.grow(target-c.steps, r.size)
		}
		waiting <- c
	}
	work := func() {
		for !pause.Load() {
			select {
			case c := <-waiting:
				for end := min(c.steps+turnSteps, target); c.steps < end && !pause.Load(); {
					c.step(&r.kernel, learning)
				}
				if c.steps < target {
					waiting <- c
				}
			default:
				return
			}
		}
	}
	var group sync.WaitGroup
	for range min(threads, len(r.chains)) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

func (r *run) progress(s Settings, finished bool) Progress {
	p := Progress{Warmup: r.stageEnd > 0}
	_, _, p.Steps = r.steps()
	var readiness float64
	p.WorstRHat, p.LeastESS, readiness = r.monitor.worst()
	p.Fraction = float64(p.Steps) / float64(s.lastStep())
	switch {
	case finished:
		p.Fraction = 1
	case p.Warmup:
		p.Fraction = r.warmupFraction(p.Steps)
	case s.Draws == 0 && readiness > 0:
		p.Fraction = max(p.Fraction, min(0.99, readiness*float64(p.Steps)/float64(r.monitor.checkedAt)))
	}
	return p
}
