package workspace

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dsgo/internal/files/matfile"
	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

var namesTime = regexp.MustCompile(`(?i)^(dates?|datenums?|time|timeline|years?|periods?|quarters?)$`).MatchString

// findDates dates the frame by INIT__, or by a variable that lists its periods in order, whose name it returns.
// The rows keep their order whatever the dates say, as in Dynare.
func findDates(f *frame.Frame, variables []matfile.Variable, n int, choices frame.Choices) string {
	if start := find(variables, "INIT__").Strings(); len(start) == 1 {
		if d := calendar.Parse(start[0]).Any(); d.Frequency != calendar.Undated {
			f.Dates = calendar.Sequence(d, n)
			return ""
		}
	}
	f.Dates = calendar.Rows(n)
	var unused []string
	for _, v := range variables {
		if choices.Wants(v.Name) || !namesTime(v.Name) {
			continue
		}
		name := text.Quote(v.Name)
		dates, assumed := listedDates(v, choices)
		switch {
		case v.Class == matfile.Other:
			unused = append(unused, name+" is an object, such as a datetime, so the rows are undated; save datenum("+v.Name+") instead")
		case len(dates) != n || n < 2 || dates[0].Frequency == calendar.Undated:
		case dates[0].N > dates[1].N && calendar.Unbroken(dates):
			unused = append(unused, name+" runs backwards, but the vectors are taken as they are, the first value as the oldest")
		case !calendar.Unbroken(dates) && !areRisingDays(dates):
			unused = append(unused, fmt.Sprintf("%s skips or repeats periods, so the rows are undated and taken as they are", name))
		default:
			if assumed != calendar.AnyOrigin {
				f.Note(assumed.Note(name, dates[0]))
			}
			frequency := calendar.Spacing(dates)
			for i, d := range dates {
				f.Dates[i] = d.In(frequency)
			}
			return v.Name
		}
	}
	f.Notes = append(f.Notes, unused...)
	return ""
}

// areRisingDays reports whether dates are days, oldest first. Days may be skipped, since markets close.
func areRisingDays(dates []calendar.Date) bool {
	return calendar.Spacing(dates) == calendar.Daily && slices.Equal(dates, calendar.Distinct(dates))
}

func listedDates(v matfile.Variable, choices frame.Choices) (dates []calendar.Date, assumed calendar.Origin) {
	if isDateMatrix(v) {
		return dateVectors(v.Real, v.Dims[0]), calendar.AnyOrigin
	} else if isVector(v.Value) {
		// In MATLAB a vector of small whole numbers is an index, never a count of Stata's, so the name is not passed on.
		return calendar.FromNumbers(v.Real, "", choices.Origin)
	}
	var readings []calendar.Reading
	for _, s := range v.Strings() {
		readings = append(readings, calendar.Parse(strings.TrimSpace(s)))
	}
	order := choices.Order
	if order == calendar.AnyOrder {
		order = calendar.FindOrder(readings)
	}
	for _, r := range readings {
		d := r.In(order)
		if order == calendar.AnyOrder || d == (calendar.Date{}) || len(dates) > 0 && d.Frequency != dates[0].Frequency {
			return nil, calendar.AnyOrigin
		}
		dates = append(dates, d)
	}
	return dates, calendar.AnyOrigin
}

func isDateMatrix(v matfile.Variable) bool {
	return namesTime(v.Name) && isReal(v.Value) && len(v.Dims) == 2 && v.Dims[0] > 1 && (v.Dims[1] == 3 || v.Dims[1] == 6)
}

// dateVectors reads datevec's matrix, whose first columns are the year, the month and the day.
func dateVectors(columns []float64, n int) (dates []calendar.Date) {
	for i := range n {
		year := int(columns[i])
		d, ok := calendar.Day(year, int(columns[n+i]), int(columns[2*n+i]))
		if !ok || !calendar.Plausible(year) {
			return nil
		}
		dates = append(dates, d)
	}
	return dates
}
