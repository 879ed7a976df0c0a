package mcmc

import "dsgo/internal/sampler/transition"

// readFormat1 reads a checkpoint of the first release, which had the first four moves, one pCN angle, and no chains
// held to components. After warm-up its chains go on under their own kernel. During warm-up they come without
// a budget, which tells resume to call restartWarmup.
func (r *run) readFormat1(c *codec) {
	const moves = transition.Independence + 1
	var stageEnd, unused int
	var angle float64
	count(c, &r.size, 1, maxSize)
	count(c, &r.wanted, 1, maxChains)
	count(c, &r.method, int(Mixed), int(RandomWalk))
	count(c, &unused, 0, maxSteps) // the stage
	count(c, &stageEnd, 0, maxSteps)
	count(c, &r.warmupSteps, 0, maxSteps)
	k := &r.kernel
	for m := range moves {
		c.float(&k.Shares[m])
	}
	c.float(&k.Scale)
	c.floats((*[]float64)(&k.Root), r.size*(r.size+1)/2)
	c.float(&angle)
	c.mixture(&k.Fitted, r.size)
	for range k.Fitted.Components {
		k.StepSizes = append(k.StepSizes, transition.StepSize{PCN: angle, Leapfrog: 0.3})
	}
	for i := 0; i < r.wanted && !c.failed; i++ {
		ch := newChain(r.size)
		c.generator(&ch.Source)
		count(c, &ch.steps, 0, maxSteps)
		count(c, &ch.accepted, 0, maxSteps)
		c.evaluations(&ch.Counter)
		for range 2 * moves {
			count(c, &unused, 0, maxSteps) // the moves made and accepted in the stage
		}
		c.float(&ch.Log)
		c.floats(&ch.X, r.size)
		c.trace(&ch.trace, r.size)
		c.trace(new(trace), r.size) // the proposals of the warm-up
		c.require(ch.trace.fits(ch.steps))
		r.chains = append(r.chains, ch)
	}
	c.require(r.isConsistent())
	if r.warming = stageEnd > 0; !r.warming {
		r.rewarmings = mostRewarmings // its draws were promised to stay
	}
}
