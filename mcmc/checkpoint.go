package mcmc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"dsgo/internal/sampler/flow"
	"dsgo/internal/sampler/transition"
)

// ErrCheckpoint is wrapped by the error for a Settings.Resume that is damaged,
// of a newer format, or of another problem.
var ErrCheckpoint = errors.New("the checkpoint cannot be used")

// A checkpoint is the magic, the format number, the fields in the order of
// [run.layout], and the CRC-32 (IEEE) of all that. Numbers are 8 bytes, the
// lowest first. Every format must stay readable: a change of layout or of a
// field's meaning takes a new number.
const (
	checkpointMagic  = "dsgomcmc"
	checkpointFormat = 2
)

// Bounds on what a checkpoint may claim.
const (
	maxSize  = 1 << 15
	maxSteps = math.MaxInt / 4
)

func (r *run) layout(c *codec) {
	chains := len(r.chains)
	count(c, &r.size, 1, maxSize)
	count(c, &r.wanted, 1, maxChains)
	count(c, &chains, 1, maxChains+maxComponents)
	count(c, &r.method, int(Mixed), int(RandomWalk))
	r.seed = c.word(r.seed)
	c.flag(&r.warming)
	count(c, &r.stage, 0, maxSteps)
	count(c, &r.leastStage, 0, maxSteps)
	count(c, &r.rewarmings, 0, maxSteps)
	count(c, &r.warmupSteps, 0, maxSteps)
	c.counter(&r.retired)
	k := &r.kernel
	for m := range k.Shares {
		c.float(&k.Shares[m])
	}
	c.float(&k.Scale)
	c.floats((*[]float64)(&k.Root), r.size*(r.size+1)/2)
	c.mixture(&k.Fitted, r.size)
	if c.reading {
		k.StepSizes = make([]transition.StepSize, len(k.Fitted.Components))
	}
	for i := range k.StepSizes {
		c.float(&k.StepSizes[i].PCN)
		c.float(&k.StepSizes[i].Leapfrog)
	}
	// Each chain's record is complete, so that after warm-up chains can run apart and be joined again.
	for i := 0; i < chains && !c.failed; i++ {
		if c.reading {
			r.chains = append(r.chains, newChain(r.size))
		}
		r.chains[i].layout(c, r.size, len(k.StepSizes))
	}
	c.require(r.isConsistent())
}

// isConsistent guards the indices that a checkpoint could otherwise put out of range.
func (r *run) isConsistent() bool {
	components := len(r.kernel.Fitted.Components)
	if r.method == RandomWalk && (components > 0 || r.kernel.Shares != [transition.Moves]float64{transition.RandomWalk: 1}) {
		return false
	}
	if r.method == RandomWalk || !r.warming {
		return (r.method == RandomWalk || components > 0) && len(chainsOf(r.chains, transition.Free)) == r.wanted && len(r.chains) == r.wanted
	}
	for k := range components {
		if len(chainsOf(r.chains, k)) == 0 {
			return false
		}
	}
	return components > 0 && len(chainsOf(r.chains, transition.Free)) == 0
}

func (c *codec) mixture(m *flow.Mixture, size int) {
	c.float(&m.Freedom)
	components := len(m.Components)
	count(c, &components, 0, maxComponents)
	c.require(components == 0 || m.Freedom >= 1 && m.Freedom <= maxSteps)
	for i := 0; i < components && !c.failed; i++ {
		if c.reading {
			m.Components = append(m.Components, new(flow.Component))
		}
		p := m.Components[i]
		c.floats(&p.Center, size)
		c.floats(&p.Scale, size)
		if c.floats(&p.Values, flow.Values(size)); c.reading && !c.failed {
			p.Prepare()
		}
	}
}

func (c *codec) counter(n *transition.Counter) {
	count(c, &n.Gradients, 0, maxSteps)
	c.evaluations(n)
}

func (c *codec) evaluations(n *transition.Counter) {
	count(c, &n.Evaluations, 0, maxSteps)
	used := len(counted(n.Rejections[:]))
	count(c, &used, 0, transition.Causes)
	for cause := range used {
		count(c, &n.Rejections[cause], 0, maxSteps)
	}
}

