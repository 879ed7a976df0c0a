package calendar

import (
	"strconv"
	"strings"
	"time"
	"unicode"

	"dsgo/internal/files/text"
)

// A Reading is what a written date can mean. The two differ only for a day like 01/04/2000,
// and one of them is the zero Date where that order gives no day.
type Reading struct {
	DayFirst, MonthFirst Date
}

// Only is the reading of a date that has one meaning.
func Only(d Date) Reading { return Reading{d, d} }

// Valid reports whether the text was a date at all.
func (r Reading) Valid() bool { return r != Reading{} }

// Any returns one of the meanings.
func (r Reading) Any() Date {
	if r.DayFirst != (Date{}) {
		return r.DayFirst
	}
	return r.MonthFirst
}

// A spelling is a date cut into words and numbers. Its shape has a letter for each: Y for four digits, n for
// one to three, N for more, M for a month's name, and q, h, m, w, y for the word that names a kind of period.
type spelling struct {
	shape  string
	values []int
	digits []int
	marks  string // the punctuation between them
}

// Parse reads a date in any common spelling but a bare number, which only its column can explain.
func Parse(s string) Reading {
	if len(s) < 2 || len(s) > 48 || !strings.ContainsAny(s, "0123456789") {
		return Reading{}
	}
	if first, last, _ := strings.Cut(s, "/"); len(first) == len(time.DateOnly) && len(last) == len(first) && Parse(last).Valid() {
		s = first // an ISO interval, as pandas writes weeks
	}
	p, ok := spell(withoutClock(withoutFootnote(s)))
	if !ok {
		return Reading{}
	}
	v := p.values
	switch p.shape {
	case "Yy", "yY", "ny":
		return period(Yearly, v[0]+v[1], 1)
	case "Yqn", "Yhn", "Ymn":
		return period(unit(p.shape[1]), v[0], v[2])
	case "Ynq", "Ynh":
		return period(unit(p.shape[2]), v[0], v[1])
	case "qnY", "hnY", "mnY":
		return period(unit(p.shape[0]), v[2], v[1])
	case "nqY", "nhY":
		return period(unit(p.shape[1]), v[2], v[0])
	case "qnn":
		return period(Quarterly, p.year(2), v[1])
	case "nqn", "nmn":
		return p.shortPeriod()
	case "Ywn":
		return week(v[0], v[2])
	case "Yn":
		return p.yearAndNumber()
	case "nY":
		if p.marks == "/" || p.marks == "-" {
			return period(Monthly, v[1], v[0])
		}
	case "YM":
		return period(Monthly, v[0], v[1])
	case "MY", "Mn":
		return period(Monthly, p.year(1), v[0])
	case "Ynn", "YMn":
		return Only(day(v[0], v[1], v[2]))
	case "nMY", "nMn":
		return Only(day(p.year(2), v[1], v[0]))
	case "MnY", "Mnn":
		return Only(day(p.year(2), v[0], v[1]))
	case "nnY", "nnn":
		return p.numericDay()
	}
	return Reading{}
}

// ParsePart reads a quarter, half or month that stands apart from its year, such as "Q2", "II" or "March".
func ParsePart(s string) (f Frequency, n int) {
	if len(s) > 24 {
		return Undated, 0
	}
	p, _ := spell(withoutFootnote(s))
	switch p.shape {
	case "qn", "hn", "mn":
		return unit(p.shape[0]), p.values[1]
	case "nq", "nh", "nm":
		return unit(p.shape[1]), p.values[0]
	case "M":
		return Monthly, p.values[0]
	case "n":
		return Undated, p.values[0]
	}
	return Undated, 0
}

// ParseYear reads a year such as "2000", "2000*" or "2000 [YR2000]".
func ParseYear(s string) (int, bool) {
	s = withoutFootnote(s)
	if len(s) != 4 {
		return 0, false
	}
	year, err := strconv.Atoi(s)
	return year, err == nil && Plausible(year)
}

// Plausible reports whether a number could be a year of economic data.
func Plausible(year int) bool { return year >= 1200 && year <= 2400 }

func unit(letter byte) Frequency {
	switch letter {
	case 'q':
		return Quarterly
	case 'h':
		return HalfYearly
	}
	return Monthly
}

