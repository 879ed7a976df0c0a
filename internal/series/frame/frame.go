// Package frame holds what every reader takes and gives: the user's choices, and dated columns.
package frame

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
)

// The limits of a data file.
const (
	MaxFile     = 128 << 20 // bytes
	MaxUnpacked = 256 << 20 // bytes, of a compressed file
	MaxCells    = 5_000_000
	MaxColumns  = 100_000
)

// ErrTooManyCells reports a table past MaxCells.
var ErrTooManyCells = errors.New("the table is past the limit of 5 million cells\n  save only the series and periods that you need")

// ErrTooManyColumns reports a table past MaxColumns.
var ErrTooManyColumns = errors.New("the table is past the limit of 100,000 columns or series\n  save only the series that you need")

// ErrUnpacksTooLarge reports a file past MaxUnpacked.
var ErrUnpacksTooLarge = errors.New("the file is damaged, or unpacks to more than the limit of 256 MB\n" +
	"  save only the series and periods that you need")

// Damaged reports that something, such as "workbook", cannot be decoded.
func Damaged(what string, cause error) error {
	return fmt.Errorf("the %s is damaged or cut short (%w)\n  save or download it again", what, cause)
}

// A Frame is a table, oldest first, with NaN for missing values.
type Frame struct {
	Dates   []calendar.Date
	Names   []string
	Columns [][]float64
	Notes   []string
}

// Add appends a series.
func (f *Frame) Add(name string, values []float64) {
	f.Names = append(f.Names, name)
	f.Columns = append(f.Columns, values)
}

// Note records something that the user should know about how the file was read.
func (f *Frame) Note(note string) { f.Notes = append(f.Notes, note) }

// Missing returns a column of n missing values.
func Missing(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// Find returns the position of a name: the exact one, or else the only one that differs in letter case alone.
func Find(names []string, name string) (int, error) {
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	var alike []string
	for _, n := range names {
		if strings.EqualFold(n, name) {
			alike = append(alike, n)
		}
	}
	switch len(alike) {
	case 0:
	case 1:
		return slices.Index(names, alike[0]), nil
	default:
		return 0, fmt.Errorf("%s could be any of the series %s\n"+
			"  write it in the same letter case as the one you mean", text.Quote(name), text.List(alike))
	}
	if near := text.Nearest(name, names); len(near) > 0 {
		return 0, fmt.Errorf("the data have no series %s\n  the nearest names: %s", text.Quote(name), text.List(near))
	}
	return 0, fmt.Errorf("the data have no series %s\n  they hold %s", text.Quote(name), text.List(names))
}

// A LineError is a fault on one line of a text file.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return e.Err.Error() }

func (e *LineError) Unwrap() error { return e.Err }

// A PlacedError names its file and line itself.
type PlacedError struct{ Err error }

func (e *PlacedError) Error() string { return e.Err.Error() }

func (e *PlacedError) Unwrap() error { return e.Err }

// InFile puts the file's name, and the line if it is known, in front of an error.
func InFile(path string, err error) error {
	switch at := err.(type) {
	case *PlacedError:
		return at.Err
	case *LineError:
		return fmt.Errorf("%s:%d: %w", path, at.Line, at.Err)
	}
	return fmt.Errorf("%s: %w", path, err)
}
