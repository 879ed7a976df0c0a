package frame

import (
	"fmt"
	"slices"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
)

// Choices settle what a file leaves open. The zero value leaves all to the reader.
type Choices struct {
	Sheet, Range string
	Encoding     string
	Decimal      byte // '.' or ','
	Order        calendar.Order
	Origin       calendar.Origin
	Frequency    calendar.Frequency
	Series       []string      // the names that the caller will ask for
	FitUntil     calendar.Date // the last period over which a recipe fits means and trends; zero for no limit
}

// Wants reports whether the caller will ask for the series.
func (c Choices) Wants(name string) bool {
	return slices.ContainsFunc(c.Series, func(s string) bool { return strings.EqualFold(s, name) })
}

// CanSkip reports whether the caller can do without the series.
func (c Choices) CanSkip(name string) bool { return len(c.Series) > 0 && !c.Wants(name) }

// Set makes a choice by its name on the command line. An empty value changes nothing.
func (c *Choices) Set(option, value string) (err error) {
	if value == "" {
		return nil
	}
	switch option {
	case "sheet":
		c.Sheet = value
	case "range":
		c.Range = value
	case "encoding":
		c.Encoding = value
		_, err = text.DecodeAs(nil, value)
	case "decimal":
		if c.Decimal = map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}[strings.ToLower(value)]; c.Decimal == 0 {
			err = fmt.Errorf("unknown decimal mark %s: choose point or comma", text.Quote(value))
		}
	case "date-order":
		if c.Order = map[string]calendar.Order{"dmy": calendar.DayFirst,
			"mdy": calendar.MonthFirst}[strings.ToLower(value)]; c.Order == calendar.AnyOrder {
			err = fmt.Errorf("unknown date order %s: choose dmy or mdy", text.Quote(value))
		}
	case "date-origin":
		c.Origin, err = calendar.ParseOrigin(value)
	case "frequency":
		c.Frequency, err = calendar.ParseFrequency(value)
	default:
		err = fmt.Errorf("unknown option %s: the options are sheet, range, encoding, decimal, date-order, date-origin and frequency",

			text.Quote(option))
	}
	return err
}
