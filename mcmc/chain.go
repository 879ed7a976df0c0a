package mcmc

import (
	"math"
	"slices"

	"dsgo/internal/sampler/flow"
	"dsgo/internal/sampler/transition"
)

// chain is one Markov chain. Between two changes of the kernel it needs nothing from the others.
type chain struct {
	*transition.Walker
	// steps and accepted count from the start of a stage of warm-up, or from the end of the last.
	steps, accepted int
	trace           trace

	// The rest serves warm-up. A stage ends for the chain when its cost reaches budget.
	budget  float64
	tally   [transition.Moves]struct{ made, accepted int }
	samples []flow.Sample // the latest points tried
}

func newChain(size int) *chain {
	return &chain{Walker: transition.NewWalker(size), trace: trace{thin: 1}}
}

func (c *chain) step() transition.Outcome {
	out := c.Step()
	if c.steps++; out.Accepted {
		c.accepted++
	}
	c.trace.record(c.steps, c.X, c.Log)
	return out
}

// warmupStep also notes how the move did, and adapts the leapfrog step at once: a wrong one would waste the stage.
func (c *chain) warmupStep() {
	const targetAccuracy = 0.72
	out := c.step()
	tally := &c.tally[out.Move]
	if tally.made++; out.Accepted {
		tally.accepted++
	}
	if !math.IsNaN(out.Accuracy) {
		gain := max(0.1, 1.5/math.Sqrt(float64(3+tally.made)))
		c.LeapfrogFactor = min(c.LeapfrogFactor*math.Exp(gain*(out.Accuracy-targetAccuracy)), 4)
	}
}

// stageIsOver reports whether the chain has done its part of a stage of warm-up.
func (c *chain) stageIsOver() bool {
	const leastSteps = 30
	return c.steps >= leastSteps && c.Cost() >= c.budget
}

func (c *chain) keep(s flow.Sample) {
	c.samples = append(c.samples, flow.Sample{X: slices.Clone(s.X), Gradient: slices.Clone(s.Gradient), Log: s.Log})
}

// restart forgets the steps made so far.
func (c *chain) restart() {
	c.steps, c.accepted = 0, 0
	c.trace.reset()
	clear(c.tally[:])
}
