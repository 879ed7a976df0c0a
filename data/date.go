package data

import (
	"fmt"
	"strconv"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
)

// A Date is a year, half-year, quarter, month or day, or a row's number in an undated table. Compare dates with ==.
type Date struct{ period calendar.Date }

// ParseDate reads a date such as 2000Q1, 2000-01, 2000M1, 2000-03-31 or 2000. A number below 1000 is a row's.
func ParseDate(s string) (Date, error) {
	s = strings.TrimSpace(s)
	if n, err := strconv.Atoi(s); err == nil && n >= 0 {
		if n >= 1000 && n <= 9999 {
			return Date{calendar.Date{Frequency: calendar.Yearly, N: n}}, nil
		}
		return Date{calendar.Date{Frequency: calendar.Undated, N: n}}, nil
	}
	r := calendar.Parse(s)
	if !r.Valid() || r.Any() != r.MonthFirst && r.MonthFirst != (calendar.Date{}) {
		return Date{}, fmt.Errorf("cannot read %s as a date: write it like 2000Q1, 2000-01 or 2000-03-31", text.Quote(s))
	}
	return Date{r.Any()}, nil
}

// String gives 2000, 2000H1, 2000Q1, 2000-01, 2000-03-31, or the row's number.
func (d Date) String() string { return d.period.String() }

// Year gives the period's start on a time axis: 2000.25 for 2000Q2, and the row's number when undated.
func (d Date) Year() float64 { return d.period.Year() }

// Add returns the date n periods later.
func (d Date) Add(n int) Date { return Date{d.period.Add(n)} }

// Frequency gives "yearly", "half-yearly", "quarterly", "monthly", "daily" or "undated".
func (d Date) Frequency() string { return d.period.Frequency.String() }
