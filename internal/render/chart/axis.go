package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// An Axis covers its panel's data with round numbers, unless it is told otherwise.
type Axis struct {
	Label    string
	Min, Max float64  // fix the range when Min < Max; lines and bands are cut off at its ends
	Zero     bool     // the range includes zero
	Whole    bool     // ticks are whole numbers: periods, draws, years
	Marks    []Mark   // take the place of numbers; as many as fit are shown, evenly spaced
	Names    []string // categories at 0, 1, 2..., from the left or from the top; all are shown

	periods []Mark // name the places under the pointer
}

// A Mark is a named place on an axis.
type Mark struct {
	At    float64
	Label string
}

// Dates returns the axis for periods, each given by its place in years and its name.
// Long spans show years and short ones the periods' names; undated periods, which stand at 1, 2, 3..., show their numbers.
func Dates(periods []Mark) Axis {
	if len(periods) == 0 {
		return Axis{}
	}
	first, last := periods[0], periods[len(periods)-1]
	switch {
	case first.At < 1000 && first.Label == strconv.Itoa(int(first.At)):
		return Axis{Label: "Period", Whole: true}
	case last.At-first.At >= 3:
		return Axis{Label: "Year", Whole: true, periods: periods}
	}
	return Axis{Label: "Date", Marks: periods, periods: periods}
}

// A span is a range of values; low > high while it is empty.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

// finite also refuses numbers so large that the width of a range could overflow.
func finite(x float64) bool { return math.Abs(x) < 1e300 }

func (s *span) include(values ...float64) {
	for _, v := range values {
		if (v < s.low || v > s.high) && finite(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
}

func (s span) width() float64 { return s.high - s.low }

func (a Axis) fixed() bool { return a.Min < a.Max && finite(a.Min) && finite(a.Max) }

// cover gives the axis's range for some data, with a margin as a share of their width.
func (a Axis) cover(data span, margin float64) span {
	switch {
	case len(a.Names) > 0:
		return span{-0.5, float64(len(a.Names)) - 0.5}
	case a.fixed():
		data, margin = span{a.Min, a.Max}, 0
	case a.Zero || data.low > data.high:
		data.include(0)
	}
	size := max(math.Abs(data.low), math.Abs(data.high))
	switch {
	case size < 1e-290 || a.Whole && data.width() == 0:
		return span{data.low - 1, data.high + 1}
	case data.width() < 1e-9*size: // a constant, whatever rounding did to it
		return span{data.low - size/10, data.high + size/10}
	}
	pad := margin * data.width()
	return span{data.low - pad, data.high + pad}
}

// ticks chooses marks for an axis of some length, whose labels each need room(label).
func (a Axis) ticks(s span, length vg.Length, room func(string) vg.Length) []plot.Tick {
	apart := func(ticks []plot.Tick) bool {
		for i := 1; i < len(ticks); i++ {
			if gap := length * vg.Length((ticks[i].Value-ticks[i-1].Value)/s.width()); 2*gap < room(ticks[i].Label)+room(ticks[i-1].Label) {
				return false
			}
		}
		return true
	}
	if len(a.Marks) > 0 {
		for stride := 1; ; stride += (stride + 3) / 4 {
			var ticks []plot.Tick
			for i := 0; i < len(a.Marks); i += stride {
				if m := a.Marks[i]; m.At >= s.low && m.At <= s.high {
					ticks = append(ticks, plot.Tick{Value: m.At, Label: wrap(smallText, m.Label, length/2, 1)})
				}
			}
			if len(ticks) < 2 || apart(ticks) {
				return ticks
			}
		}
	}
	const most = 9
	power := int(math.Floor(math.Log10(s.width() / most)))
	if a.Whole {
		power = max(power, 0)
	}
	for ; ; power++ {
		for _, digit := range [...]float64{1, 2, 5} {
			if s.width()/(digit*math.Pow10(power)) > most {
				continue
			}
			if ticks := multiples(s, digit, power); len(ticks) < 2 || apart(ticks) {
				return ticks
			}
		}
	}
}

// multiples returns the multiples of digit * 10^power within s, all written alike.
func multiples(s span, digit float64, power int) []plot.Tick {
	const slack = 1e-9 // keeps a tick that rounding put just past an end
	step := digit * math.Pow10(power)
	size := max(math.Abs(s.low), math.Abs(s.high))
	var ticks []plot.Tick
	for k := math.Ceil(s.low/step - slack); k <= s.high/step+slack; k++ {
		label := "0"
		switch {
		case k == 0:
		case size < 1e-3 || size >= 1e7:
			label = strconv.FormatFloat(k*step, 'e', max(int(math.Log10(math.Abs(k*digit))+slack), 0), 64)
			label = shortExponent.Replace(label)
		default:
			label = strconv.FormatFloat(k*step, 'f', max(-power, 0), 64)
		}
		ticks = append(ticks, plot.Tick{Value: min(max(k*step, s.low), s.high), Label: withMinus(label)})
	}
	return ticks
}

var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }

// categories gives each name a tick, wrapped to the room that it has.
func (a Axis) categories(width, height vg.Length) []plot.Tick {
	lines := min(max(int(height/smallText.Height("x")), 1), 3)
	ticks := make([]plot.Tick, len(a.Names))
	for i, name := range a.Names {
		ticks[i] = plot.Tick{Value: float64(i), Label: wrap(smallText, name, width, lines)}
	}
	return ticks
}
