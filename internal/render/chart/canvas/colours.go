package canvas

import (
	"image/color"
	"math"
)

// A shade is a colour in two bytes. Below edgeShade it numbers the exact colour of a flat area.
// From there on it has five bits of each channel, which is enough for the smoothed edge of a shape.
type shade uint16

const (
	whiteShade shade = 0
	edgeShade  shade = 1 << 15
)

type rgb [3]uint8

// An ink is a colour with its opacity, packed for use in a key.
type ink uint32

func inkOf(c color.NRGBA) ink { return ink(c.R) | ink(c.G)<<8 | ink(c.B)<<16 | ink(c.A)<<24 }

// fullCover is the number of steps in which a shape can cover a pixel.
const fullCover = 16

// shades holds the flat colours of one picture, and remembers recent mixtures.
type shades struct {
	flat    []rgb
	numbers map[rgb]shade
	recent  [1 << recentBits]struct {
		key    uint64
		result shade
	}
}

const recentBits = 11

func (t *shades) reset() {
	white := rgb{255, 255, 255}
	*t = shades{flat: []rgb{white}, numbers: map[rgb]shade{white: whiteShade}}
}

func (t *shades) colour(s shade) rgb {
	if s < edgeShade {
		return t.flat[s]
	}
	widen := func(v shade) uint8 { return uint8(v&31<<3 | v&31>>2) }
	return rgb{widen(s >> 10), widen(s >> 5), widen(s)}
}

// over returns the shade of a pixel after ink has covered from 1 to fullCover parts of it.
func (t *shades) over(under shade, with ink, cover int) shade {
	key := uint64(with)<<32 | uint64(under)<<8 | uint64(cover)
	slot := &t.recent[key*0x9e37_79b9_7f4a_7c15>>(64-recentBits)]
	if slot.key != key {
		slot.key, slot.result = key, t.mix(under, with, cover)
	}
	return slot.result
}

func (t *shades) mix(under shade, with ink, cover int) shade {
	const whole = 255 * fullCover
	c, share := t.colour(under), int(with>>24)*cover
	for i := range c {
		c[i] = uint8((int(c[i])*(whole-share) + int(with>>(8*i)&255)*share + whole/2) / whole)
	}
	if flat := share == whole || cover == fullCover && under < edgeShade; !flat || len(t.flat) == int(edgeShade) {
		narrow := func(v uint8) shade { return (shade(v)*31 + 127) / 255 }
		return edgeShade | narrow(c[0])<<10 | narrow(c[1])<<5 | narrow(c[2])
	}
	s, known := t.numbers[c]
	if !known {
		s = shade(len(t.flat))
		t.flat, t.numbers[c] = append(t.flat, c), s
	}
	return s
}

// palette picks at most so many colours for the shades that are used, and sets each shade's nearest in index.
// It always takes next the shade that adds most to the squared error, so flat areas keep their exact colours.
func (t *shades) palette(most int, counts *[1 << 16]tally, index *[1 << 16]uint8) (picked []rgb, used []shade) {
	type candidate struct {
		shade           shade
		colour          rgb
		count, distance int64
	}
	var all []candidate
	for s, count := range counts {
		if count.runs > 0 {
			used = append(used, shade(s))
			all = append(all, candidate{shade(s), t.colour(shade(s)), int64(count.runs + count.copies), math.MaxInt64})
		}
	}
	for next := 0; next >= 0 && len(picked) < most; {
		newest, worst := all[next].colour, int64(0)
		next = -1
		for i := range all {
			c := &all[i]
			r, g, b := int64(c.colour[0])-int64(newest[0]), int64(c.colour[1])-int64(newest[1]), int64(c.colour[2])-int64(newest[2])
			if distance := r*r + g*g + b*b; distance < c.distance {
				c.distance, index[c.shade] = distance, uint8(len(picked))
			}
			if c.count*c.distance > worst {
				next, worst = i, c.count*c.distance
			}
		}
		picked = append(picked, newest)
	}
	return picked, used
}
