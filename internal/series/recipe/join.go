package recipe

import (
	"fmt"
	"math"

	"dsgo/internal/series/calendar"
)

// blank makes the periods from one date to another missing.
func blank(sc *scope, x series, rest []value) (value, error) {
	ends, err := datesFor(x, rest)
	if err != nil {
		return nil, err
	}
	p := span{ends[0].first, ends[len(ends)-1].last}
	if p.len() == 0 {
		return nil, fmt.Errorf("the periods to blank end in %s, before they start", p.last)
	} else if p.overlap(x.span()).len() == 0 {
		return nil, fmt.Errorf("there is nothing to blank from %s: the series runs from %s", p, x.span())
	}
	return sc.generate(x.span(), func(n int) float64 {
		if p.holds(n) {
			return math.NaN()
		}
		return x.at(n)
	})
}

// splice carries x on at both ends with the growth of another series. Gaps within x stay.
func splice(sc *scope, x series, rest []value) (value, error) {
	y, ok := rest[0].(series)
	if !ok {
		return nil, errArgument
	} else if a, b := x.first.Frequency, y.first.Frequency; a != b {
		return nil, mixedFrequencies(a, b)
	}
	own, other := x.observed(), y.observed()
	if own.len() == 0 || other.len() == 0 {
		return nil, fmt.Errorf("%w: both series need values", errArgument)
	}
	whole, ratios := own, [2]float64{}
	whole.first.N, whole.last.N = min(own.first.N, other.first.N), max(own.last.N, other.last.N)
	for side, link := range []calendar.Date{own.first, own.last} {
		if link == []calendar.Date{whole.first, whole.last}[side] {
			continue
		}
		a, b := x.at(link.N), y.at(link.N)
		if math.IsNaN(b) {
			return nil, fmt.Errorf("splice needs both series in %s, to link them: the first runs from %s, the second from %s",
				link, own, other)
		} else if !(a > 0 && b > 0) {
			return nil, fmt.Errorf("splice links levels by their growth, but in %s they are %g and %g\n"+
				"  splice the levels before taking differences", link, a, b)
		}
		ratios[side] = a / b
	}
	return sc.generate(whole, func(n int) float64 {
		switch {
		case n < own.first.N:
			return ratios[0] * y.at(n)
		case n > own.last.N:
			return ratios[1] * y.at(n)
		}
		return x.at(n)
	})
}

// fourthQuarter makes a yearly series quarterly, with the first three quarters missing.
func fourthQuarter(sc *scope, x series, _ []value) (value, error) {
	if x.first.Frequency != calendar.Yearly {
		return nil, fmt.Errorf("fourth_quarter takes a yearly series, but this one is %s", x.first.Frequency)
	}
	quarters, _ := x.span().in(calendar.Quarterly)
	return sc.generate(quarters, func(n int) float64 {
		if since := n - quarters.first.N; since%4 == 3 {
			return x.values[since/4]
		}
		return math.NaN()
	})
}
