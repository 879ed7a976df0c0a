package mcmc

// readFormat1 reads the first format, whose chains knew only the random walk. They carry on with it.
func (r *run) readFormat1(c *codec) {
	var chains int
	count(c, &r.size, 1, maxSize)
	count(c, &chains, 1, maxChains)
	c.word(0) // the method asked for
	r.method, r.kernel.shares[walk] = RandomWalk, 1
	count(c, &r.stageEnd, 0, maxSteps)
	count(c, &r.warmupSteps, 0, maxSteps)
	c.float(&r.kernel.scale)
	c.floats((*[]float64)(&r.kernel.root), r.size*(r.size+1)/2)
	for i := 0; i < chains && !c.failed; i++ {
		ch := newChain(r.size)
		c.generator(&ch.source)
		count(c, &ch.steps, 0, maxSteps)
		count(c, &ch.accepted, 0, maxSteps)
		count(c, &ch.evaluations, 0, maxSteps)
		for cause := range ch.rejections {
			count(c, &ch.rejections[cause], 0, maxSteps)
		}
		c.float(&ch.log)
		c.floats(&ch.x, r.size)
		ch.trace.thin = spacing(ch.steps)
		c.floats(&ch.trace.logs, ch.steps/ch.trace.thin)
		c.floats(&ch.trace.points, len(ch.trace.logs)*r.size)
		c.require(r.stageEnd == 0 || ch.steps <= r.stageEnd)
		r.chains = append(r.chains, ch)
	}
}
