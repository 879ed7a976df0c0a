package data

import (
	"errors"

	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

// Options settle what a file leaves open. Most files need none.
type Options struct {
	Sheet     string // a workbook's sheet, by name or by number from 1; by default the first that holds a table
	Range     string // the cells to read, such as "B1:D80"
	Encoding  string // of a text file that is not Unicode, such as "windows-1250"
	Decimal   string // "point" or "comma"
	DateOrder string // "dmy" or "mdy", for dates like 01/04/2000
	Frequency string // "yearly", "half-yearly", "quarterly", "monthly" or "daily", where a file mixes them

	// DateOrigin says what dates given as bare numbers count: "excel", "stata-quarters" or another of [DateOrigins].
	// Without it the likeliest is assumed, with a note.
	DateOrigin string

	// Series names the series that the caller will ask for, such as a model's observables. Other series that
	// cannot be read, or whose length differs from theirs, are then left out instead of being an error.
	Series []string

	// FitUntil, unless it is zero, is the last period from which a recipe takes means, trends and seasonal means.
	// They are still removed from every period, so the table up to that date owes nothing to later data.
	FitUntil Date

	// ReadFile reads the file, and every other that a recipe or a script names. Nil reads from the disk.
	ReadFile func(path string) ([]byte, error)
}

// DateOrigins lists the values that Options.DateOrigin takes.
func DateOrigins() []string { return calendar.OriginNames() }

func (o Options) choices() (frame.Choices, error) {
	c := frame.Choices{Sheet: o.Sheet, Range: o.Range, Series: o.Series, FitUntil: o.FitUntil.period}
	err := errors.Join(c.Set("encoding", o.Encoding), c.Set("decimal", o.Decimal), c.Set("date-order", o.DateOrder),
		c.Set("date-origin", o.DateOrigin), c.Set("frequency", o.Frequency))
	return c, err
}
