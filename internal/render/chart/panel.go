package chart

import (
	"io"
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
	Tips     []Tip  // take the place of the layers' values under the pointer
}

// A Layer is something drawn in a panel.
type Layer interface {
	extend(x, y *span)
	paint(f *frame)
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

// WriteSVG writes the panel for an HTML page, which sets the title and the legend itself: the picture, then an element with its values.
func (p Panel) WriteSVG(w io.Writer, size Size) error {
	c := canvas.NewInlineSVG(size.point(), strings.TrimSpace(p.Title+" "+p.Subtitle))
	a := p.arrange(size.point())
	f := a.draw(draw.New(c), 0)
	if err := c.Finish(w); err != nil {
		return err
	}
	values := a.appendReadout(append(make([]byte, 0, 2048), `<data value='`...), f, size.point())
	_, err := w.Write(append(values, `'></data>`...))
	return err
}

// An arrangement is a panel whose ranges and ticks have been chosen for a size.
type arrangement struct {
	Panel
	x, y    ruler
	upright bool      // the labels of the horizontal axis's ticks run upwards
	gutter  vg.Length // the width of the vertical axis's tick labels
	inset   vg.Length // the least space to their left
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

	a := arrangement{Panel: p}
	tall := size.Y - axisHeight - height(smallText, wrap(smallText, p.X.Label, size.X/2, 2))
	yTicks := p.Y.ticks(y, tall, func(string) vg.Length { return 14 })
	if n := len(p.Y.Names); n > 0 {
		yTicks = p.Y.categories(0.42*size.X, tall/vg.Length(n))
		y = span{y.high, y.low}
	}
	a.gutter = widest(yTicks)
	a.y = ruler{y, yTicks, wrap(smallText, p.Y.Label, tall, 2)}

	wide := max(size.X-max(a.gutter, widestShared)-38, 20) // alike for neighbours, so that they get the same ticks
	room := func(label string) vg.Length { return smallText.Width(label) + 9 }
	xTicks := p.X.ticks(x, wide, room)
	// Half of a label may jut out at either end. drawAxes makes way on the right, and the inset on the left.
	if jut := widest(xTicks) / 2; jut > 10 {
		a.inset = max(jut-a.gutter-tickLength, 0)
		wide = max(wide-a.inset-jut, 20)
		xTicks = p.X.ticks(x, wide, room)
	}
	if n := len(p.X.Names); n > 0 {
		each := wide / vg.Length(n)
		if xTicks = p.X.categories(size.X, 0); widest(xTicks) > each-3 {
			xTicks = p.X.categories(min(0.3*size.Y, 0.42*size.X), each)
			a.upright = true
		}
	}
	a.x = ruler{x, xTicks, wrap(smallText, p.X.Label, wide, 2)}
	return a
}

func widest(ticks []plot.Tick) (width vg.Length) {
	for _, t := range ticks {
		width = max(width, smallText.Width(t.Label))
	}
	return width
}

// draw leaves at least gutter for tick labels, so that the frames in a column line up.
func (a arrangement) draw(c draw.Canvas, gutter vg.Length) *frame {
	c.Min, c.Max = c.Min.Add(vg.Point{X: 1 + max(gutter-a.gutter, a.inset), Y: 1}), c.Max.Sub(vg.Point{X: rightMargin, Y: 3})
	f := a.drawAxes(c)
	grid := draw.LineStyle{Color: gridGrey, Width: 0.5}
	switch {
	case len(a.Y.Names) == 0:
		for _, t := range a.y.ticks {
			f.segment(grid, f.Min.X, f.y(t.Value), f.Max.X, f.y(t.Value))
		}
	case len(a.X.Names) == 0:
		for _, t := range a.x.ticks {
			f.segment(grid, f.x(t.Value), f.Min.Y, f.x(t.Value), f.Max.Y)
		}
	}
	for _, layer := range a.Layers {
		layer.paint(f)
	}
	if a.Note != "" {
		note := wrap(quietText, a.Note, f.Size().X-4, 2)
		f.FillText(aligned(quietText, draw.XCenter, draw.YCenter), vg.Point{X: f.Center().X, Y: f.Y(0.62)}, note)
	}
	return f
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

// PageStyle is the CSS that a page needs for the pictures of WriteSVG.
const PageStyle = canvas.InlineStyle
