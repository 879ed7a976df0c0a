package recipe

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"dsgo/data/internal/calendar"
	"dsgo/data/internal/frame"
	"dsgo/internal/num"
)

// serve puts the outputs in a frame: over the sample, or else from the first value of any to the last.
func (k *kitchen) serve() (*frame.Frame, error) {
	whole, err := k.extent()
	if err != nil {
		return nil, err
	}
	if whole.len()*len(k.outputs) > frame.MaxCells {
		return nil, frame.ErrTooManyCells
	}
	for _, d := range calendar.Sequence(whole.first, whole.len()) {
		if d.Frequency != calendar.Daily || slices.ContainsFunc(k.outputs, func(o output) bool { return !math.IsNaN(o.at(d.N)) }) {
			k.out.Dates = append(k.out.Dates, d)
		}
	}
	for _, o := range k.outputs {
		values, missing := make([]float64, len(k.out.Dates)), 0
		for i, d := range k.out.Dates {
			if values[i] = k.round(o.at(d.N)); math.IsNaN(values[i]) {
				missing++
			} else if math.IsInf(values[i], 0) {
				return nil, faultAt(o.line, fmt.Sprintf("%s has no finite value in %s", o.name, d))
			}
		}
		if missing == len(values) {
			return nil, faultAt(o.line, fmt.Sprintf("%s has no value from %s", o.name, whole))
		} else if missing > 0 {
			k.out.Note(fmt.Sprintf("%s is missing in %d of the %d periods", o.name, missing, len(values)))
		}
		k.out.Add(o.name, values)
	}
	return k.out, nil
}

func (k *kitchen) extent() (span, error) {
	var whole *span
	for _, o := range k.outputs {
		if a, b := k.outputs[0].first.Frequency, o.first.Frequency; a != b {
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
	if k.sample == nil {
		return *whole, nil
	}
	sample, err := k.sample.in(whole.first.Frequency)
	switch {
	case err != nil:
		return span{}, fmt.Errorf("the sample does not suit the series: %w", err)
	case whole.first.Frequency == calendar.Daily:
		return sample.overlap(*whole), nil
	case k.sample.first.Frequency != whole.first.Frequency && k.sample.first.Frequency != calendar.Yearly:
		return span{}, fmt.Errorf("the sample is %s, but the series are %s\n  write its dates like %s, or convert the series", k.sample.first.Frequency, whole.first.Frequency, whole.first)
	case sample.overlap(*whole) != sample:
		return span{}, fmt.Errorf("the sample runs from %s, but the series only from %s\n  shorten the sample; a difference or a lag costs the first period", sample, *whole)
	}
	return sample, nil
}

func (k *kitchen) round(x float64) float64 {
	if k.decimals >= 0 && num.Finite(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', k.decimals, 64), 64)
	}
	return x + 0 // no negative zero
}
