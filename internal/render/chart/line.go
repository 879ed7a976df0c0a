package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Stroke is a way to draw a line. The zero Stroke is solid and blue.
type Stroke struct {
	Colour color.NRGBA
	Dashed bool
	Thin   bool
}

func (s Stroke) style() draw.LineStyle {
	style := draw.LineStyle{Color: orBlue(s.Colour), Width: 1.3}
	if s.Thin {
		style.Width = 0.7
	}
	if s.Dashed {
		style.Dashes = []vg.Length{3.5, 2.5}
	}
	return style
}

// A Line joins the points (X[i], Y[i]). A point with no neighbour is a dot.
type Line struct {
	Label string
	X, Y  []float64
	Stroke
}

func (l Line) extend(x, y *span) {
	x.include(l.X...)
	y.include(l.Y...)
}

func (l Line) keys() []Key { return []Key{{Label: l.Label, stroke: l.Stroke}} }

func (l Line) paint(f *frame) {
	eachRun(func(from, to int) {
		points := f.points(l.X[from:to], l.Y[from:to])
		switch {
		case len(points) == 1:
			f.dot(points[0], orBlue(l.Colour))
		case f.clip:
			f.lines(l.style(), f.ClipLinesXY(points)...)
		default:
			f.lines(l.style(), points)
		}
	}, l.X, l.Y)
}

// Dots marks the points (X[i], Y[i]).
type Dots struct {
	Label  string
	X, Y   []float64
	Colour color.NRGBA
}

func (d Dots) extend(x, y *span) {
	x.include(d.X...)
	y.include(d.Y...)
}

func (d Dots) keys() []Key { return []Key{{Label: d.Label, area: orBlue(d.Colour), round: true}} }

func (d Dots) paint(f *frame) {
	for _, at := range f.points(d.X, d.Y) {
		f.dot(at, orBlue(d.Colour))
	}
}

// A Band shades the area between Low and High. Its colour should be Faint; the default is a faint blue.
type Band struct {
	Label        string
	X, Low, High []float64
	Colour       color.NRGBA
	Backdrop     bool // it marks a region, so its edges are not values to show under the pointer

	under float64 // the opacity of the wider bands of its fan
}

func (b Band) extend(x, y *span) {
	x.include(b.X...)
	y.include(b.Low...)
	y.include(b.High...)
}

func (b Band) colour() color.NRGBA {
	if b.Colour == (color.NRGBA{}) {
		return Faint(Blue, bandOpacity)
	}
	return b.Colour
}

func (b Band) keys() []Key {
	seen := b.colour()
	seen.A += uint8(b.under * float64(255-seen.A))
	return []Key{{Label: b.Label, area: seen}}
}

func (b Band) paint(f *frame) {
	eachRun(func(from, to int) {
		low, high := f.points(b.X[from:to], b.Low[from:to]), f.points(b.X[from:to], b.High[from:to])
		if len(low) == 1 {
			f.box(low[0].Sub(vg.Point{X: 2}), high[0].Add(vg.Point{X: 2}), b.colour())
			return
		}
		slices.Reverse(high)
		outline := append(low, high...)
		if f.clip {
			outline = f.ClipPolygonXY(outline)
		}
		f.polygon(b.colour(), outline...)
	}, b.X, b.Low, b.High)
}

const bandOpacity = 0.25

// Fan returns nested bands around a line, all on the line's X and in its colour. Give the widest band first.
func Fan(centre Line, bands ...Band) []Layer {
	layers := make([]Layer, 0, len(bands)+1)
	under := 0.0
	for i, b := range bands {
		b.X, b.Colour = centre.X, Faint(orBlue(centre.Colour), min(bandOpacity+0.1*float64(i), 1))
		b.under, under = under, under+(1-under)*float64(b.Colour.A)/255
		layers = append(layers, b)
	}
	return append(layers, centre)
}

// A Rule is a straight line across the panel, level unless Upright. The axis stretches to show it.
type Rule struct {
	Label   string
	At      float64
	Upright bool
	Stroke
}

// ZeroLine marks zero on the vertical axis.
var ZeroLine = Rule{Stroke: Stroke{Colour: Grey, Thin: true}}

func (r Rule) extend(x, y *span) {
	if r.Upright {
		x.include(r.At)
	} else {
		y.include(r.At)
	}
}

func (r Rule) keys() []Key { return []Key{{Label: r.Label, stroke: r.Stroke}} }

func (r Rule) paint(f *frame) {
	switch x, y := f.x(r.At), f.y(r.At); {
	case r.Upright && f.ContainsX(x):
		f.segment(r.style(), x, f.Min.Y, x, f.Max.Y)
	case !r.Upright && f.ContainsY(y):
		f.segment(r.style(), f.Min.X, y, f.Max.X, y)
	}
}

// Sequence returns n numbers that count up from first, for an axis of periods or categories.
func Sequence(first float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = first + float64(i)
	}
	return x
}

// eachRun calls use for each stretch over which all series have finite values.
func eachRun(use func(from, to int), series ...[]float64) {
	from := 0
	for i := 0; i <= len(series[0]); i++ {
		gap := false
		for _, s := range series {
			gap = gap || i >= len(s) || !finite(s[i])
		}
		if gap {
			if i > from {
				use(from, i)
			}
			from = i + 1
		}
	}
}

func (f *frame) points(x, y []float64) []vg.Point {
	points := make([]vg.Point, len(x))
	for i := range x {
		points[i] = f.at(x[i], y[i])
	}
	return points
}

// dot draws an octagon, which passes for a disc at this size.
func (f *frame) dot(at vg.Point, c color.NRGBA) {
	if !f.Contains(at) {
		return
	}
	const a, b = 2.2, 0.9
	corners := []vg.Point{{X: a, Y: b}, {X: b, Y: a}, {X: -b, Y: a}, {X: -a, Y: b}, {X: -a, Y: -b}, {X: -b, Y: -a}, {X: b, Y: -a},
		{X: a, Y: -b}}
	for i := range corners {
		corners[i] = corners[i].Add(at)
	}
	f.polygon(c, corners...)
}

// box fills the part of a rectangle that lies in the frame.
func (f *frame) box(a, b vg.Point, c color.NRGBA) {
	inside := func(p vg.Point) vg.Point {
		return vg.Point{X: min(max(p.X, f.Min.X), f.Max.X), Y: min(max(p.Y, f.Min.Y), f.Max.Y)}
	}
	if a, b = inside(a), inside(b); a.X != b.X && a.Y != b.Y {
		f.polygon(c, a, vg.Point{X: b.X, Y: a.Y}, b, vg.Point{X: a.X, Y: b.Y})
	}
}
