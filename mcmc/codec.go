package mcmc

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
)

// codec writes values to bytes or reads them back, so that one description of
// a layout serves both ways. A read that cannot be right sets failed and gives zeros.
type codec struct {
	bytes           []byte
	reading, failed bool
}

func (c *codec) require(condition bool) { c.failed = c.failed || !condition }

func (c *codec) raw(b []byte) {
	if !c.reading {
		c.bytes = append(c.bytes, b...)
	} else if c.require(len(b) <= len(c.bytes)); !c.failed {
		c.bytes = c.bytes[copy(b, c.bytes):]
	}
}

// word passes 8 bytes, the lowest first.
func (c *codec) word(v uint64) uint64 {
	if !c.reading {
		c.bytes = binary.LittleEndian.AppendUint64(c.bytes, v)
		return v
	}
	var b [8]byte
	c.raw(b[:])
	return binary.LittleEndian.Uint64(b[:])
}

// count passes a whole number, which must lie from least to most.
func count[T ~int | ~int64](c *codec, v *T, least, most int) {
	word := c.word(uint64(*v))
	if c.require(word >= uint64(least) && word <= uint64(most)); c.reading && !c.failed {
		*v = T(word)
	}
}

func (c *codec) flag(v *bool) {
	b := [1]byte{}
	if *v {
		b[0] = 1
	}
	c.raw(b[:])
	*v = b[0] != 0
}

func (c *codec) float(v *float64) { *v = math.Float64frombits(c.word(math.Float64bits(*v))) }

// floats passes n numbers, and makes the slice when reading.
func (c *codec) floats(v *[]float64, n int) {
	if c.reading {
		if c.require(n <= len(c.bytes)/8); c.failed {
			return
		}
		*v = make([]float64, n)
	}
	for i := range *v {
		c.float(&(*v)[i])
	}
}

// generator passes "pcg:" and 16 bytes of state.
func (c *codec) generator(source *rand.PCG) {
	state, _ := source.MarshalBinary() // it cannot fail
	c.raw(state)
	c.require(source.UnmarshalBinary(state) == nil)
}

// trace passes thin and the number of draws; then for each draw the byte 0 if
// it repeats the one before, else 1, its log density and its point.
func (c *codec) trace(t *trace, size int) {
	draws := len(t.logs)
	count(c, &t.thin, 1, maxSteps)
	count(c, &draws, 0, 1<<24)
	for i := 0; i < draws && !c.failed; i++ {
		if c.reading {
			t.logs, t.points = append(t.logs, 0), append(t.points, make([]float64, size)...)
		}
		point, before := t.points[i*size:][:size], t.points[max(i-1, 0)*size:][:size]
		moved := [1]byte{1}
		if i > 0 && t.logs[i] == t.logs[i-1] && slices.Equal(point, before) {
			moved[0] = 0
		}
		if c.raw(moved[:]); moved[0] == 0 {
			t.logs[i] = t.logs[max(i-1, 0)]
			copy(point, before)
			continue
		}
		c.float(&t.logs[i])
		for j := range point {
			c.float(&point[j])
		}
	}
}
