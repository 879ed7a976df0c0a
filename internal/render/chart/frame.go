package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A surface is a canvas.Canvas, or a test's wrapper of one.
type surface interface {
	vg.Canvas
	Polygon(color.NRGBA, []vg.Point)
	Polyline(draw.LineStyle, []vg.Point)
	Settle(y vg.Length)
}

// A frame is the area between the axes, with the ranges of data that it spans.
type frame struct {
	draw.Canvas
	across, up span // up is reversed for categories, which run from the top
	clip       bool // whether data may lie outside
}

func (s span) share(v float64) vg.Length { return vg.Length((v - s.low) / s.width()) }

// between is exact at both ends.
func (s span) between(v float64, from, to vg.Length) vg.Length {
	share := s.share(v)
	return from*(1-share) + to*share
}

func (f *frame) x(v float64) vg.Length    { return f.across.between(v, f.Min.X, f.Max.X) }
func (f *frame) y(v float64) vg.Length    { return f.up.between(v, f.Min.Y, f.Max.Y) }
func (f *frame) at(x, y float64) vg.Point { return vg.Point{X: f.x(x), Y: f.y(y)} }

func (f *frame) polygon(c color.NRGBA, corners ...vg.Point) {
	f.Canvas.Canvas.(surface).Polygon(c, corners)
}

func (f *frame) lines(style draw.LineStyle, lines ...[]vg.Point) {
	for _, line := range lines {
		f.Canvas.Canvas.(surface).Polyline(style, line)
	}
}

func (f *frame) segment(style draw.LineStyle, x0, y0, x1, y1 vg.Length) {
	f.lines(style, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y1}})
}

// A ruler is an axis whose range, ticks and label have been chosen.
type ruler struct {
	span
	ticks []plot.Tick
	label string
}

const (
	labelGap  = 3
	axisWidth = 0.5
)

var (
	axisLine  = draw.LineStyle{Color: Grey, Width: axisWidth}
	axisLabel = aligned(quietText, draw.XCenter, draw.YBottom)
)

// labelRoom is the thickness of the axis's label, with the gap beside it.
func (r ruler) labelRoom() vg.Length {
	if r.label == "" {
		return 0
	}
	return axisLabel.Height(r.label) + labelGap
}

// drawAxes draws both axes in an area, and returns the frame between them.
func (a arrangement) drawAxes(area draw.Canvas) *frame {
	f := &frame{Canvas: area, across: a.x.span, up: a.y.span, clip: a.X.fixed() || a.Y.fixed()}
	xStyle, yStyle := aligned(smallText, draw.XCenter, draw.YTop), aligned(smallText, draw.XRight, draw.YCenter)
	if a.upright {
		xStyle = yStyle
		xStyle.Rotation = math.Pi / 2
	}
	f.Min = area.Min.Add(vg.Point{X: a.y.labelRoom() + axisWidth/2, Y: a.x.labelRoom() + axisWidth/2})
	yLabelsEnd := area.Min.X + a.y.labelRoom() + a.gutter
	if len(a.y.ticks) > 0 {
		f.Min.X += a.gutter + smallText.Width(" ") + tickLength
	}
	// The frame gives way to the labels of the last ticks, half of which may jut out.
	var tallest vg.Length
	for _, t := range a.x.ticks {
		wide, tall := smallText.Width(t.Label), height(smallText, t.Label)
		if a.upright {
			wide, tall = tall, wide
		}
		tallest = max(tallest, tall)
		if share := a.x.share(t.Value); share > 0.5 {
			f.Max.X = min(f.Max.X, f.Min.X+(area.Max.X-f.Min.X-wide/2)/share)
		}
	}
	if len(a.x.ticks) > 0 {
		f.Min.Y += tallest + tickLength
	}
	for _, t := range a.y.ticks {
		if share := a.y.share(t.Value); share > 0.5 {
			f.Max.Y = min(f.Max.Y, f.Min.Y+(area.Max.Y-f.Min.Y-height(smallText, t.Label)/2)/share)
		}
	}

	left, bottom := f.Min.X-axisWidth/2, f.Min.Y-axisWidth/2
	f.FillText(axisLabel, vg.Point{X: f.Center().X, Y: area.Min.Y}, a.x.label)
	upwards := axisLabel
	upwards.Rotation = math.Pi / 2
	f.FillText(upwards, vg.Point{X: area.Min.X + a.y.labelRoom() - labelGap, Y: f.Center().Y}, a.y.label)
	for _, t := range a.x.ticks {
		f.FillText(xStyle, vg.Point{X: f.x(t.Value), Y: bottom - tickLength}, t.Label)
	}
	for _, t := range a.y.ticks {
		f.FillText(yStyle, vg.Point{X: yLabelsEnd, Y: f.y(t.Value)}, t.Label)
	}
	for _, t := range a.x.ticks {
		f.segment(axisLine, f.x(t.Value), bottom-tickLength, f.x(t.Value), bottom)
	}
	for _, t := range a.y.ticks {
		f.segment(axisLine, left-tickLength, f.y(t.Value), left, f.y(t.Value))
	}
	f.segment(axisLine, f.Min.X, bottom, f.Max.X, bottom)
	f.segment(axisLine, left, f.Min.Y, left, f.Max.Y)
	return f
}