func (ch *chain) layout(c *codec, size, components int) {
	c.generator(&ch.Source)
	count(c, &ch.steps, 0, maxSteps)
	count(c, &ch.accepted, 0, maxSteps)
	c.counter(&ch.Counter)
	c.float(&ch.Log)
	c.floats(&ch.X, size)
	c.trace(&ch.trace, size)
	c.require(ch.trace.fits(ch.steps))

	held := ch.Component - transition.Free
	count(c, &held, 0, components)
	ch.Component = held + transition.Free
	c.float(&ch.LeapfrogFactor)
	c.float(&ch.budget)
	for m := range ch.tally {
		count(c, &ch.tally[m].made, 0, maxSteps)
		count(c, &ch.tally[m].accepted, 0, maxSteps)
	}
	samples := len(ch.samples)
	count(c, &samples, 0, 1<<24)
	for i := 0; i < samples && !c.failed; i++ {
		if c.reading {
			ch.samples = append(ch.samples, flow.Sample{})
		}
		s := &ch.samples[i]
		sloped := s.Gradient != nil
		c.float(&s.Log)
		c.floats(&s.X, size)
		if c.flag(&sloped); sloped {
			c.floats(&s.Gradient, size)
		}
	}
}

func (r *run) encode() []byte {
	words := len(r.kernel.Root) + len(r.kernel.Fitted.Components)*(flow.Values(r.size)+2*r.size)
	for _, ch := range r.chains {
		words += (len(ch.trace.logs)+2*len(ch.samples)+1)*(r.size+2) + 64
	}
	c := codec{bytes: append(make([]byte, 0, 8*words), checkpointMagic...)}
	c.word(checkpointFormat)
	r.layout(&c)
	return binary.LittleEndian.AppendUint32(c.bytes, crc32.ChecksumIEEE(c.bytes))
}

func decode(state []byte) (*run, error) {
	damaged := fmt.Errorf("%w: it is damaged", ErrCheckpoint)
	end := len(state) - crc32.Size
	if end < len(checkpointMagic)+8 || !bytes.HasPrefix(state, []byte(checkpointMagic)) ||
		crc32.ChecksumIEEE(state[:end]) != binary.LittleEndian.Uint32(state[end:]) {
		return nil, damaged
	}
	c := codec{bytes: state[len(checkpointMagic):end], reading: true}
	r := new(run)
	switch format := c.word(0); format {
	case 1:
		r.readFormat1(&c)
	case checkpointFormat:
		r.layout(&c)
	default:
		return nil, fmt.Errorf("%w: it has format %d and this version reads up to %d, so use a newer version",
			ErrCheckpoint, format, checkpointFormat)
	}
	if c.failed || len(c.bytes) > 0 {
		return nil, damaged
	}
	return r, nil
}

// resume takes a run from a checkpoint, and makes sure that it is one of this problem.
func resume(state []byte, p Problem) (*run, error) {
	r, err := decode(state)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(p.Modes, func(m Mode) bool { return len(m.At) != r.size }) {
		return nil, fmt.Errorf("%w: it is of a problem with %d parameters", ErrCheckpoint, r.size)
	}
	r.makeDensities(p)
	if r.kernel.Shares[transition.Hamiltonian] > 0 {
		if _, ok := r.densities[0].(transition.Differentiable); !ok {
			return nil, fmt.Errorf("%w: it is of a density with a gradient", ErrCheckpoint)
		}
	}
	for i, c := range r.chains {
		c.Use(r.densities[0])
		// Another processor may round differently. This call is no step, and is not counted.
		if log := c.Density().LogDensity(c.X); !(math.Abs(log-c.Log) <= 1e-6*(1e3+math.Abs(c.Log))) {
			return nil, fmt.Errorf("%w: the log density where chain %d stopped was %.6f and is now %.6f", ErrCheckpoint, i+1, c.Log, log)
		}
	}
	if r.warming && r.chains[0].budget == 0 {
		r.restartWarmup()
	}
	r.adopt()
	return r, nil
}
