package chart

import (
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dsgo/internal/render/chart/canvas"
)

// A Panel is one pair of axes and what is drawn between them, first layer first.
type Panel struct {
	Title    string
	Subtitle string
	X, Y     Axis
	Layers   []Layer
	Note     string // a few words inside the frame, such as "no response"
}

// A Layer is something drawn in a panel.
type Layer interface {
	extend(x, y *span)
	paint(f frame)
	keys() []Key
}

// A Size is that of one panel without its title, in points. The zero Size stands for Small.
type Size struct{ Width, Height float64 }

// Small suits grids of four columns, Medium long time series, and Wide a panel that has a row to itself.
var (
	Small  = Size{190, 124}
	Medium = Size{260, 124}
	Wide   = Size{480, 220}
)

// Rows is the size of a wide panel with n names on its vertical axis.
func Rows(n int) Size { return Size{Wide.Width, 40 + 14*float64(n)} }

// OrSmall resolves the zero Size.
func (s Size) OrSmall() Size {
	if s.Width <= 0 || s.Height <= 0 {
		return Small
	}
	return s
}

func (s Size) point() vg.Point {
	return vg.Point{X: vg.Length(s.OrSmall().Width), Y: vg.Length(s.OrSmall().Height)}
}

// WriteSVG writes the panel as an element for an HTML page, which sets the title and the legend itself.
func (p Panel) WriteSVG(w io.Writer, size Size) error {
	c := canvas.NewSVG(size.point(), strings.TrimSpace(p.Title+" "+p.Subtitle))
	p.arrange(size.point()).draw(draw.New(c), 0)
	return c.Finish(w)
}

// An arrangement is a panel whose ranges and ticks have been chosen for a size.
type arrangement struct {
	plot   *plot.Plot
	gutter vg.Length // the width of the vertical axis's tick labels
	inset  vg.Length // the least space to their left
}

const (
	tickLength  = 3
	axisHeight  = 20 // about what the horizontal axis takes, without its label
	rightMargin = 8
)

func (p Panel) arrange(size vg.Point) arrangement {
	xData, yData := emptySpan(), emptySpan()
	for _, layer := range p.Layers {
		layer.extend(&xData, &yData)
	}
	xMargin := 0.0
	if len(p.Y.Names) > 0 || p.X.Whole { // or the axis would hide the first period
		xMargin = 0.02
	}
	x, y := p.X.cover(xData, xMargin), p.Y.cover(yData, 0.05)

	a := arrangement{plot: plot.New()}
	a.plot.BackgroundColor = nil
	a.plot.Legend.TextStyle = smallText
	tall := size.Y - axisHeight - height(smallText, wrap(smallText, p.X.Label, size.X/2, 2))
	yTicks := p.Y.ticks(y, tall, func(string) vg.Length { return 14 })
	if n := len(p.Y.Names); n > 0 {
		yTicks = p.Y.categories(0.42*size.X, tall/vg.Length(n))
		a.plot.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	a.gutter = widest(yTicks)
	dress(&a.plot.Y, y, yTicks, wrap(smallText, p.Y.Label, tall, 2))
	a.plot.Y.Tick.Label = aligned(smallText, draw.XRight, draw.YCenter)

	wide := max(size.X-max(a.gutter, widestShared)-38, 20) // alike for neighbours, so that they get the same ticks
	room := func(label string) vg.Length { return smallText.Width(label) + 9 }
	xTicks := p.X.ticks(x, wide, room)
	// Half of a label may jut out at either end. The plot makes way on the right, and we on the left.
	if jut := widest(xTicks) / 2; jut > 10 {
		a.inset = max(jut-a.gutter-tickLength, 0)
		wide = max(wide-a.inset-jut, 20)
		xTicks = p.X.ticks(x, wide, room)
	}
	a.plot.X.Tick.Label = aligned(smallText, draw.XCenter, draw.YTop)
	if n := len(p.X.Names); n > 0 {
		each := wide / vg.Length(n)
		if xTicks = p.X.categories(size.X, 0); widest(xTicks) > each-3 {
			xTicks = p.X.categories(min(0.3*size.Y, 0.42*size.X), each)
			a.plot.X.Tick.Label = aligned(smallText, draw.XRight, draw.YCenter)
			a.plot.X.Tick.Label.Rotation = math.Pi / 2
		}
	}
	dress(&a.plot.X, x, xTicks, wrap(smallText, p.X.Label, wide, 2))

	a.plot.Add(contents{p, xTicks, yTicks})
	return a
}

func widest(ticks []plot.Tick) (width vg.Length) {
	for _, t := range ticks {
		width = max(width, smallText.Width(t.Label))
	}
	return width
}

func dress(a *plot.Axis, s span, ticks []plot.Tick, label string) {
	line := draw.LineStyle{Color: Grey, Width: 0.5}
	a.Min, a.Max, a.Padding, a.LineStyle = s.low, s.high, 0, line
	a.Label.Text, a.Label.Padding = label, 3
	a.Label.TextStyle = aligned(quietText, draw.XCenter, draw.YBottom)
	a.Tick.Marker, a.Tick.Length, a.Tick.LineStyle = plot.ConstantTicks(ticks), tickLength, line
}

// draw leaves at least gutter for tick labels, so that the frames in a column line up.
func (a arrangement) draw(c draw.Canvas, gutter vg.Length) {
	a.plot.Draw(draw.Crop(c, 1+max(gutter-a.gutter, a.inset), -rightMargin, 1, -3))
}

// A frame is the area between the axes, with the maps from data to it.
type frame struct {
	draw.Canvas
	x, y func(float64) vg.Length
	clip bool // whether data may lie outside
}

func (f frame) at(x, y float64) vg.Point { return vg.Point{X: f.x(x), Y: f.y(y)} }

// contents is the plot.Plotter for all that lies between the axes.
type contents struct {
	Panel
	xTicks, yTicks []plot.Tick
}

func (p contents) Plot(c draw.Canvas, in *plot.Plot) {
	f := frame{Canvas: c, clip: p.X.fixed() || p.Y.fixed()}
	f.x, f.y = in.Transforms(&c)
	grid := draw.LineStyle{Color: gridGrey, Width: 0.5}
	switch {
	case len(p.Y.Names) == 0:
		for _, t := range p.yTicks {
			c.StrokeLine2(grid, c.Min.X, f.y(t.Value), c.Max.X, f.y(t.Value))
		}
	case len(p.X.Names) == 0:
		for _, t := range p.xTicks {
			c.StrokeLine2(grid, f.x(t.Value), c.Min.Y, f.x(t.Value), c.Max.Y)
		}
	}
	for _, layer := range p.Layers {
		layer.paint(f)
	}
	if p.Note != "" {
		note := wrap(quietText, p.Note, c.Size().X-4, 2)
		c.FillText(aligned(quietText, draw.XCenter, draw.YCenter), vg.Point{X: c.Center().X, Y: c.Y(0.62)}, note)
	}
}

// Legend lists the labelled layers of some panels, each once.
func Legend(panels ...Panel) []Key {
	var keys []Key
	for _, p := range panels {
		for _, layer := range p.Layers {
			for _, k := range layer.keys() {
				if k.Label != "" && !slices.Contains(keys, k) {
					keys = append(keys, k)
				}
			}
		}
	}
	return keys
}
