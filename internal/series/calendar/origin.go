package calendar

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// An Origin is a program's way of storing a date as a count of days, periods or seconds.
type Origin uint8

// The origins.
const (
	AnyOrigin Origin = iota // to be found from the numbers
	Excel
	Excel1904
	MATLAB
	R
	StataDays
	StataWeeks
	StataMonths
	StataQuarters
	StataHalfYears
	StataClock
	UnixSeconds
	UnixMilliseconds
	NoOrigin // the numbers only count rows
)

const (
	day1960            = -3653 // in days since 1970
	millisecondsPerDay = 1000 * secondsPerDay
)

var origins = [...]struct {
	name, meaning string
	date          func(count float64) Date
}{
	Excel:            {"excel", "Excel's days since 1900", Serial},
	Excel1904:        {"excel-1904", "Excel's days since 1904", daysSince(-24107, 1)},
	MATLAB:           {"matlab", "MATLAB's datenums", daysSince(-719529, 1)},
	R:                {"r", "R's days since 1970", daysSince(0, 1)},
	StataDays:        {"stata-days", "Stata's days since 1960", daysSince(day1960, 1)},
	StataWeeks:       {"stata-weeks", "Stata's weeks since 1960", stataWeek},
	StataMonths:      {"stata-months", "Stata's months since 1960", periodsSince1960(Monthly)},
	StataQuarters:    {"stata-quarters", "Stata's quarters since 1960", periodsSince1960(Quarterly)},
	StataHalfYears:   {"stata-half-years", "Stata's half-years since 1960", periodsSince1960(HalfYearly)},
	StataClock:       {"stata-clock", "Stata's milliseconds since 1960", daysSince(day1960, millisecondsPerDay)},
	UnixSeconds:      {"unix", "seconds since 1970", daysSince(0, secondsPerDay)},
	UnixMilliseconds: {"unix-ms", "milliseconds since 1970", daysSince(0, millisecondsPerDay)},
	NoOrigin:         {"none", "row numbers", nil},
}

// OriginNames lists what ParseOrigin reads.
func OriginNames() (names []string) {
	for _, o := range origins[Excel:] {
		names = append(names, o.name)
	}
	return names
}

// ParseOrigin reads an origin's name, such as stata-quarters.
func ParseOrigin(s string) (Origin, error) {
	if i := slices.Index(OriginNames(), strings.ToLower(s)); i >= 0 {
		return Excel + Origin(i), nil
	}
	return AnyOrigin, fmt.Errorf("unknown date origin %q: choose from %s", s, strings.Join(OriginNames(), ", "))
}

func daysSince(epoch int, perDay float64) func(float64) Date {
	return func(x float64) Date {
		if perDay == 1 {
			x += 1e-6 // sums of fractions of a day may fall just short of midnight
		}
		return Date{Daily, epoch + int(math.Floor(x/perDay))}
	}
}

func periodsSince1960(f Frequency) func(float64) Date {
	return func(x float64) Date { return Period(f, 1960, 1).Add(int(x)) }
}

// stataWeek gives a week's first day. Stata starts each year's 52 weeks on 1 January.
func stataWeek(x float64) Date {
	years := math.Floor(x / 52)
	return Period(Yearly, 1960+int(years), 1).In(Daily).Add(7 * int(x-52*years))
}

// Serial returns the day that a spreadsheet's serial number stands for, from March 1900 on.
func Serial(serial float64) Date { return daysSince(-25569, 1)(serial) }

// Date returns the date that a count stands for, if it falls in the years 1 to 9999.
func (o Origin) Date(count float64) (Date, bool) {
	if o == NoOrigin {
		return rowNumber(count)
	}
	limit := 1e7
	if o >= StataClock {
		limit *= millisecondsPerDay
	}
	if !(math.Abs(count) < limit) || o.countsPeriods() && count != math.Trunc(count) {
		return Date{}, false
	}
	d := origins[o].date(count)
	year := d.Start().Year()
	return d, year >= 1 && year <= 9999
}

func (o Origin) countsPeriods() bool { return o >= StataWeeks && o <= StataHalfYears }

// Note tells the user that the origin was assumed for the numbers that a heading or a variable names.
func (o Origin) Note(name string, first Date) string {
	return fmt.Sprintf("the numbers of %s are assumed to be %s, which makes the first %s; if they are not, give --date-origin (%s)",
		name, origins[o].meaning, first, strings.Join(OriginNames(), ", "))
}

