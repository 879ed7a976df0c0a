package mcmc

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// chain is one Markov chain. Between two changes of the kernel it needs nothing from the others.
type chain struct {
	density Density
	causer  interface{ Cause() int }
	source  rand.PCG
	random  *rand.Rand

	x   []float64
	log float64
	// steps and accepted count from the start of the phase, warm-up or sampling.
	steps, accepted int
	evaluations     int64
	rejections      [256]int64
	trace           trace

	proposal, noise []float64
}

func newChain(density Density, size int, seed uint64, index int) *chain {
	c := &chain{
		density: density, trace: trace{thin: 1},
		x: make([]float64, size), proposal: make([]float64, size), noise: make([]float64, size),
	}
	c.causer, _ = density.(interface{ Cause() int })
	// ChaCha8 scrambles the pair, so that near seeds and chains share nothing.
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	scrambled := rand.NewChaCha8(key)
	c.source.Seed(scrambled.Uint64(), scrambled.Uint64())
	c.random = rand.New(&c.source)
	return c
}

// evaluate returns a finite value or -Inf.
func (c *chain) evaluate(x []float64) float64 {
	c.evaluations++
	log := c.density.LogDensity(x)
	if log-log == 0 {
		return log
	}
	cause := 0
	if c.causer != nil {
		cause = min(max(c.causer.Cause(), 0), len(c.rejections)-1)
	}
	c.rejections[cause]++
	return math.Inf(-1)
}

// step makes one Metropolis step, with one evaluation.
func (c *chain) step(k *kernel) {
	c.walk(c.x, k.scale, k.root)
	if log := c.evaluate(c.proposal); log-c.log > -c.random.ExpFloat64() {
		c.x, c.proposal, c.log = c.proposal, c.x, log
		c.accepted++
	}
	c.steps++
	c.trace.record(c.steps, c.x, c.log)
}

// walk proposes a normal step from a point.
func (c *chain) walk(from []float64, scale float64, root triangle) {
	for i := range c.noise {
		c.noise[i] = scale * c.random.NormFloat64()
	}
	root.times(c.proposal, c.noise)
	for i, v := range from {
		c.proposal[i] += v
	}
}
