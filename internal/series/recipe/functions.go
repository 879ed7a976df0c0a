package recipe

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
)

// A function takes from least to most arguments.
type function struct {
	usage       string
	least, most int
	run         func(sc *scope, args []value) (value, error)
}

const maxBreaks = 20

var functions = map[string]function{
	"log":       {"log(x)", 1, 1, elementwise("log", math.Log)},
	"exp":       {"exp(x)", 1, 1, elementwise("exp", math.Exp)},
	"sqrt":      {"sqrt(x)", 1, 1, elementwise("sqrt", math.Sqrt)},
	"abs":       {"abs(x)", 1, 1, elementwise("abs", math.Abs)},
	"lag":       {"lag(x) or lag(x, 4)", 1, 2, onSeries(lag)},
	"diff":      {"diff(x) or diff(x, 4)", 1, 2, onSeries(diff)},
	"monthly":   {`monthly(x) or monthly(x, "last")`, 1, 2, onSeries(aggregate(calendar.Monthly))},
	"quarterly": {`quarterly(x) or quarterly(x, "sum")`, 1, 2, onSeries(aggregate(calendar.Quarterly))},
	"yearly":    {`yearly(x) or yearly(x, "sum")`, 1, 2, onSeries(aggregate(calendar.Yearly))},
	"mean":      {"mean(x)", 1, 1, onSeries(mean)},
	"demean":    {"demean(x) or demean(x, 2008Q4)", 1, 1 + maxBreaks, onSeries(remove(false))},
	"detrend":   {"detrend(x) or detrend(x, 2008Q4)", 1, 1 + maxBreaks, onSeries(remove(true))},
	"deseason":  {"deseason(x) or deseason(x, 2000Q1, 2019Q4)", 1, 3, onSeries(deseason)},
	"hp_cycle":  {"hp_cycle(x) or hp_cycle(x, 1600)", 1, 2, onSeries(hpCycle)},
	"window":    {"window(x, 2000Q1, 2019Q4)", 3, 3, onSeries(window)},
	"blank":     {"blank(x, 2020Q2) or blank(x, 2020Q1, 2020Q4)", 2, 3, onSeries(blank)},
	"splice":    {"splice(old, new)", 2, 2, onSeries(splice)},
	"sum":       {"sum(x, 4)", 2, 2, onSeries(movingSum)},
	"cumsum":    {"cumsum(x) or cumsum(x, 2019Q4)", 1, 2, onSeries(cumulate)},
	"at":        {"at(x, 2019Q4)", 2, 2, onSeries(valueAt)},
	"pulse":     {"pulse(2004Q2)", 1, 1, dummy(func(since int) bool { return since == 0 })},
	"step":      {"step(2004Q2)", 1, 1, dummy(func(since int) bool { return since >= 0 })},

	"fourth_quarter": {"fourth_quarter(x)", 1, 1, onSeries(fourthQuarter)},
}

func (sc *scope) call(name string, t *tokens) (value, error) {
	f, ok := functions[name]
	if !ok {
		names := slices.Sorted(maps.Keys(functions))
		if _, err := sc.lookUp(name); err == nil {
			return nil, fmt.Errorf("%s is not a function\n  for its value a period earlier, write lag(%s)", text.Quote(name), name)
		}
		return nil, fmt.Errorf("unknown function %s\n  the functions are %s", text.Quote(name), strings.Join(names, ", "))
	}
	var args []value
	for more := t.peek().text != ")"; more; more = t.accept(",") {
		v, err := sc.sum(t)
		if err != nil {
			return nil, err
		}
		args = append(args, v)
	}
	if err := t.expect(")"); err != nil {
		return nil, err
	}
	if len(args) < f.least || len(args) > f.most {
		return nil, fmt.Errorf("%s has the wrong number of arguments\n  write %s", name, f.usage)
	}
	v, err := f.run(sc, args)
	if errors.Is(err, errArgument) {
		return nil, fmt.Errorf("%s: %w\n  write %s", name, err, f.usage)
	}
	return v, err
}

var errArgument = errors.New("an argument is of the wrong kind")

type seriesFunction func(sc *scope, x series, rest []value) (value, error)

func onSeries(f seriesFunction) func(*scope, []value) (value, error) {
	return func(sc *scope, args []value) (value, error) {
		x, ok := args[0].(series)
		if !ok {
			return nil, errArgument
		}
		if err := sc.spend(len(x.values)); err != nil {
			return nil, err
		}
		v, err := f(sc, x, args[1:])
		if s, ok := v.(series); ok {
			s.dummy = x.dummy
			return s, err
		}
		return v, err
	}
}

func elementwise(name string, f func(float64) float64) func(*scope, []value) (value, error) {
	return func(sc *scope, args []value) (value, error) {
		return sc.apply(func(x, _ float64) float64 { return f(x) }, args[0], constant(0),
			func(x, _ float64) string { return fmt.Sprintf("%s(%g)", name, x) })
	}
}

// optional returns the number that may follow a series.
func optional(rest []value, usual float64) (float64, error) {
	if len(rest) == 0 {
		return usual, nil
	}
	if x, ok := rest[0].(constant); ok {
		return float64(x), nil
	}
	return 0, errArgument
}

var errDaily = errors.New("days are not evenly spaced, since markets close\n" +
	"  convert the series first, with monthly(...) or quarterly(...)")

func lag(sc *scope, x series, rest []value) (value, error) {
	periods, err := optional(rest, 1)
	if err != nil || periods != math.Trunc(periods) || math.Abs(periods) > 1000 {
		return nil, errArgument
	}
	if x.first.Frequency == calendar.Daily {
		return nil, errDaily
	}
	return sc.generate(x.span(), func(n int) float64 { return x.at(n - int(periods)) })
}

func diff(sc *scope, x series, rest []value) (value, error) {
	before, err := lag(sc, x, rest)
	if err != nil {
		return nil, err
	}
	return sc.operate("-", x, before)
}

// datesFor reads dates as periods of a series.
func datesFor(x series, args []value) (spans []span, err error) {
	for _, arg := range args {
		d, err := asDate(arg)
		if err != nil {
			return nil, errArgument
		}
		p, err := span{d, d}.in(x.first.Frequency)
		if err != nil {
			return nil, err
		}
		spans = append(spans, p)
	}
	return spans, nil
}

func window(sc *scope, x series, rest []value) (value, error) {
	ends, err := datesFor(x, rest)
	if err != nil {
		return nil, err
	}
	p := span{ends[0].first, ends[1].last}.overlap(x.span())
	if p.len() == 0 {
		return nil, fmt.Errorf("the window is empty: the series runs from %s", x.span())
	}
	return sc.generate(p, x.at)
}

func dummy(isOne func(since int) bool) func(*scope, []value) (value, error) {
	return func(sc *scope, args []value) (value, error) {
		d, err := asDate(args[0])
		if err != nil {
			return nil, errArgument
		}
		if d.Frequency == calendar.Daily {
			return nil, errDaily
		}
		const reach = 10_000 // periods on either side
		s, err := sc.generate(span{d.Add(-min(reach, d.N)), d.Add(reach)}, func(n int) float64 {
			if isOne(n - d.N) {
				return 1
			}
			return 0
		})
		s.dummy = true
		return s, err
	}
}
