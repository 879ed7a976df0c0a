package mcmc

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/mcmc/internal/flow"
)

// step makes one Metropolis step, with one evaluation. While learning, it also notes the proposal.
func (c *chain) step(k *kernel, learning bool) {
	shares := k.sharesAt(c.log - c.logProposal)
	m := move(pick(c.random.Float64(), shares[:]))
	switch m {
	case walk:
		c.walk(c.x, k.scale, k.root)
	case creep:
		c.glide(k, k.angle*(0.15+0.4*c.random.Float64()))
	case glide:
		c.glide(k, k.angle)
	case leap:
		c.leap(k)
	}
	log := c.evaluate(c.proposal)
	ratio := log - c.log
	var logProposal float64
	if len(k.weights) > 0 {
		logProposal = k.proposal.LogDensity(c.there, c.proposal)
	}
	if m != walk {
		// Glides and leaps are reversible for the mixture, so its density is all that corrects them.
		ratio -= logProposal - c.logProposal
	}
	// The choice of move depends on the point, so it enters the ratio too.
	if back := k.sharesAt(log - logProposal); back != shares {
		ratio += math.Log(back[m] / shares[m])
	}
	if learning {
		c.tried.points, c.tried.logs = append(c.tried.points, c.proposal...), append(c.tried.logs, log)
	}
	c.tally[m].made++
	if ratio > -c.random.ExpFloat64() {
		c.x, c.proposal, c.here, c.there = c.proposal, c.x, c.there, c.here
		c.log, c.logProposal = log, logProposal
		c.tally[m].accepted++
		c.accepted++
	}
	c.steps++
	c.trace.record(c.steps, c.x, c.log)
}

// walk proposes a normal step from a point.
func (c *chain) walk(from []float64, scale float64, root flow.Triangle) {
	for i := range c.noise {
		c.noise[i] = scale * c.random.NormFloat64()
	}
	root.Times(c.proposal, c.noise)
	for i, v := range from {
		c.proposal[i] += v
	}
}

// leap proposes a draw from the mixture.
func (c *chain) leap(k *kernel) {
	part := pick(c.random.Float64(), k.weights)
	deviation := math.Sqrt(k.proposal.Freedom / c.chiSquared(k.proposal.Freedom))
	to := c.there[part]
	for i := range to.Z() {
		to.Z()[i] = deviation * c.random.NormFloat64()
	}
	k.proposal.Parts[part].Invert(c.proposal, to)
}

// glide draws the part and the normal scale that x may have come from, and
// then makes an autoregressive step that keeps that normal density.
func (c *chain) glide(k *kernel, angle float64) {
	sine, cosine := math.Sincos(angle)
	part := 0
	for u := c.random.Float64(); part < len(c.here)-1; part++ {
		if u -= math.Exp(c.here[part].Log() - c.logProposal); u < 0 {
			break
		}
	}
	from, to := c.here[part], c.there[part]
	deviation := math.Sqrt((k.proposal.Freedom + from.Radius2()) / c.chiSquared(k.proposal.Freedom+float64(len(c.x))))
	for i, z := range from.Z() {
		to.Z()[i] = cosine*z + sine*deviation*c.random.NormFloat64()
	}
	k.proposal.Parts[part].Invert(c.proposal, to)
}

func (c *chain) chiSquared(freedom float64) float64 {
	return distuv.ChiSquared{K: freedom, Src: &c.source}.Rand()
}
