package mcmc

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"dsgo/mcmc/internal/flow"
)

// causes is the number of codes that a density may give for a rejection.
const causes = 256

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
	rejections      [causes]int64
	trace           trace

	// tally and tried are what warm-up learns from: how each move did in this
	// stage, and the latest proposals with their log densities.
	tally [moves]struct{ made, accepted int }
	tried trace

	// here and there are the ways of x and of the proposal through the kernel's
	// mixture, and logProposal is the mixture's log density at x.
	here, there     []*flow.Way
	logProposal     float64
	proposal, noise []float64
}

func newChain(size int) *chain {
	c := &chain{
		trace: trace{thin: 1}, tried: trace{thin: 1},
		x: make([]float64, size), proposal: make([]float64, size), noise: make([]float64, size),
	}
	c.random = rand.New(&c.source)
	return c
}

func (c *chain) use(density Density) {
	c.density = density
	c.causer, _ = density.(interface{ Cause() int })
}

// seed scrambles the pair, so that near seeds and chains share nothing.
func (c *chain) seed(seed uint64, index int) {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	scrambled := rand.NewChaCha8(key)
	c.source.Seed(scrambled.Uint64(), scrambled.Uint64())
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
		cause = min(max(c.causer.Cause(), 0), causes-1)
	}
	c.rejections[cause]++
	return math.Inf(-1)
}

// adopt readies the chain for a new kernel.
func (c *chain) adopt(k *kernel) {
	if len(k.weights) > 0 {
		c.here, c.there = k.proposal.NewWays(1), k.proposal.NewWays(1)
		c.logProposal = k.proposal.LogDensity(c.here, c.x)
	}
}
