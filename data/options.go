package data

import (
	"fmt"
	"strings"

	"dsgo/data/internal/calendar"
	"dsgo/data/internal/frame"
)

// Options settle what a file leaves open. Most files need none.
type Options struct {
	Sheet     string // a workbook's sheet, by name or by number from 1; by default the first that holds a table
	Range     string // the cells to read, such as "B1:D80"
	Encoding  string // of a text file that is not Unicode, such as "windows-1250"
	Decimal   string // "point" or "comma"
	DateOrder string // "dmy" or "mdy", for dates like 01/04/2000
	Frequency string // "yearly", "half-yearly", "quarterly", "monthly" or "daily", where a file mixes them

	// Series names the series that the caller will ask for, such as a model's observables. Other series that
	// cannot be read, or whose length differs from theirs, are then left out instead of being an error.
	Series []string

	// ReadFile reads the file, and every other that a recipe or a script names. Nil reads from the disk.
	ReadFile func(path string) ([]byte, error)
}

// Validate reports an option whose value is not among those allowed.
func (o Options) Validate() error {
	_, err := o.choices()
	return err
}

func (o Options) choices() (c frame.Choices, err error) {
	c = frame.Choices{Sheet: o.Sheet, Range: o.Range, Encoding: o.Encoding, Series: o.Series}
	switch strings.ToLower(o.Decimal) {
	case "":
	case "point", ".":
		c.Decimal = '.'
	case "comma", ",":
		c.Decimal = ','
	default:
		return c, fmt.Errorf("unknown decimal mark %q: choose point or comma", o.Decimal)
	}
	switch strings.ToLower(o.DateOrder) {
	case "":
	case "dmy":
		c.Order = calendar.DayFirst
	case "mdy":
		c.Order = calendar.MonthFirst
	default:
		return c, fmt.Errorf("unknown date order %q: choose dmy or mdy", o.DateOrder)
	}
	if o.Frequency != "" {
		c.Frequency, err = calendar.ParseFrequency(o.Frequency)
	}
	return c, err
}
