package likelihood

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dsgo/data"
	"dsgo/internal/files/text"
)

// A Skip is a run of periods that count as unobserved.
type Skip struct {
	Series      []int // nil for all
	First, Last int   // rows of the sample, both included
}

// Skips is what the user left out of a sample.
type Skips []Skip

// Holds reports whether a value is left out.
func (all Skips) Holds(row, series int) bool {
	return slices.ContainsFunc(all, func(s Skip) bool {
		return row >= s.First && row <= s.Last && (s.Series == nil || slices.Contains(s.Series, series))
	})
}

// Blank makes the values of a series that are left out missing.
func (all Skips) Blank(column []float64, series int) {
	for row := range column {
		if all.Holds(row, series) {
			column[row] = math.NaN()
		}
	}
}

// ParseSkips reads each of "A:B", "A" or "SERIES,...@A:B" against a sample's dates and names.
func ParseSkips(written []string, dates []data.Date, names []string) (all Skips, err error) {
	for _, w := range written {
		s, err := parseSkip(w, dates, names)
		if err != nil {
			return nil, fmt.Errorf("cannot skip %s: %w", text.Quote(w), err)
		}
		all = append(all, s)
	}
	return all, nil
}

func parseSkip(written string, dates []data.Date, names []string) (s Skip, err error) {
	if series, periods, named := strings.Cut(written, "@"); named {
		for name := range strings.SplitSeq(series, ",") {
			i := slices.Index(names, strings.TrimSpace(name))
			if i < 0 {
				return s, fmt.Errorf("%s is not observed\n  the observables are %s", text.Quote(name), strings.Join(names, ", "))
			}
			s.Series = append(s.Series, i)
		}
		written = periods
	}
	from, to, isRange := strings.Cut(written, ":")
	if !isRange {
		to = from
	}
	if s.First, err = RowOf(from, dates); err != nil {
		return s, err
	}
	if s.Last, err = RowOf(to, dates); err == nil && s.Last < s.First {
		err = fmt.Errorf("it ends in %v, before it starts", dates[s.Last])
	}
	return s, err
}

// RowOf finds a written date in a sample.
func RowOf(written string, dates []data.Date) (int, error) {
	date, err := data.ParseDate(written)
	if err != nil {
		return 0, err
	}
	// Row 1000 of undated data reads as a year.
	row := slices.IndexFunc(dates, func(d data.Date) bool { return d == date || d.String() == strings.TrimSpace(written) })
	if row < 0 {
		return 0, fmt.Errorf("%v is not a period of the sample, which runs from %v to %v", date, dates[0], dates[len(dates)-1])
	}
	return row, nil
}
