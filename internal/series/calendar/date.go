// Package calendar holds periods of time, and reads the ways in which people write them.
package calendar

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Frequency is the length of a period. Higher frequencies compare greater.
type Frequency uint8

// The frequencies. Weekly and irregular data are Daily, with days left out.
const (
	Undated Frequency = iota
	Yearly
	HalfYearly
	Quarterly
	Monthly
	Daily
)

var frequencyNames = [...]string{"undated", "yearly", "half-yearly", "quarterly", "monthly", "daily"}

func (f Frequency) String() string { return frequencyNames[f] }

// ParseFrequency reads what String gives.
func ParseFrequency(s string) (Frequency, error) {
	for f := Yearly; f <= Daily; f++ {
		if strings.EqualFold(s, f.String()) {
			return f, nil
		}
	}
	return Undated, fmt.Errorf("unknown frequency %q: choose from %s", s, strings.Join(frequencyNames[1:], ", "))
}

// PerYear is the number of periods in a year, or 0 where there is no fixed number.
func (f Frequency) PerYear() int { return [...]int{0, 1, 2, 4, 12, 0}[f] }

// A Date is one period.
type Date struct {
	Frequency Frequency
	N         int // periods since the year 0; days since 1970; the row's number when undated
}

const secondsPerDay = 24 * 60 * 60

// Period returns the date of a year's period, which counts from 1.
func Period(f Frequency, year, period int) Date { return Date{f, year*f.PerYear() + period - 1} }

// Day returns the date of a day, if there is such a day.
func Day(year, month, day int) (Date, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	y, m, d := t.Date()
	return DayOf(t), y == year && int(m) == month && d == day && year >= 0 && year <= 9999
}

// DayOf returns the day that t falls on in its own zone.
func DayOf(t time.Time) Date {
	y, m, d := t.Date()
	return Date{Daily, int(time.Date(y, m, d, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)}
}

// Start is the period's first instant. The date must not be Undated.
func (d Date) Start() time.Time {
	if d.Frequency == Daily {
		return time.Unix(int64(d.N)*secondsPerDay, 0).UTC()
	}
	return time.Date(0, time.Month(1+d.N*(12/d.Frequency.PerYear())), 1, 0, 0, 0, 0, time.UTC)
}

// In returns the period of frequency f that holds the start of d.
func (d Date) In(f Frequency) Date {
	switch f {
	case d.Frequency:
		return d
	case Daily:
		return DayOf(d.Start())
	}
	year, month, _ := d.Start().Date()
	return Period(f, year, 1+(int(month)-1)*f.PerYear()/12)
}

// Add moves the date by n periods.
func (d Date) Add(n int) Date { return Date{d.Frequency, d.N + n} }

// Year is the period's start in years, or the row's number when undated.
func (d Date) Year() float64 {
	switch d.Frequency {
	case Undated:
		return float64(d.N)
	case Daily:
		year := d.In(Yearly)
		first, next := year.In(Daily).N, year.Add(1).In(Daily).N
		return float64(year.N) + float64(d.N-first)/float64(next-first)
	}
	return float64(d.N) / float64(d.Frequency.PerYear())
}

func (d Date) String() string {
	switch d.Frequency {
	case Yearly:
		if d.N < 1000 {
			return fmt.Sprintf("%dY", d.N) // as Dynare writes it; a bare small number is a row's
		}
	case HalfYearly:
		return fmt.Sprintf("%dH%d", d.N/2, d.N%2+1)
	case Quarterly:
		return fmt.Sprintf("%dQ%d", d.N/4, d.N%4+1)
	case Monthly:
		return fmt.Sprintf("%04d-%02d", d.N/12, d.N%12+1)
	case Daily:
		return d.Start().Format(time.DateOnly)
	}
	return strconv.Itoa(d.N)
}

// Sequence returns n dates in a row.
func Sequence(first Date, n int) []Date {
	dates := make([]Date, n)
	for i := range dates {
		dates[i] = first.Add(i)
	}
	return dates
}

// Rows returns the dates of an undated table: 1, 2, 3...
func Rows(n int) []Date { return Sequence(Date{Undated, 1}, n) }
