package recipe

import (
	"fmt"
	"math"

	"dsgo/internal/series/calendar"
)

// movingSum adds up the last so many periods.
func movingSum(sc *scope, x series, rest []value) (value, error) {
	periods, err := optional(rest, 0)
	if err != nil || periods != math.Trunc(periods) || periods < 1 || periods > 1000 {
		return nil, errArgument
	} else if x.first.Frequency == calendar.Daily {
		return nil, errDaily
	} else if err := sc.spend(int(periods) * len(x.values)); err != nil {
		return nil, err
	}
	return sc.generate(x.span(), func(n int) (sum float64) {
		for k := range int(periods) {
			sum += x.at(n - k)
		}
		return sum
	})
}

// cumulate gives the series whose changes are x, and which is zero at a date or before x's first value.
func cumulate(sc *scope, x series, rest []value) (value, error) {
	if x.first.Frequency == calendar.Daily {
		return nil, errDaily
	}
	out, err := sc.newSeries(x.span())
	if err != nil {
		return nil, err
	}
	zero := x.observed().first.N - 1
	if len(rest) > 0 {
		d, err := periodOf(x, rest)
		if err != nil {
			return nil, err
		}
		zero = d.N
		out.values[zero-x.first.N] = 0
	}
	for n, sum := zero+1, 0.0; n <= x.span().last.N; n++ {
		sum += x.at(n)
		out.values[n-x.first.N] = sum
	}
	for n, sum := zero-1, 0.0; n >= x.first.N && len(rest) > 0; n-- {
		sum -= x.at(n + 1)
		out.values[n-x.first.N] = sum
	}
	return out, nil
}

func valueAt(_ *scope, x series, rest []value) (value, error) {
	d, err := periodOf(x, rest)
	if err != nil {
		return nil, err
	} else if math.IsNaN(x.at(d.N)) {
		return nil, fmt.Errorf("the series has no value in %s", d)
	}
	return constant(x.at(d.N)), nil
}

// periodOf reads a date as one of a series' own periods.
func periodOf(x series, args []value) (calendar.Date, error) {
	dates, err := datesFor(x, args)
	switch {
	case err != nil:
		return calendar.Date{}, err
	case dates[0].len() != 1:
		return calendar.Date{}, fmt.Errorf("the series is %s, so name one period, like %s", x.first.Frequency, dates[0].last)
	case !x.span().holds(dates[0].first.N):
		return calendar.Date{}, fmt.Errorf("%s lies outside the series, which runs from %s", dates[0].first, x.span())
	}
	return dates[0].first, nil
}
