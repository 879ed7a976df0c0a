package recipe

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

// A value is a series, a constant, a date or a word.
type value interface{ describe() string }

type (
	constant float64
	date     calendar.Date
	word     string
)

// A series has a value, or NaN, for each period from its first.
type series struct {
	first  calendar.Date
	values []float64
	dummy  bool // made of dates alone, so it spans all time and says nothing of where the data lie
}

func (series) describe() string   { return "a series" }
func (constant) describe() string { return "a number" }
func (date) describe() string     { return "a date" }
func (word) describe() string     { return "a word" }

func (s series) span() span { return span{s.first, s.first.Add(len(s.values) - 1)} }

// at returns the value of period n, counted as calendar.Date does.
func (s series) at(n int) float64 {
	if i := n - s.first.N; i >= 0 && i < len(s.values) {
		return s.values[i]
	}
	return math.NaN()
}

// observed returns the span from the first value to the last, which is empty if there is none.
func (s series) observed() span {
	p := s.span()
	for p.len() > 0 && math.IsNaN(s.at(p.first.N)) {
		p.first.N++
	}
	for p.len() > 0 && math.IsNaN(s.at(p.last.N)) {
		p.last.N--
	}
	return p
}

// A span is a run of periods, both ends included.
type span struct{ first, last calendar.Date }

func (p span) len() int { return max(0, p.last.N-p.first.N+1) }

func (p span) holds(n int) bool { return n >= p.first.N && n <= p.last.N }

func (p span) String() string { return fmt.Sprintf("%s to %s", p.first, p.last) }

func (p span) overlap(q span) span {
	p.first.N, p.last.N = max(p.first.N, q.first.N), min(p.last.N, q.last.N)
	return p
}

// in returns the periods of another frequency that the span touches.
func (p span) in(f calendar.Frequency) (span, error) {
	switch own := p.first.Frequency; {
	case own == f:
		return p, nil
	case own == calendar.Undated || f == calendar.Undated:
		return p, fmt.Errorf("the dates given are %s, but the series is %s", own, f)
	}
	return span{p.first.In(f), p.last.Add(1).In(calendar.Daily).Add(-1).In(f)}, nil
}

// sampled returns the part of a series' span that lies in the sample.
func (sc *scope) sampled(s series) (span, error) {
	if sc.sample == nil {
		return s.span(), nil
	}
	p, err := sc.sample.in(s.first.Frequency)
	return p.overlap(s.span()), err
}

func (sc *scope) spend(work int) error {
	if sc.work += work; sc.work > maxWork {
		return errors.New("the recipe is past the limit of 50 million computed values")
	}
	return nil
}

// newSeries returns missing values over a span.
func (sc *scope) newSeries(p span) (series, error) {
	if err := sc.spend(p.len()); err != nil {
		return series{}, err
	}
	return series{first: p.first, values: frame.Missing(p.len())}, nil
}

// generate returns the series that has f(n) in each period n of a span.
func (sc *scope) generate(p span, f func(n int) float64) (series, error) {
	s, err := sc.newSeries(p)
	for i := range s.values {
		s.values[i] = f(p.first.N + i)
	}
	return s, err
}

// parseDate reads a date, a year or the number of a row.
func parseDate(t token) (calendar.Date, error) {
	if r := calendar.Parse(t.text); t.kind == dateToken && r.Valid() {
		return r.Any(), nil
	}
	if x, err := strconv.ParseFloat(t.text, 64); err == nil && t.kind == numberToken {
		return asDate(constant(x))
	}
	return calendar.Date{}, fmt.Errorf("%s is not a date like 2000Q1, 2000-01 or 2000-03-31", t)
}

func asDate(v value) (calendar.Date, error) {
	switch v := v.(type) {
	case date:
		return calendar.Date(v), nil
	case constant:
		if v >= 1 && v <= 9999 && v == constant(int(v)) {
			if calendar.Plausible(int(v)) {
				return calendar.Date{Frequency: calendar.Yearly, N: int(v)}, nil
			}
			return calendar.Date{Frequency: calendar.Undated, N: int(v)}, nil
		}
	}
	return calendar.Date{}, fmt.Errorf("expected a date like 2000Q1, but found %s", v.describe())
}