// lastLikelyYear is the last year that a guessed origin is expected to reach. It does not follow the clock, so
// that a file always gives the same dates.
const lastLikelyYear = 2032

// guessDayOrigin chooses among counts of days and of seconds. It prefers dates that do not lie in the future, then
// the most regular, then the most recent.
func guessDayOrigin(numbers []float64) (best []Date, origin Origin) {
	var bestScore []int
	distinct := slices.Compact(slices.Sorted(slices.Values(numbers)))
	low, high := distinct[0], distinct[len(distinct)-1]
	for _, o := range []Origin{Excel, StataDays, R, UnixSeconds, UnixMilliseconds, StataClock} {
		dates := readAll(numbers, o.Date)
		if dates == nil {
			continue
		}
		days := Distinct(dates)
		first, last := days[0].Start().Year(), days[len(days)-1].Start().Year()
		regularity := regularityOf(days)
		switch {
		case first < 1800 || last > 2120, o == Excel && low < 61:
			continue
		case o >= StataClock && (len(days) < len(distinct) || max(-low, high) < 1e8):
			continue
		case o < StataClock && low < 3000 && regularity == 0: // such numbers more likely count rows
			continue
		}
		score := []int{0, regularity, -last}
		if last <= lastLikelyYear {
			score[0], score[2] = 1, last
		}
		if slices.Compare(score, bestScore) > 0 {
			best, origin, bestScore = dates, o, score
		}
	}
	return best, origin
}

// regularityOf is 2 for the first or last days of months, 1 for another fixed day of the month or for working days, and else 0.
func regularityOf(days []Date) int {
	sameDay := func(t time.Time) bool { return t.Day() == days[0].Start().Day() }
	switch {
	case len(days) < 3:
	case allDays(days, isFirstOfMonth), allDays(days, isLastOfMonth):
		return 2
	case allDays(days, sameDay), len(days) > 5 && mostlyConsecutive(days) && allDays(days, isWorkingDay):
		return 1
	}
	return 0
}

func allDays(days []Date, test func(time.Time) bool) bool {
	return !slices.ContainsFunc(days, func(d Date) bool { return !test(d.Start()) })
}

func isFirstOfMonth(t time.Time) bool { return t.Day() == 1 }
func isLastOfMonth(t time.Time) bool  { return t.AddDate(0, 0, 1).Day() == 1 }
func isWorkingDay(t time.Time) bool {
	return t.Weekday() != time.Saturday && t.Weekday() != time.Sunday
}

// periodHeadings are the headings, in lower case and without punctuation, under which whole numbers may be Stata's
// counts of periods. Where a heading allows several, the first that does not reach into the future is taken.
var periodHeadings = func() map[string][]Origin {
	all := map[string][]Origin{}
	for headings, candidates := range map[string][]Origin{
		"date dates time datum": {StataQuarters, StataMonths},
		"qdate dateq yq quarter quarters qtr yearq yearqtr yearquarter": {StataQuarters},
		"mdate datem ym month months yearmonth":                         {StataMonths},
		"hdate dateh yh halfyear":                                       {StataHalfYears},
		"wdate datew yw week weeks":                                     {StataWeeks},
	} {
		for heading := range strings.FieldsSeq(headings) {
			all[heading] = candidates
		}
	}
	return all
}()

// guessPeriodOrigin reads whole numbers that mostly step by one as Stata's counts of periods. A count that starts at 0
// or 1 numbers the rows, unless its heading is one of Stata's own, such as qdate or yq.
func guessPeriodOrigin(numbers []float64, heading string) ([]Date, Origin) {
	distinct := slices.Compact(slices.Sorted(slices.Values(numbers)))
	low, high := distinct[0], distinct[len(distinct)-1]
	statasOwn := len(heading) == 2 || len(heading) == 5 && strings.Contains(heading, "date") && heading != "dates"
	if high-low >= 1.5*float64(len(distinct)) || !statasOwn && (low == 0 || low == 1 || low > 0 && high <= 12) {
		return nil, AnyOrigin
	}
	for _, o := range periodHeadings[heading] {
		if dates := readAll(numbers, o.Date); dates != nil {
			if last, _ := o.Date(high); last.Start().Year() <= lastLikelyYear {
				return dates, o
			}
		}
	}
	return nil, AnyOrigin
}
