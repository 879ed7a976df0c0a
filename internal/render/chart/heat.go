package chart

import (
	"image/color"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Heat colours a grid of cells: from pale to dark blue, or, where the values have both signs, blue below zero and
// vermilion above. Cells with room show their value, and the legend shows the scale.
type Heat struct {
	X, Y     []float64   // evenly spaced centres of the columns and rows; nil stands for the categories 0, 1, 2...
	Values   [][]float64 // [row][column]
	Min, Max float64     // fix the scale when Min < Max, as panels that share a legend must
}

func (h Heat) centres() (x, y []float64) {
	x, y = h.X, h.Y
	if x == nil && len(h.Values) > 0 {
		x = Sequence(0, len(h.Values[0]))
	}
	if y == nil {
		y = Sequence(0, len(h.Values))
	}
	return x, y
}

func (h Heat) scale() span {
	values := emptySpan()
	for _, row := range h.Values {
		values.include(row...)
	}
	return Axis{Min: h.Min, Max: h.Max}.cover(values, 0)
}

// shade gives a value's colour, and whether text on it must be white.
func shade(v float64, scale span) (c color.NRGBA, dark bool) {
	pale, deep := color.NRGBA{0xf4, 0xf4, 0xf4, 0xff}, between(Blue, Black, 0.25)
	v = min(max(v, scale.low), scale.high)
	share := (v - scale.low) / scale.width()
	if scale.low < 0 && scale.high > 0 {
		share = max(v, -v) / max(-scale.low, scale.high)
		if v > 0 {
			deep = between(Vermilion, Black, 0.15)
		}
	}
	return between(pale, deep, share), share > 0.65
}

func (h Heat) keys() []Key {
	scale := h.scale()
	var keys []Key
	for _, t := range (Axis{}).ticks(scale, 7, func(string) vg.Length { return 1 }) {
		c, _ := shade(t.Value, scale)
		keys = append(keys, Key{Label: t.Label, area: c})
	}
	return keys
}

func (h Heat) extend(x, y *span) {
	columns, rows := h.centres()
	halfX, halfY := leastGap(columns)/2, leastGap(rows)/2
	for _, at := range columns {
		x.include(at-halfX, at+halfX)
	}
	for _, at := range rows {
		y.include(at-halfY, at+halfY)
	}
}

func (h Heat) paint(f *frame) {
	columns, rows := h.centres()
	halfX, halfY, scale := leastGap(columns)/2, leastGap(rows)/2, h.scale()
	for i, row := range h.Values[:min(len(h.Values), len(rows))] {
		for j, v := range row[:min(len(row), len(columns))] {
			if !finite(v) {
				continue
			}
			a, b := f.at(columns[j]-halfX, rows[i]-halfY), f.at(columns[j]+halfX, rows[i]+halfY)
			c, dark := shade(v, scale)
			f.box(a, b, c)
			style, label := aligned(smallText, draw.XCenter, draw.YCenter), cellLabel(v, scale)
			if dark {
				style.Color = white
			}
			centre := f.at(columns[j], rows[i])
			if room := b.Sub(a); f.Contains(centre) && room.X > max(style.Width(label)+2, 24) && max(room.Y, -room.Y) > style.Height(label) {
				f.FillText(style, centre, label)
			}
		}
	}
}

func cellLabel(v float64, scale span) string {
	switch width := scale.width(); {
	case width < 0.1 || width > 1e5:
		return withMinus(strconv.FormatFloat(v, 'g', 3, 64))
	case width < 10:
		return withMinus(strconv.FormatFloat(v, 'f', 2, 64))
	}
	return withMinus(strconv.FormatFloat(v, 'f', 0, 64))
}
