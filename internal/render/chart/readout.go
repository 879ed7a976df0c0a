package chart

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"dsgo/internal/files/text"
)

// A Tip is what a page shows while the pointer is nearest to a point.
type Tip struct {
	X, Y float64
	Text string
}

// A track is the values of one layer along the horizontal axis. A band has high values too.
type track struct {
	label      string
	x, y, high []float64
}

// readings lists what the layers hold, the topmost first. A panel with tips of its own has nothing else.
func (p Panel) readings() (tracks []track, tips []Tip) {
	if p.Tips != nil {
		return nil, p.Tips
	}
	rowTips := func(label string, shift float64, values, low, high []float64) {
		short := func(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }
		for i, v := range values[:min(len(values), len(p.Y.Names))] {
			words := p.Y.Names[i] + ": " + short(v)
			if i < min(len(low), len(high)) && finite(low[i]+high[i]) {
				words += ", from " + short(low[i]) + " to " + short(high[i])
			}
			if label != "" {
				words += " (" + label + ")"
			}
			tips = append(tips, Tip{v, float64(i) + shift, words})
		}
	}
	for _, layer := range slices.Backward(p.Layers) {
		switch l := layer.(type) {
		case Line:
			tracks = append(tracks, track{l.Label, l.X, l.Y, nil})
		case Band:
			if !l.Backdrop && l.under == 0 {
				tracks = append(tracks, track{l.Label, l.X, l.Low, l.High})
			}
		case Intervals:
			rowTips(l.Label, l.Shift, l.Centre, l.Low, l.High)
		case Bars:
			for _, s := range l.Series {
				if l.Horizontal {
					rowTips(s.Label, 0, s.Values, nil, nil)
				} else {
					tracks = append(tracks, track{s.Label, l.places(), s.Values, nil})
				}
			}
		}
	}
	return tracks, tips
}

// appendReadout appends the panel's values as JSON, whose fields the type Readout in page.js describes.
func (a arrangement) appendReadout(b []byte, f *frame, size vg.Point) []byte {
	tracks, tips := a.readings()
	// Values keep three to four digits of the axis's range, and places one more.
	xPower, yPower := int(math.Floor(math.Log10(f.across.width())))-4, int(math.Floor(math.Log10(math.Abs(f.up.width()))))-3
	b = appendSteps(append(b, `{"frame":`...), -4, float64(f.Min.X/size.X), float64(f.Max.X/size.X), float64(1-f.Min.Y/size.Y),
		float64(1-f.Max.Y/size.Y))
	b = appendSteps(append(b, `,"powers":`...), 0, float64(xPower), float64(yPower))
	b = appendSteps(append(b, `,"across":`...), xPower, f.across.low, f.across.high)
	b = appendSteps(append(b, `,"up":`...), yPower, f.up.low, f.up.high)
	b = appendTexts(append(b, `,"axes":`...), a.X.Label, a.Y.Label)

	// Tips and the names of places are both points with a text. Only tips have a height.
	var x, y []float64
	var texts []string
	for _, t := range tips {
		if finite(t.X) && finite(t.Y) {
			x, y, texts = append(x, t.X), append(y, t.Y), append(texts, text.Shorten(text.Line(t.Text), 400))
		}
	}
	if texts != nil {
		tracks = nil
	} else if texts = a.X.Names; texts != nil {
		x = Sequence(0, len(texts))
	} else {
		for _, m := range a.X.periods {
			x, texts = append(x, m.At), append(texts, m.Label)
		}
	}
	b = appendSteps(append(b, `,"x":`...), xPower, x...)
	b = appendSteps(append(b, `,"y":`...), yPower, y...)
	b = append(appendTexts(append(b, `,"texts":`...), texts...), `,"tracks":[`...)
	for i, t := range tracks {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendTexts(append(b, `{"label":`...), text.Shorten(t.label, 80))
		if !slices.Equal(t.x, x) {
			b, x = appendSteps(append(b, `,"x":`...), xPower, t.x...), t.x
		}
		b = appendSteps(append(b, `,"y":`...), yPower, t.y...)
		if t.high != nil {
			b = appendSteps(append(b, `,"high":`...), yPower, t.high...)
		}
		b = append(b, '}')
	}
	return append(b, "]}"...)
}

// appendSteps writes values as whole multiples of a power of ten, each less the one before, which keeps a page small.
func appendSteps(b []byte, power int, values ...float64) []byte {
	scale, last := math.Pow10(-power), int64(0)
	b = append(b, '[')
	for i, v := range values {
		if i > 0 {
			b = append(b, ',')
		}
		if n := math.Round(v * scale); math.Abs(n) < 1e15 {
			b, last = strconv.AppendInt(b, int64(n)-last, 10), int64(n)
		} else {
			b = append(b, "null"...)
		}
	}
	return append(b, ']')
}

// appendTexts leaves no character that could end an attribute in single quotes: json itself escapes the others.
func appendTexts(b []byte, texts ...string) []byte {
	if texts == nil {
		return append(b, "[]"...)
	}
	list, _ := json.Marshal(texts) // strings cannot fail
	return append(b, bytes.ReplaceAll(list, []byte("'"), []byte(`\u0027`))...)
}
