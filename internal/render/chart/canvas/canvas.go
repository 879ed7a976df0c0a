// Package canvas is where gonum/plot's drawing ends up: PNG, SVG or PDF.
//
// It stands in for gonum's own back ends, because a report has over a thousand panels and names in any alphabet:
// vgimg rasterises each letter anew, vgsvg names one font with no fallback and spells out every style,
// and vgpdf knows only Windows-1252.
package canvas

import (
	"image"
	"image/color"
	"io"
	"math"
	"slices"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"gonum.org/v1/plot/vg/draw"
)

// A point is in points from the top left corner.
type point struct{ x, y float64 }

// A pen is what a line is drawn with.
type pen struct {
	colour color.NRGBA
	width  float64
	dashes []vg.Length
}

// A label is one line of text; at is the start of its baseline.
type label struct {
	text    string
	at      point
	size    float64
	bold    bool
	upwards bool
	colour  color.NRGBA
}

// A surface is a file format.
type surface interface {
	fill(polygon []point, colour color.NRGBA)
	stroke(line []point, p pen)
	write(l label)
	finish(w io.Writer) error
}

// A Canvas is a vg.Canvas for what charts need: straight lines, polygons without holes, and text that is level or runs upwards.
type Canvas struct {
	surface surface
	size    vg.Point
	state
	saved  []state
	points []point
}

type state struct {
	pen          pen
	xAxis, yAxis point // the images of the unit vectors
	origin       point
}

func newCanvas(s surface, size vg.Point) *Canvas {
	c := &Canvas{surface: s, size: size, state: state{xAxis: point{1, 0}, yAxis: point{0, -1}, origin: point{0, size.Y.Points()}}}
	vg.Initialize(c)
	return c
}

// Finish writes the file. The canvas cannot be used afterwards.
func (c *Canvas) Finish(w io.Writer) error {
	s := c.surface
	c.surface = nil
	return s.finish(w)
}

// Settle tells the canvas that all drawing so far lies above a height, and that all further drawing will lie below it.
func (c *Canvas) Settle(y vg.Length) {
	if r, ok := c.surface.(*raster); ok {
		r.settle(r.pixel(c.place(vg.Point{Y: y}).y))
	}
}

// Polygon fills a polygon. It and Polyline spare the making of a vg.Path, which costs more than the drawing.
func (c *Canvas) Polygon(colour color.NRGBA, corners []vg.Point) {
	if c.placeAll(corners); len(c.points) > 2 {
		c.points = append(c.points, c.points[0])
		c.surface.fill(c.points, colour)
	}
}

// Polyline strokes a line through points.
func (c *Canvas) Polyline(style draw.LineStyle, points []vg.Point) {
	c.SetColor(style.Color)
	if c.placeAll(points); len(c.points) > 1 {
		c.surface.stroke(c.points, pen{c.pen.colour, style.Width.Points(), style.Dashes})
	}
}

func (c *Canvas) placeAll(points []vg.Point) {
	c.points = slices.Grow(c.points[:0], len(points)+1)
	for _, p := range points {
		c.addPoint(p)
	}
}

func (c *Canvas) addPoint(at vg.Point) {
	if p := c.place(at); math.Abs(p.x)+math.Abs(p.y) < 1e6 { // also false for NaN
		c.points = append(c.points, p)
	}
}

// The methods below are those of vg.CanvasSizer.

func (c *Canvas) Size() (width, height vg.Length)             { return c.size.X, c.size.Y }
func (c *Canvas) SetLineWidth(w vg.Length)                    { c.pen.width = w.Points() }
func (c *Canvas) SetLineDash(dashes []vg.Length, _ vg.Length) { c.pen.dashes = dashes }
func (c *Canvas) Translate(p vg.Point)                        { c.origin = c.place(p) }
func (c *Canvas) Push()                                       { c.saved = append(c.saved, c.state) }

func (c *Canvas) Pop() {
	last := len(c.saved) - 1
	c.state, c.saved = c.saved[last], c.saved[:last]
}

func (c *Canvas) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	c.pen.colour = color.NRGBAModel.Convert(colour).(color.NRGBA)
}

func (c *Canvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	x, y := c.xAxis, c.yAxis
	c.xAxis = point{cos*x.x + sin*y.x, cos*x.y + sin*y.y}
	c.yAxis = point{cos*y.x - sin*x.x, cos*y.y - sin*x.y}
}

func (c *Canvas) Scale(x, y float64) {
	c.xAxis = point{x * c.xAxis.x, x * c.xAxis.y}
	c.yAxis = point{y * c.yAxis.x, y * c.yAxis.y}
}

func (c *Canvas) Stroke(path vg.Path) {
	if c.pen.width > 0 {
		c.eachPart(path, func(line []point) { c.surface.stroke(line, c.pen) })
	}
}

func (c *Canvas) Fill(path vg.Path) {
	c.eachPart(path, func(polygon []point) { c.surface.fill(polygon, c.pen.colour) })
}

func (c *Canvas) FillString(face font.Face, at vg.Point, text string) {
	c.surface.write(label{
		text: text, at: c.place(at), size: face.Font.Size.Points(), colour: c.pen.colour,
		bold: face.Font.Weight == xfont.WeightBold, upwards: c.xAxis.y < -0.5,
	})
}

func (c *Canvas) DrawImage(vg.Rectangle, image.Image) { panic("canvas: images are not supported") }

func (c *Canvas) place(p vg.Point) point {
	x, y := p.X.Points(), p.Y.Points()
	return point{c.origin.x + x*c.xAxis.x + y*c.yAxis.x, c.origin.y + x*c.xAxis.y + y*c.yAxis.y}
}

// eachPart hands over the connected parts of a path, in a buffer that the next part reuses.
func (c *Canvas) eachPart(path vg.Path, use func([]point)) {
	flush := func() {
		if len(c.points) > 1 {
			use(c.points)
		}
		c.points = c.points[:0]
	}
	c.points = c.points[:0]
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			flush()
			fallthrough
		case vg.LineComp:
			c.addPoint(step.Pos)
		case vg.CloseComp:
			if len(c.points) > 0 {
				c.points = append(c.points, c.points[0])
			}
		default:
			panic("canvas: curves are not supported")
		}
	}
	flush()
}
