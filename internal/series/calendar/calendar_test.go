package calendar

import (
	"testing"
	"time"
)

func TestEveryOriginAgreesOnTheFirstDayOf2000(t *testing.T) {
	for name, count := range map[string]float64{
		"excel": 36526, "excel-1904": 35064, "matlab": 730486, "r": 10957, "stata-days": 14610, "stata-weeks": 2080, "stata-months": 480,
		"stata-quarters": 160, "stata-half-years": 80, "stata-clock": 1262304000000, "unix": 946684800, "unix-ms": 946684800000,
	} {
		origin, err := ParseOrigin(name)
		d, ok := origin.Date(count)
		before, _ := origin.Date(count - 1)
		if err != nil || !ok || d.In(Daily).String() != "2000-01-01" || before.Start().Year() != 1999 {
			t.Errorf("%s: got %s after %s, %v", name, d, before, err)
		}
		if d, ok := origin.Date(1e300); ok {
			t.Errorf("%s: a vast count gives %s", name, d)
		}
	}
}

func TestTheOriginOfDaysIsFoundFromTheirPattern(t *testing.T) {
	day := func(year, month, n int) time.Time { return time.Date(year, time.Month(month), n, 0, 0, 0, 0, time.UTC) }
	epochs := map[Origin]time.Time{Excel: day(1899, 12, 30), StataDays: day(1960, 1, 1), R: day(1970, 1, 1)}
	for pattern, nth := range map[string]func(i int) time.Time{
		"quarters' first days": func(i int) time.Time { return day(1995, 1+3*i, 1) },
		"quarters' last days":  func(i int) time.Time { return day(1995, 4+3*i, 0) },
		"the middle of months": func(i int) time.Time { return day(2005, 1+i, 15) },
		"working days":         func(i int) time.Time { return day(2018, 1, 1+i/5*7+i%5) },
	} {
		for origin, epoch := range epochs {
			var counts []float64
			for i := range 100 {
				counts = append(counts, nth(i).Sub(epoch).Hours()/24)
			}
			if dates, assumed := FromNumbers(counts, "date", AnyOrigin); assumed != origin || dates[0] != DayOf(nth(0)) {
				t.Errorf("%s in %s were read as %s", pattern, origins[origin].meaning, origins[assumed].meaning)
			}
		}
	}
}

func TestALongSimulationIsNotDated(t *testing.T) {
	var counts []float64
	for i := range 10_000 {
		counts = append(counts, float64(i+1))
	}
	if dates, _ := FromNumbers(counts, "time", AnyOrigin); dates[0] != (Date{Undated, 1}) {
		t.Errorf("it starts in %s", dates[0])
	}
}

func TestParse(t *testing.T) {
	for written, want := range map[string]string{
		"Q2 2000": "2000Q2", "1Q00": "2000Q1", "únor 2000": "2000-02", "31.3.2000": "2000-03-31", "2026-W14": "2026-03-30",
		"2000-01-03/2000-01-09": "2000-01-03", "2000Q5": "0", "2001-02-29": "0", "2000": "0",
	} {
		if got := Parse(written).Any().String(); got != want {
			t.Errorf("%q: got %s, want %s", written, got, want)
		}
	}
}
