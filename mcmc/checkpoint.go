package mcmc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
)

// ErrCheckpoint is wrapped by the error for a Settings.Resume that is damaged,
// of a newer format, or of another problem.
var ErrCheckpoint = errors.New("the checkpoint cannot be used")

const (
	checkpointMagic   = "dsgomcmc"
	checkpointVersion = 1
)

func (r *run) encode() []byte {
	var w writer
	w.bytes = append(w.bytes, checkpointMagic...)
	w.ints(checkpointVersion, r.size, len(r.chains), int(r.method), r.stageEnd, r.warmupSteps)
	w.floats(r.kernel.scale)
	w.floats(r.kernel.root...)
	for _, c := range r.chains {
		w.bytes, _ = c.source.AppendBinary(w.bytes)
		w.ints(c.steps, c.accepted, int(c.evaluations))
		for _, count := range c.rejections {
			w.ints(int(count))
		}
		w.floats(c.log)
		w.floats(c.x...)
		w.floats(c.trace.logs...)
		w.floats(c.trace.points...)
	}
	return binary.LittleEndian.AppendUint32(w.bytes, crc32.ChecksumIEEE(w.bytes))
}

func decode(state []byte, p Problem) (*run, error) {
	damaged := fmt.Errorf("%w: it is damaged", ErrCheckpoint)
	end := len(state) - 4
	if end < 16 || !bytes.HasPrefix(state, []byte(checkpointMagic)) ||
		crc32.ChecksumIEEE(state[:end]) != binary.LittleEndian.Uint32(state[end:]) {
		return nil, damaged
	}
	in := reader{bytes: state[len(checkpointMagic):end]}
	if version := in.int(); version != checkpointVersion {
		return nil, fmt.Errorf("%w: it has format %d, and this version reads format %d", ErrCheckpoint, version, checkpointVersion)
	}
	r := &run{size: in.int()}
	chains := in.int()
	r.method, r.stageEnd, r.warmupSteps = Method(in.int()), in.int(), in.int()
	r.kernel.scale = in.floats(1)[0]
	r.kernel.root = in.floats(r.size * (r.size + 1) / 2)
	for i := range chains {
		c := newChain(p.NewDensity(i), r.size, 0, i)
		if err := c.source.UnmarshalBinary(in.take(20)); err != nil {
			return nil, damaged
		}
		c.steps, c.accepted, c.evaluations = in.int(), in.int(), int64(in.int())
		for cause := range c.rejections {
			c.rejections[cause] = int64(in.int())
		}
		c.log, c.x = in.floats(1)[0], in.floats(r.size)
		c.trace.thin = spacing(c.steps)
		c.trace.logs = in.floats(c.steps / c.trace.thin)
		c.trace.points = in.floats(len(c.trace.logs) * r.size)
		r.chains = append(r.chains, c)
	}
	return r, nil
}

type writer struct{ bytes []byte }

func (w *writer) ints(values ...int) {
	for _, v := range values {
		w.bytes = binary.LittleEndian.AppendUint64(w.bytes, uint64(v))
	}
}

func (w *writer) floats(values ...float64) {
	for _, v := range values {
		w.bytes = binary.LittleEndian.AppendUint64(w.bytes, math.Float64bits(v))
	}
}

type reader struct{ bytes []byte }

func (r *reader) take(n int) []byte {
	taken := r.bytes[:n]
	r.bytes = r.bytes[n:]
	return taken
}

func (r *reader) int() int { return int(binary.LittleEndian.Uint64(r.take(8))) }

func (r *reader) floats(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(r.take(8)))
	}
	return values
}
