package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/data"
	"dsgo/internal/files/text"
	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
)

// raggedPeriods counts the last periods in which some series has not come in yet.
// A series that ended more than eight periods ago is not waited for.
func raggedPeriods(p *likelihood.Posterior) (ragged int) {
	const longest = 8
	rows, series := p.Observed.Dims()
	for i := range series {
		late := 0
		for late < rows && math.IsNaN(p.Observed.At(rows-1-late, i)) {
			late++
		}
		if late <= longest && late < rows {
			ragged = max(ragged, late)
		}
	}
	return ragged
}

// WithNewer returns the estimate with newer data laid over its sample. The notes say what that changed, and the warnings
// where the data do not fit the model.
func WithNewer(ctx context.Context, e *infer.Estimate, table *data.Table, fillBlanks bool, threads int) (
	newer *infer.Estimate, notes []string, warnings []infer.Note, err error,
) {
	changed := *e
	if changed.Posterior, notes, err = withNewer(e, table, fillBlanks); err == nil {
		warnings, err = checkNewer(ctx, e, changed.Posterior, threads)
	}
	return &changed, notes, warnings, err
}

// withNewer lays newer data over the sample, and says what that changed. The sample's start stays, and with it
// the trends and the means that prefilter took out.
//
// A gap in a series is usually deliberate, as for the quarters of a pandemic, so it stays unless fillBlanks is set.
func withNewer(e *infer.Estimate, newer *data.Table, fillBlanks bool) (*likelihood.Posterior, []string, error) {
	p := e.Posterior
	names, old := p.Data.Names(), p.Data.Len()
	rows, dates, err := placeRows(p.Data.Dates(), newer.Dates())
	if err != nil {
		return nil, nil, err
	}
	columns, published, end := p.Columns(), p.Published(), old
	var lacking, revised []string
	var kept, filled cells
	var absent error
	inLogs := e.File.Loglinear && !e.File.LogData
	for i, name := range names {
		seriesEnd := old
		for seriesEnd > 0 && math.IsNaN(columns[i][seriesEnd-1]) {
			seriesEnd--
		}
		columns[i] = append(columns[i], infer.Unknown(len(dates)-old)...)
		published[i] = append(published[i], infer.Unknown(len(dates)-old)...)
		values, err := newer.Column(name)
		if err != nil {
			lacking, absent = append(lacking, name), err
		}
		changed := false
		for k, x := range values {
			row := rows[k]
			if row < 0 || math.IsNaN(x) {
				continue
			}
			blank, skipped := math.IsNaN(columns[i][row]), p.Skipped.Holds(row, i)
			if blank && (row < seriesEnd || skipped) && !fillBlanks {
				if inLogs {
					x = math.Log(x)
				}
				if kept.add(name, row); skipped && num.Finite(x) {
					published[i][row], end = x, max(end, row+1)
				}
				continue
			} else if blank && row < old {
				filled.add(name, row)
			}
			if inLogs {
				if x <= 0 {
					return nil, nil, fmt.Errorf("loglinear takes logs of the data, but %s is %g in %v of the newer data", name, x, dates[row])
				}
				x = math.Log(x)
			}
			if differs := math.Abs(x-columns[i][row]) > 1e-9*math.Abs(x); differs || blank { // rounding is no revision
				columns[i][row], changed = x, changed || differs
			}
			end = max(end, row+1)
		}
		if changed {
			revised = append(revised, name)
		}
	}
	if len(lacking) == len(names) {
		return nil, nil, fmt.Errorf("the newer data have none of the observables, %s\n  %w", text.List(names), absent)
	}
	for i := range columns {
		columns[i], published[i] = columns[i][:end], published[i][:end]
		for row := range end {
			if !math.IsNaN(columns[i][row]) {
				published[i][row] = math.NaN() // which leaves what is withheld
			}
		}
	}
	sample, err := likelihood.NewSample(dates[:end], names, columns, p.Removed, p.FirstObs)
	if err != nil {
		return nil, nil, err
	}
	if sample.Added, sample.Withheld = p.Added+end-old, published; !fillBlanks {
		sample.Skipped = p.Skipped
	}

	note := fmt.Sprintf("the newer data extend the sample from %v to %v", dates[old-1], dates[end-1])
	if end == old {
		note = fmt.Sprintf("the newer data add no period: the sample still ends in %v", dates[old-1])
	}
	notes := append(newer.Notes(), note)
	if revised != nil {
		notes = append(notes, "they revise values of "+text.List(revised))
	}
	if filled.count > 0 {
		notes = append(notes, "they fill in what the run left blank: "+filled.describe(dates))
	}
	if kept.count > 0 {
		notes = append(notes, "what the run left blank stays blank, though they have values for it: "+kept.describe(dates)+
			"; --fill-blanks uses them")
	}
	if lacking != nil {
		notes = append(notes, "they lack "+text.List(lacking)+", for which only the run's own data are used")
	}
	return p.With(sample), notes, nil
}

// cells sums up some values of the data.
type cells struct {
	series             []string
	count, first, last int
}

func (c *cells) add(series string, row int) {
	if c.count++; c.count == 1 {
		c.first = row
	}
	if c.first, c.last = min(c.first, row), max(c.last, row); !slices.Contains(c.series, series) {
		c.series = append(c.series, series)
	}
}

func (c *cells) describe(dates []data.Date) string {
	if c.first == c.last {
		return fmt.Sprintf("%s in %v", text.List(c.series), dates[c.first])
	}
	return fmt.Sprintf("%d values of %s from %v to %v", c.count, text.List(c.series), dates[c.first], dates[c.last])
}

// placeRows gives the row of each newer date, or -1 before the sample, and the sample's dates continued to the last of them.
func placeRows(sample, newer []data.Date) (rows []int, dates []data.Date, err error) {
	const longestGap = 10_000
	if len(newer) == 0 {
		return nil, nil, errors.New("the newer data have no rows")
	}
	last, newest := sample[len(sample)-1], newer[len(newer)-1]
	switch {
	case newest.Frequency() != last.Frequency():
		return nil, nil, fmt.Errorf("the newer data are %s, but the run's are %s, from %v to %v",
			newest.Frequency(), last.Frequency(), sample[0], last)
	case last.Frequency() == "undated" && newest.Year() < last.Year():
		return nil, nil, fmt.Errorf("the newer data end in row %v, before the run's, which end in row %v\n"+
			"  without dates, the file must hold the old rows too", newest, last)
	case newest.Year() < sample[0].Year():
		return nil, nil, fmt.Errorf("the newer data end in %v, before the run's begin in %v", newest, sample[0])
	}
	dates = sample
	for _, date := range newer {
		for step := 0; dates[len(dates)-1].Year() < date.Year(); step++ {
			if step == longestGap {
				return nil, nil, fmt.Errorf("the newer data's %v is too long after the run's, which end in %v", date, last)
			}
			dates = append(dates, dates[len(dates)-1].Add(1))
		}
		row, found := slices.BinarySearchFunc(dates, date, func(a, b data.Date) int { return cmp.Compare(a.Year(), b.Year()) })
		if !found {
			row = -1
		}
		rows = append(rows, row)
	}
	return rows, dates, nil
}
