package recipe

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"dsgo/internal/files/text"
	"dsgo/internal/num"
	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

// table puts the outputs in a frame: over the sample, or else from the first value of any to the last.
func (sc *scope) table() (*frame.Frame, error) {
	whole, err := sc.extent()
	if err != nil {
		return nil, err
	}
	if whole.len()*len(sc.outputs) > frame.MaxCells {
		return nil, frame.ErrTooManyCells
	}
	for _, d := range calendar.Sequence(whole.first, whole.len()) {
		if d.Frequency != calendar.Daily || slices.ContainsFunc(sc.outputs, func(o output) bool { return !math.IsNaN(o.at(d.N)) }) {
			sc.out.Dates = append(sc.out.Dates, d)
		}
	}
	lacking := map[int][]string{} // by the number of missing values
	for _, o := range sc.outputs {
		values, missing := make([]float64, len(sc.out.Dates)), 0
		for i, d := range sc.out.Dates {
			if values[i] = sc.round(o.at(d.N)); math.IsNaN(values[i]) {
				missing++
			} else if math.IsInf(values[i], 0) {
				return nil, faultAt(o.line, fmt.Sprintf("%s has no finite value in %s", o.name, d))
			}
		}
		if missing == len(values) {
			return nil, faultAt(o.line, fmt.Sprintf("%s has no value from %s", o.name, whole))
		} else if missing > 0 {
			lacking[missing] = append(lacking[missing], o.name)
		}
		sc.out.Add(o.name, values)
	}
	for _, missing := range slices.Sorted(maps.Keys(lacking)) {
		verb := "is"
		if len(lacking[missing]) > 1 {
			verb = "are"
		}
		sc.out.Note(fmt.Sprintf("%s %s missing in %d of the %d periods", text.List(lacking[missing]), verb, missing, len(sc.out.Dates)))
	}
	return sc.out, nil
}

func (sc *scope) extent() (span, error) {
	var whole *span
	for _, o := range sc.outputs {
		if a, b := sc.outputs[0].first.Frequency, o.first.Frequency; a != b {
			return span{}, &frame.LineError{Line: o.line, Err: mixedFrequencies(a, b)}
		}
		switch p := o.observed(); {
		case p.len() == 0:
			return span{}, faultAt(o.line, o.name+" has no value in any period")
		case o.dummy:
		case whole == nil:
			whole = &p
		default:
			whole.first.N, whole.last.N = min(whole.first.N, p.first.N), max(whole.last.N, p.last.N)
		}
	}
	if whole == nil {
		return span{}, errors.New("the recipe makes no series from its sources\n  add a line like: dy_obs = 100 * diff(log(gdp))")
	}
	if sc.sample == nil {
		return *whole, nil
	}
	sample, err := sc.sample.in(whole.first.Frequency)
	switch {
	case err != nil:
		return span{}, fmt.Errorf("the sample does not suit the series: %w", err)
	case whole.first.Frequency == calendar.Daily:
		return sample.overlap(*whole), nil
	case sc.sample.first.Frequency != whole.first.Frequency && sc.sample.first.Frequency != calendar.Yearly:
		return span{}, fmt.Errorf("the sample is %s, but the series are %s\n"+
			"  write its dates like %s, or convert the series", sc.sample.first.Frequency, whole.first.Frequency, whole.first)
	case sample.overlap(*whole) != sample:
		return span{}, fmt.Errorf("the sample runs from %s, but the series only from %s\n"+
			"  shorten the sample; a difference or a lag costs the first period", sample, *whole)
	}
	return sample, nil
}

func (sc *scope) round(x float64) float64 {
	if sc.decimals >= 0 && num.Finite(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', sc.decimals, 64), 64)
	}
	return x + 0 // no negative zero
}
