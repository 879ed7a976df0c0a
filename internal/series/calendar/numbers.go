package calendar

import "math"

// A scheme is one way of writing a date as a number.
type scheme func(x float64) (Date, bool)

// The order matters where a few numbers fit two schemes: the commoner comes first.
var schemes = []scheme{
	fraction(Yearly, 0),       // 2000
	suffix(Quarterly, 10, 10), // 2000.1
	fraction(HalfYearly, 0),   // 2000.5
	fraction(Quarterly, 0),    // 2000.25
	fraction(Quarterly, 0.5),  // 2000.125
	suffix(Monthly, 100, 100), // 2000.01
	fraction(Monthly, 0),      // 2000.083
	fraction(Monthly, 0.5),    // 2000.042
	suffix(Quarterly, 1, 10),  // 20001
	suffix(Monthly, 1, 100),   // 200001
	monthDotYear,              // 01.2000
	compactDay,                // 20000331
	roundedQuarter,            // 2000.3
	datenum,                   // 730486
}

// FromNumbers reads a column of numbers as dates, or returns nil. The heading is in lower case, without punctuation.
// If no origin is given and the numbers count from one, it also returns the origin that it assumed.
func FromNumbers(numbers []float64, heading string, given Origin) (dates []Date, assumed Origin) {
	if given != AnyOrigin || len(numbers) == 0 {
		return readAll(numbers, given.Date), AnyOrigin
	}
	if dates, assumed = guessPeriodOrigin(numbers, heading); dates != nil {
		return dates, assumed
	}
	for _, read := range schemes {
		if dates = readAll(numbers, read); dates != nil {
			return dates, AnyOrigin
		}
	}
	if dates, assumed = guessDayOrigin(numbers); dates != nil {
		return dates, assumed
	}
	return readAll(numbers, rowNumber), AnyOrigin
}

// readAll returns nil unless the scheme fits every number.
func readAll(numbers []float64, read scheme) (dates []Date) {
	for _, x := range numbers {
		d, ok := read(x)
		if !ok {
			return nil
		}
		dates = append(dates, d)
	}
	return dates
}

// Unbroken reports whether dates run forwards or backwards with no gap, at the frequency that they stand for.
func Unbroken(dates []Date) bool {
	if len(dates) < 2 {
		return false
	}
	f := Spacing(dates)
	step := dates[1].In(f).N - dates[0].In(f).N
	for i := 1; i < len(dates); i++ {
		if step*step != 1 || dates[i].In(f).N-dates[i-1].In(f).N != step {
			return false
		}
	}
	return true
}

func whole(x, tolerance float64) (int, bool) {
	n := math.Round(x)
	if !(math.Abs(x-n) <= tolerance && math.Abs(n) < 1e9) {
		return 0, false
	}
	return int(n), true
}

// fraction reads years with a fraction, which marks a point this far into the period.
func fraction(f Frequency, into float64) scheme {
	tolerance := 1e-6
	if f == Monthly {
		tolerance = 0.061 // twelfths are rounded, perhaps to two decimals
	}
	return func(x float64) (Date, bool) {
		n, ok := whole(x*float64(f.PerYear())-into, tolerance)
		return Date{f, n}, ok && Plausible(n/f.PerYear())
	}
}

// suffix reads a year followed by the period's number, once x is scaled to a whole number.
func suffix(f Frequency, scale float64, base int) scheme {
	return func(x float64) (Date, bool) {
		n, ok := whole(x*scale, 1e-4*scale) // single precision keeps four decimals of a year
		r := period(f, n/base, n%base)
		return r.Any(), ok && r.Valid() && Plausible(n/base)
	}
}

func monthDotYear(x float64) (Date, bool) {
	n, ok := whole(x*1e4, 0.01)
	r := period(Monthly, n%1e4, n/1e4)
	return r.Any(), ok && r.Valid() && Plausible(n%1e4)
}

func compactDay(x float64) (Date, bool) {
	n, ok := whole(x, 0)
	if !ok || !Plausible(n/1e4) {
		return Date{}, false
	}
	return Day(n/1e4, n/100%100, n%100)
}

// roundedQuarter reads quarters that were saved with one decimal: .0, .2 or .3, .5 and .8.
func roundedQuarter(x float64) (Date, bool) {
	_, oneDecimal := whole(10*x, 0.01)
	n, ok := whole(4*x, 0.21)
	return Date{Quarterly, n}, ok && oneDecimal && Plausible(n/4)
}

func datenum(x float64) (Date, bool) {
	d, ok := MATLAB.Date(x)
	return d, ok && d.Start().Year() >= 1600 && d.Start().Year() <= 2120
}

func rowNumber(x float64) (Date, bool) {
	n, ok := whole(x, 0)
	return Date{Undated, n}, ok && n >= 0
}
