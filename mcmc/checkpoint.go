package mcmc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"dsgo/mcmc/internal/flow"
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
	checkpointFormat = 1
)

// Bounds on what a checkpoint may claim.
const (
	maxSize  = 1 << 15
	maxSteps = math.MaxInt / 4
)

func (r *run) layout(c *codec) {
	chains := len(r.chains)
	count(c, &r.size, 1, maxSize)
	count(c, &chains, 1, maxChains)
	count(c, &r.method, int(Mixed), int(RandomWalk))
	count(c, &r.stage, 0, maxSteps)
	count(c, &r.stageEnd, 0, maxSteps)
	count(c, &r.warmupSteps, 0, maxSteps)
	r.kernel.layout(c, r.size)
	c.require(len(r.kernel.fitted.Parts) > 0 || r.method == RandomWalk && r.kernel.shares == [moves]float64{walk: 1})
	// Each chain's record is complete, so that after warm-up chains can run apart and be joined again.
	for i := 0; i < chains && !c.failed; i++ {
		if c.reading {
			r.chains = append(r.chains, newChain(r.size))
		}
		r.chains[i].layout(c, r.size)
		c.require(r.stageEnd == 0 || r.chains[i].steps <= r.stageEnd)
	}
}

func (k *kernel) layout(c *codec, size int) {
	for m := range k.shares {
		c.float(&k.shares[m])
	}
	c.float(&k.scale)
	c.floats((*[]float64)(&k.root), size*(size+1)/2)
	c.float(&k.angle)
	c.float(&k.fitted.Freedom)
	parts := len(k.fitted.Parts)
	count(c, &parts, 0, maxParts)
	c.require(parts == 0 || k.fitted.Freedom >= 1 && k.fitted.Freedom <= maxSteps)
	for i := 0; i < parts && !c.failed; i++ {
		if c.reading {
			k.fitted.Parts = append(k.fitted.Parts, new(flow.Part))
		}
		p := k.fitted.Parts[i]
		c.floats(&p.Center, size)
		c.floats(&p.Scale, size)
		c.floats(&p.Values, flow.Values(size))
	}
}

func (ch *chain) layout(c *codec, size int) {
	c.generator(&ch.source)
	count(c, &ch.steps, 0, maxSteps)
	count(c, &ch.accepted, 0, maxSteps)
	count(c, &ch.evaluations, 0, maxSteps)
	used := len(counted(ch.rejections[:]))
	count(c, &used, 0, causes)
	for cause := range used {
		count(c, &ch.rejections[cause], 0, maxSteps)
	}
	for m := range ch.tally {
		count(c, &ch.tally[m].made, 0, maxSteps)
		count(c, &ch.tally[m].accepted, 0, maxSteps)
	}
	c.float(&ch.log)
	c.floats(&ch.x, size)
	c.trace(&ch.trace, size)
	c.trace(&ch.tried, size)
	c.require(ch.trace.thin == spacing(ch.steps) && len(ch.trace.logs) == ch.steps/ch.trace.thin)
}

func (r *run) encode() []byte {
	room := len(r.kernel.root) + len(r.kernel.fitted.Parts)*(flow.Values(r.size)+2*r.size)
	for _, ch := range r.chains {
		room += (len(ch.trace.logs)+len(ch.tried.logs)+1)*(r.size+2) + 64
	}
	c := codec{bytes: append(make([]byte, 0, 8*room), checkpointMagic...)}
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
	case checkpointFormat:
		r.layout(&c)
	default:
		return nil, fmt.Errorf("%w: it has format %d and this version reads up to %d, so use a newer version", ErrCheckpoint, format, checkpointFormat)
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
	for i, c := range r.chains {
		c.use(p.NewDensity(i))
		// Another processor may round differently. This call is no step, and is not counted.
		if log := c.density.LogDensity(c.x); !(math.Abs(log-c.log) <= 1e-6*(1e3+math.Abs(c.log))) {
			return nil, fmt.Errorf("%w: the log density where chain %d stopped was %.6f and is now %.6f", ErrCheckpoint, i+1, c.log, log)
		}
	}
	r.adopt()
	return r, nil
}
