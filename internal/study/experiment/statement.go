package experiment

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// forEver is the last period of a statement without an end.
const forEver = MostPeriods + 1

// A statement is a change or a hold, cut into its parts: SUBJECT [= VALUES] [in A:B | from A] [by INSTRUMENT].
type statement struct {
	Line
	subject     string
	operator    string // "=", "+=" or "-="; empty for the baseline itself
	values      []string
	first, last int
	instrument  string
}

var (
	clause     = regexp.MustCompile(`\s(?:by\s+([A-Za-z_]\w*)|in\s+(\d+)(?:\s*:\s*(\d+))?|from\s+(\d+))\s*$`)
	strayWord  = regexp.MustCompile(`[\w)%]\s+(?:in|from|by|for|to|until)(?:\s+[\w-]|$)`)
	assignment = regexp.MustCompile(`^([^=]*?)\s*([+-]?=)\s*(.*)$`)
)

const howToDate = "write 'in 1' for one period, 'in 1:8' for several, or 'from 5' for ever after"

func parseStatement(l Line) (statement, error) {
	s, rest := statement{Line: l}, strings.TrimSpace(l.Text)
	dated := false
	for m := clause.FindStringSubmatch(rest); m != nil; m = clause.FindStringSubmatch(rest) {
		rest = strings.TrimSpace(rest[:len(rest)-len(m[0])])
		switch {
		case m[1] != "" && s.instrument != "":
			return s, l.fault("it names two instruments")
		case m[1] != "":
			s.instrument = m[1]
		case dated:
			return s, l.fault("it gives its periods twice", howToDate)
		default:
			dated = true
			if err := s.date(m[2], m[3], m[4]); err != nil {
				return s, err
			}
		}
	}
	if s.subject = rest; strayWord.MatchString(rest) {
		return s, l.fault("cannot read its periods or its instrument", howToDate, "name one instrument, as in 'by tau'")
	} else if m := assignment.FindStringSubmatch(rest); m != nil {
		s.subject, s.operator, s.values = m[1], m[2], splitList(m[3])
	}
	switch {
	case l.Keyword == "change" && s.operator == "":
		return s, l.fault("it gives no value", "write, for example: g += 0.01*y in 1:8")
	case l.Keyword == "change" && !dated:
		return s, l.fault("it does not say when", howToDate)
	case !dated:
		s.first, s.last = 1, forEver
	}
	if n := s.last - s.first + 1; len(s.values) > 1 && s.last != forEver && len(s.values) != n {
		return s, l.fault(fmt.Sprintf("it has %d values for %d periods", len(s.values), n),
			"give one value, or one for each period; a decimal takes a point")
	}
	return s, nil
}

func (s *statement) date(in, to, from string) error {
	if to == "" {
		to = in
	}
	s.first, _ = strconv.Atoi(in + from) // too many digits give the largest int
	s.last, _ = strconv.Atoi(to)
	switch {
	case s.first < 1 || max(s.first, s.last) > MostPeriods:
		return s.fault(fmt.Sprintf("periods count from 1 to %d", MostPeriods))
	case from != "":
		s.last = forEver
	case s.last < s.first:
		return s.fault("its last period comes before its first")
	}
	return nil
}

// lastPeriod is the last period for which the statement gives a value of its own.
func (s statement) lastPeriod() int {
	if s.last == forEver {
		return s.first + max(len(s.values), 1) - 1
	}
	return s.last
}

// splitList cuts at the commas outside brackets.
func splitList(list string) (items []string) {
	depth, start := 0, 0
	for i, c := range list {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			items, start = append(items, strings.TrimSpace(list[start:i])), i+1
		}
	}
	return append(items, strings.TrimSpace(list[start:]))
}
