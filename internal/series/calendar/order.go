package calendar

import "slices"

// An Order says whether 01/04/2000 is in April or in January.
type Order uint8

// The orders.
const (
	AnyOrder Order = iota
	DayFirst
	MonthFirst
)

// In returns the meaning under an order.
func (r Reading) In(order Order) Date {
	if order == MonthFirst && r.DayFirst != r.MonthFirst {
		return r.MonthFirst
	}
	return r.DayFirst
}

// FindOrder returns the order that a column's dates allow, or AnyOrder if that is a matter of doubt.
// Where both give real days, one that gives regular months or quarters wins over one that gives scattered days.
func FindOrder(readings []Reading) Order {
	var dayFirst, monthFirst []Date
	differ := false
	for _, r := range readings {
		differ = differ || r.DayFirst != r.MonthFirst
		if r.DayFirst.Frequency == Daily {
			dayFirst = append(dayFirst, r.DayFirst)
		}
		if r.MonthFirst.Frequency == Daily {
			monthFirst = append(monthFirst, r.MonthFirst)
		}
	}
	switch {
	case !differ || len(dayFirst) > len(monthFirst):
		return DayFirst
	case len(monthFirst) > len(dayFirst):
		return MonthFirst
	case Spacing(dayFirst) != Daily && Spacing(monthFirst) == Daily && !mostlyConsecutive(monthFirst):
		return DayFirst
	case Spacing(monthFirst) != Daily && Spacing(dayFirst) == Daily && !mostlyConsecutive(dayFirst):
		return MonthFirst
	}
	return AnyOrder
}

// mostlyConsecutive reports whether days follow each other, but for weekends.
func mostlyConsecutive(days []Date) bool {
	n := Distinct(days)
	return n[len(n)-1].N-n[0].N < 2*len(n)
}

// Distinct returns the different dates of one frequency, oldest first.
func Distinct(dates []Date) []Date {
	sorted := slices.Clone(dates)
	slices.SortFunc(sorted, func(a, b Date) int { return a.N - b.N })
	return slices.Compact(sorted)
}

// Spacing returns the frequency that days or months stand for: first or last days of quarters are quarterly.
// The dates share one frequency.
func Spacing(dates []Date) Frequency {
	written := dates[0].Frequency
	if written != Daily && written != Monthly {
		return written
	}
	dates = Distinct(dates)
	if len(dates) < 2 || written == Monthly && len(dates) < 3 || written == Daily && !markMonths(dates) {
		return written
	}
	for _, f := range []Frequency{Yearly, HalfYearly, Quarterly} {
		if steps(dates, f) {
			return f
		}
	}
	return Monthly
}

// markMonths reports whether days lie about a month or more apart, on one day of the month or at its edges.
func markMonths(days []Date) bool {
	const slack = 5 // a month's first and last working days lie this near its edges
	same, edges := true, true
	for i, d := range days {
		if i > 0 && d.N-days[i-1].N < 28-slack {
			return false
		}
		n := d.Start().Day()
		same = same && n == days[0].Start().Day()
		edges = edges && (n <= slack || n > 28-slack)
	}
	return same || edges
}

// steps reports whether sorted dates move by whole periods of f, and by just one at least once.
func steps(dates []Date, f Frequency) bool {
	months := 12 / f.PerYear()
	whole, edges, single := true, dates[0].Frequency == Daily, false
	for i, d := range dates {
		edges = edges && (d == d.In(f).In(Daily) || d.Add(1) == d.In(f).Add(1).In(Daily))
		if i > 0 {
			gap := d.In(Monthly).N - dates[i-1].In(Monthly).N
			whole = whole && gap%months == 0
			single = single || gap == months
			edges = edges && gap > 1
		}
	}
	return whole && (single || f != HalfYearly) || edges && single
}
