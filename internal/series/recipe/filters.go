package recipe

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"dsgo/internal/num/detrend"
	"dsgo/internal/series/calendar"
)

// Means and trends are fitted over the sample, and removed from the whole series.

// fitted returns the periods of a series to fit over: those of the sample that have ended by the choice FitUntil.
func (sc *scope) fitted(x series) (span, error) {
	p, err := sc.sampled(x)
	if until := sc.choices.FitUntil; err == nil && until != (calendar.Date{}) {
		var later span
		later, err = span{until.Add(1), until.Add(1)}.in(x.first.Frequency)
		p.last.N = min(p.last.N, later.first.N-1)
	}
	return p, err
}

// points returns the periods of a span in which a series has a value, and the values.
func (s series) points(p span) (periods, values []float64) {
	for n := p.first.N; n <= p.last.N; n++ {
		if x := s.at(n); !math.IsNaN(x) {
			periods, values = append(periods, float64(n)), append(values, x)
		}
	}
	return periods, values
}

func mean(sc *scope, x series, _ []value) (value, error) {
	sample, err := sc.fitted(x)
	if err != nil {
		return nil, err
	}
	_, values := x.points(sample)
	if len(values) == 0 {
		return nil, errors.New("there is no mean to take: the series has no value in the sample")
	}
	return constant(stat.Mean(values, nil)), nil
}

// remove takes out a mean or a least-squares line. Each date given starts a stretch with one of its own.
func remove(trend bool) seriesFunction {
	return func(sc *scope, x series, rest []value) (value, error) {
		sample, err := sc.fitted(x)
		if err != nil {
			return nil, err
		}
		breaks, err := datesFor(x, rest)
		if err != nil {
			return nil, err
		}
		slices.SortFunc(breaks, func(a, b span) int { return a.first.N - b.first.N })
		out, err := sc.newSeries(x.span())
		if err != nil {
			return nil, err
		}
		for i := 0; i <= len(breaks); i++ {
			stretch := x.span()
			if i > 0 {
				stretch.first = breaks[i-1].first
			}
			if i < len(breaks) {
				stretch.last = breaks[i].first.Add(-1)
			}
			stretch = stretch.overlap(x.span())
			periods, values := x.points(stretch.overlap(sample))
			if len(values) == 0 || trend && len(values) < 2 {
				if i > 0 && sc.choices.FitUntil != (calendar.Date{}) {
					continue // nothing is known yet of the time after this break
				}
				return nil, fmt.Errorf("too few values to fit: each stretch between breaks needs some in the sample, "+
					"and the series has them from %s", x.observed().overlap(sample))
			}
			level, slope := stat.Mean(values, nil), 0.0
			if trend {
				_, slope = stat.LinearRegression(periods, values, nil, false)
			}
			centre := stat.Mean(periods, nil)
			for n := stretch.first.N; n <= stretch.last.N; n++ {
				out.values[n-x.first.N] = x.at(n) - level - slope*(float64(n)-centre)
			}
		}
		return out, nil
	}
}

// deseason takes out each season's mean and puts back the overall one. Two dates narrow the periods that give the means.
func deseason(sc *scope, x series, rest []value) (value, error) {
	seasons := x.first.Frequency.PerYear()
	if seasons < 2 {
		return nil, fmt.Errorf("a series that is %s has no seasons: deseason needs quarters or months", x.first.Frequency)
	}
	sample, err := sc.fitted(x)
	if err != nil {
		return nil, err
	}
	if ends, err := datesFor(x, rest); err != nil || len(ends) == 1 {
		return nil, cmp.Or(err, errArgument)
	} else if len(ends) == 2 {
		sample = sample.overlap(span{ends[0].first, ends[1].last})
	}
	periods, values := x.points(sample)
	sums, counts := make([]float64, seasons), make([]float64, seasons)
	for i, n := range periods {
		sums[int(n)%seasons] += values[i]
		counts[int(n)%seasons]++
	}
	if slices.Min(counts) < 2 {
		return nil, errors.New("deseason needs two values or more of each season in the sample")
	}
	overall := stat.Mean(values, nil)
	return sc.generate(x.span(), func(n int) float64 { return x.at(n) - sums[n%seasons]/counts[n%seasons] + overall })
}

// hpCycle is the series less its one-sided Hodrick-Prescott trend, which in each period is the last point
// of the ordinary trend through the data so far.
func hpCycle(sc *scope, x series, rest []value) (value, error) {
	if x.first.Frequency == calendar.Daily {
		return nil, errDaily
	}
	lambda, err := optional(rest, 1600*math.Pow(float64(x.first.Frequency.PerYear())/4, 4)) // Ravn and Uhlig's rule
	if err != nil || !(lambda > 0 && lambda <= 1e9) {
		return nil, fmt.Errorf("%w: the smoothing weight is above 0 and at most 1e9, and an undated series needs one", errArgument)
	}
	follower := detrend.OneSided{Lambda: lambda}
	return sc.generate(x.span(), func(n int) float64 { return follower.Next(x.at(n)) })
}
