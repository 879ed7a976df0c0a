package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// A Series is one set of bars. Without a colour it takes the palette's, by its place among the others.
type Series struct {
	Label  string
	Values []float64
	Colour color.NRGBA
}

// Bars stacks its series at each place, the positive values upwards from zero and the negative ones downwards.
type Bars struct {
	At         []float64 // in rising order; nil stands for the categories 0, 1, 2...
	Series     []Series
	Horizontal bool    // the places are on the vertical axis
	SideBySide bool    // instead of stacked
	Width      float64 // on the places' axis; by default most of the gap between them
}

func (b Bars) colour(series int) color.NRGBA {
	if c := b.Series[series].Colour; c != (color.NRGBA{}) {
		return c
	}
	return Colour(series)
}

func (b Bars) keys() []Key {
	keys := make([]Key, len(b.Series))
	for i, s := range b.Series {
		keys[i] = Key{Label: s.Label, area: b.colour(i)}
	}
	return keys
}

func (b Bars) places() []float64 {
	if b.At == nil && len(b.Series) > 0 {
		return Sequence(0, len(b.Series[0].Values))
	}
	return b.At
}

// each calls use with the sides of every bar.
func (b Bars) each(use func(series int, x, y span)) {
	at, width := b.places(), b.Width
	if width <= 0 {
		width = 0.8 * leastGap(at)
	}
	for i, place := range at {
		above, below := 0.0, 0.0
		for j, s := range b.Series {
			if i >= len(s.Values) || !finite(s.Values[i]) {
				continue
			}
			v, across, along := s.Values[i], span{place - width/2, place + width/2}, span{}
			switch {
			case b.SideBySide:
				share := width / float64(len(b.Series))
				across = span{across.low + float64(j)*share, across.low + float64(j+1)*share}
				along.include(v)
			case v >= 0:
				along, above = span{above, above + v}, above+v
			default:
				along, below = span{below + v, below}, below+v
			}
			if b.Horizontal {
				use(j, along, across)
			} else {
				use(j, across, along)
			}
		}
	}
}

func leastGap(places []float64) float64 {
	if len(places) < 2 {
		return 1
	}
	gap := math.Inf(1)
	for i := 1; i < len(places); i++ {
		gap = min(gap, places[i]-places[i-1])
	}
	return gap
}

func (b Bars) extend(x, y *span) {
	b.each(func(_ int, xs, ys span) {
		x.include(xs.low, xs.high)
		y.include(ys.low, ys.high)
	})
}

func (b Bars) paint(f *frame) {
	// Series by series, so that SVG needs one path for each.
	corners := make([][][2]vg.Point, len(b.Series))
	b.each(func(series int, x, y span) {
		corners[series] = append(corners[series], [2]vg.Point{f.at(x.low, y.low), f.at(x.high, y.high)})
	})
	for series, bars := range corners {
		for _, bar := range bars {
			f.box(bar[0], bar[1], b.colour(series))
		}
	}
}

// Intervals draws a dot and a level line for each category of the vertical axis.
type Intervals struct {
	Label             string
	Centre, Low, High []float64 // Low and High may be nil
	Colour            color.NRGBA
	Shift             float64 // within each row, from -0.5 to 0.5, to set several Intervals apart
}

func (v Intervals) keys() []Key { return []Key{{Label: v.Label, stroke: Stroke{Colour: v.Colour}}} }

func (v Intervals) extend(x, y *span) {
	x.include(v.Centre...)
	x.include(v.Low...)
	x.include(v.High...)
	y.include(0, float64(len(v.Centre)-1))
}

func (v Intervals) paint(f *frame) {
	for i, centre := range v.Centre {
		row := float64(i) + v.Shift
		if i < min(len(v.Low), len(v.High)) && finite(v.Low[i]) && finite(v.High[i]) {
			f.lines(Stroke{Colour: v.Colour}.style(), f.ClipLinesXY([]vg.Point{f.at(v.Low[i], row), f.at(v.High[i], row)})...)
		}
		if finite(centre) {
			f.dot(f.at(centre, row), orBlue(v.Colour))
		}
	}
}
