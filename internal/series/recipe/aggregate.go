package recipe

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
)

var summaries = map[word]func([]float64) float64{
	"mean":  func(x []float64) float64 { return floats.Sum(x) / float64(len(x)) },
	"sum":   floats.Sum,
	"first": func(x []float64) float64 { return x[0] },
	"last":  func(x []float64) float64 { return x[len(x)-1] },
}

// aggregate turns a series into one of longer periods. A period that the data cover only in part is missing.
func aggregate(to calendar.Frequency) seriesFunction {
	return func(sc *scope, x series, rest []value) (value, error) {
		how := word("mean")
		if len(rest) > 0 {
			how, _ = rest[0].(word)
		}
		summary, ok := summaries[how]
		if !ok {
			return nil, fmt.Errorf(`%w: the second is "mean", "sum", "first" or "last", in quotes`, errArgument)
		}
		from := x.first.Frequency
		if from == calendar.Yearly && to == calendar.Quarterly {
			return nil, errors.New("a series that is yearly cannot be made quarterly\n" +
				"  fourth_quarter(x) puts each year's value in its last quarter")
		} else if from < to {
			return nil, fmt.Errorf("a series that is %s cannot be made %s", from, to)
		}
		whole, _ := x.span().in(to)
		sample, err := sc.sampled(series{first: whole.first, values: make([]float64, whole.len())})
		if err != nil {
			return nil, err
		}
		var partial []string
		out, err := sc.generate(whole, func(n int) float64 {
			d := calendar.Date{Frequency: to, N: n}
			parts, _ := span{d, d}.in(from)
			values, complete := x.within(parts)
			if complete {
				return summary(values)
			}
			if len(values) > 0 && sample.holds(n) {
				partial = append(partial, d.String())
			}
			return math.NaN()
		})
		if len(partial) > 0 {
			sc.out.Note(fmt.Sprintf("%s: covered only in part by the %s data, and so missing: %s", sc.current, from, text.List(partial)))
		}
		return out, err
	}
}

// within returns the values in a span, and whether they cover it. Days may skip weekends and holidays,
// or come once a week.
func (s series) within(p span) (values []float64, complete bool) {
	allowed := [2]int{} // the longest run of missing periods at either end, and in between
	if s.first.Frequency == calendar.Daily {
		allowed = [2]int{8, 14}
	}
	complete = true
	run := 0
	for n := p.first.N; n <= p.last.N; n++ {
		if x := s.at(n); math.IsNaN(x) {
			run++
		} else {
			complete = complete && run <= allowed[min(1, len(values))]
			values, run = append(values, x), 0
		}
	}
	return values, complete && run <= allowed[0] && len(values) > 0
}