func period(f Frequency, year, n int) Reading {
	if year < 0 || n < 1 || n > f.PerYear() {
		return Reading{}
	}
	return Only(Period(f, year, n))
}

func day(year, month, n int) Date {
	if d, ok := Day(year, month, n); ok {
		return d
	}
	return Date{}
}

// week gives the Monday of an ISO week.
func week(year, n int) Reading {
	fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	monday := fourth.AddDate(0, 0, 7*(n-1)-(int(fourth.Weekday())+6)%7)
	if _, w := monday.ISOWeek(); w != n {
		return Reading{}
	}
	return Only(DayOf(monday))
}

// year reads a year of four digits, or of two as one from 1940 to 2039. Otherwise it is negative.
func (p spelling) year(i int) int {
	switch {
	case p.digits[i] == 4:
		return p.values[i]
	case p.digits[i] != 2:
		return -1
	case p.values[i] < 40:
		return 2000 + p.values[i]
	}
	return 1900 + p.values[i]
}

// shortPeriod tells the banker's 1Q05 from Dynare's 1Q1, whose years count from 1.
func (p spelling) shortPeriod() Reading {
	if p.shape[1] == 'q' && p.digits[0] == 1 && p.digits[2] == 2 {
		return period(Quarterly, p.year(2), p.values[0])
	}
	return period(unit(p.shape[1]), p.values[0], p.values[2])
}

func (p spelling) yearAndNumber() Reading {
	switch {
	case p.digits[1] == 0: // 2000-IV
		return period(Quarterly, p.values[0], p.values[1])
	case p.marks == ":" && p.digits[1] == 1 && p.values[1] <= 4: // gretl and RATS
		return period(Quarterly, p.values[0], p.values[1])
	case p.marks == "-" || p.marks == "/" || p.marks == ":" || p.marks == "_" || p.marks == "" && p.digits[1] == 2:
		return period(Monthly, p.values[0], p.values[1])
	}
	return Reading{}
}

func (p spelling) numericDay() Reading {
	dayFirst, monthFirst := day(p.year(2), p.values[1], p.values[0]), day(p.year(2), p.values[0], p.values[1])
	switch p.marks {
	case "..", "...":
		return Only(dayFirst)
	case "//", "--":
		return Reading{dayFirst, monthFirst}
	}
	return Reading{}
}

func spell(s string) (p spelling, ok bool) {
	s = text.Fold(s)
	for s != "" {
		if len(p.shape) > 3 {
			return spelling{}, false
		}
		if rest := strings.TrimLeft(s, "0123456789"); len(rest) < len(s) {
			digits := len(s) - len(rest)
			value, _ := strconv.Atoi(s[:digits])
			p.add("nnnYN"[min(digits, 5)-1], value, digits)
			s = rest
		} else if rest := strings.TrimLeftFunc(s, unicode.IsLetter); len(rest) < len(s) {
			w, known := words[s[:len(s)-len(rest)]]
			if !known {
				return spelling{}, false
			}
			if w.kind != filler {
				p.add(w.kind, w.value, 0)
			}
			s = rest
		} else if rest := strings.TrimLeft(s, " \u00a0\u202f\n\r\t'"); len(rest) < len(s) {
			s = rest
		} else if strings.IndexByte("-/.:,_", s[0]) >= 0 && p.shape != "" {
			p.marks += s[:1]
			s = s[1:]
		} else {
			return spelling{}, false
		}
	}
	return p, true
}

func (p *spelling) add(kind byte, value, digits int) {
	p.shape += string(kind)
	p.values = append(p.values, value)
	p.digits = append(p.digits, digits)
}

// withoutFootnote drops marks such as "*", "(p)" and "[YR2000]" from the end.
func withoutFootnote(s string) string {
	if i := strings.IndexAny(s, "(["); i > 0 && strings.ContainsAny(s[len(s)-1:], ")]") {
		s = s[:i]
	}
	return strings.TrimRight(s, "*†¹²³⁾ ")
}

// withoutClock drops a time of day and whatever follows it.
func withoutClock(s string) string {
	colon := strings.IndexByte(s, ':')
	if colon < 8 {
		return s
	}
	day := strings.TrimRight(s[:colon], "0123456789")
	if hour := colon - len(day); hour >= 1 && hour <= 2 && strings.ContainsAny(day[len(day)-1:], " T") {
		return day[:len(day)-1]
	}
	return s
}
