package chart

import (
	"image/color"
	"math"
)

// Okabe and Ito's palette, whose colours people with any common colour blindness can tell apart.
var (
	Blue      = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	Orange    = color.NRGBA{0xe6, 0x9f, 0x00, 0xff}
	Green     = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	Purple    = color.NRGBA{0xcc, 0x79, 0xa7, 0xff}
	Sky       = color.NRGBA{0x56, 0xb4, 0xe9, 0xff}
	Vermilion = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	Yellow    = color.NRGBA{0xf0, 0xe4, 0x42, 0xff}
	Grey      = color.NRGBA{0x70, 0x70, 0x70, 0xff}
	Black     = color.NRGBA{0x00, 0x00, 0x00, 0xff}
)

var (
	white     = color.NRGBA{0xff, 0xff, 0xff, 0xff}
	gridGrey  = color.NRGBA{0xe8, 0xe8, 0xe8, 0xff}
	quietGrey = color.NRGBA{0x55, 0x55, 0x55, 0xff}
	alarm     = color.NRGBA{0x9c, 0x36, 0x00, 0xff}
)

// Colour gives the colour of the i-th series. Eight are distinct for everyone; lighter and then darker ones follow,
// so group series beyond the eighth where you can.
func Colour(i int) color.NRGBA {
	palette := [...]color.NRGBA{Blue, Orange, Green, Purple, Sky, Vermilion, Yellow, Grey}
	c := palette[i%len(palette)]
	switch i / len(palette) % 3 {
	case 1:
		return between(c, white, 0.6)
	case 2:
		return between(c, Black, 0.5)
	}
	return c
}

// Faint makes a colour translucent; opacity runs from 0 to 1.
func Faint(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(float64(c.A) * opacity))
	return c
}

func between(from, to color.NRGBA, share float64) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + share*(float64(b)-float64(a)))) }
	return color.NRGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 0xff}
}

// orBlue lets a layer leave its colour out.
func orBlue(c color.NRGBA) color.NRGBA {
	if c == (color.NRGBA{}) {
		return Blue
	}
	return c
}
