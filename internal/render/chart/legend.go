package chart

import (
	"image/color"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dsgo/internal/render/chart/canvas"
)

// A Key is one entry of a legend.
type Key struct {
	Label  string
	area   color.NRGBA // zero for a line
	round  bool        // the area is a dot
	stroke Stroke
}

var swatchSize = vg.Point{X: 16, Y: 8}

const (
	keyGap    = 14
	keyHeight = 13
)

// WriteSVG writes the key's sample, without its label, as an element for an HTML page.
func (k Key) WriteSVG(w io.Writer) error {
	c := canvas.NewInlineSVG(swatchSize, "key")
	k.swatch(draw.New(c), vg.Point{Y: swatchSize.Y / 2})
	return c.Finish(w)
}

// swatch draws the sample rightwards from a point at half its height.
func (k Key) swatch(c draw.Canvas, at vg.Point) {
	if k.area == (color.NRGBA{}) {
		c.StrokeLine2(k.stroke.style(), at.X, at.Y, at.X+swatchSize.X, at.Y)
		return
	}
	if k.round {
		(&frame{Canvas: c}).dot(at.Add(vg.Point{X: swatchSize.X / 2}), k.area)
		return
	}
	corner := at.Sub(vg.Point{Y: swatchSize.Y / 2})
	(&frame{Canvas: c}).box(corner, corner.Add(swatchSize), k.area)
}

// A legend is keys that flow in rows, each at an offset from the top left corner.
type legend struct {
	keys    []Key
	offsets []vg.Point
	height  vg.Length
}

func newLegend(keys []Key, width vg.Length) legend {
	l := legend{keys: keys}
	x := width
	for i := range keys {
		keys[i].Label = wrap(smallText, keys[i].Label, width-swatchSize.X-4, 1)
		wide := swatchSize.X + 4 + smallText.Width(keys[i].Label)
		if x+wide > width {
			x, l.height = 0, l.height+keyHeight
		}
		l.offsets = append(l.offsets, vg.Point{X: x, Y: keyHeight/2 - l.height})
		x += wide + keyGap
	}
	return l
}

func (l legend) draw(c draw.Canvas, corner vg.Point) {
	for i, k := range l.keys {
		at := corner.Add(l.offsets[i])
		k.swatch(c, at)
		c.FillText(aligned(smallText, draw.XLeft, draw.YCenter), at.Add(vg.Point{X: swatchSize.X + 4}), k.Label)
	}
}
