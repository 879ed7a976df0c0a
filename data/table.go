package data

import (
	"fmt"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

// A Table holds named series over the same dates, oldest first. It never changes, so goroutines may share it.
type Table struct {
	dates   []calendar.Date
	names   []string
	columns []*array.Float64 // in Go's own memory, so nothing has to release them
	places  map[string]int   // of each name
	notes   []string
}

// New makes a table from a copy of the columns, in which NaN is a missing value.
// The dates must rise; with none, the rows are numbered from 1.
func New(dates []Date, names []string, columns [][]float64) (*Table, error) {
	f := &frame.Frame{Names: slices.Clone(names), Columns: columns}
	for _, d := range dates {
		f.Dates = append(f.Dates, d.period)
	}
	if len(dates) == 0 && len(columns) > 0 {
		f.Dates = calendar.Rows(len(columns[0]))
	}
	return fromFrame(f)
}

func fromFrame(f *frame.Frame) (*Table, error) {
	if len(f.Names) != len(f.Columns) {
		return nil, fmt.Errorf("%d names for %d series", len(f.Names), len(f.Columns))
	}
	for i := 1; i < len(f.Dates); i++ {
		if before, d := f.Dates[i-1], f.Dates[i]; d.Frequency != before.Frequency || d.N <= before.N {
			return nil, fmt.Errorf("the date %s cannot follow %s", d, before)
		}
	}
	t := &Table{dates: f.Dates, names: f.Names, notes: f.Notes, places: map[string]int{}}
	builder := array.NewFloat64Builder(memory.NewGoAllocator())
	valid := make([]bool, len(f.Dates))
	for i, values := range f.Columns {
		name := f.Names[i]
		if _, seen := t.places[name]; seen {
			return nil, fmt.Errorf("two series are named %s", text.Quote(name))
		}
		t.places[name] = i
		if len(values) != len(f.Dates) {
			return nil, fmt.Errorf("the series %s has %d values for %d dates", text.Quote(name), len(values), len(f.Dates))
		}
		for row, v := range values {
			valid[row] = !math.IsNaN(v)
		}
		builder.AppendValues(values, valid)
		t.columns = append(t.columns, builder.NewFloat64Array())
	}
	return t, nil
}

// Len returns the number of periods.
func (t *Table) Len() int { return len(t.dates) }

// Names returns the series' names, in the file's order.
func (t *Table) Names() []string { return slices.Clone(t.names) }

// Dates returns each row's date. Those of an undated file are 1, 2, 3...
func (t *Table) Dates() []Date {
	dates := make([]Date, len(t.dates))
	for i, d := range t.dates {
		dates[i] = Date{d}
	}
	return dates
}

// Column returns a copy of a series, with NaN for missing values. Letter case is ignored unless a name matches exactly.
func (t *Table) Column(name string) ([]float64, error) {
	i, exact := t.places[name]
	if !exact {
		var err error
		if i, err = frame.Find(t.names, name); err != nil {
			return nil, err
		}
	}
	return slices.Clone(t.columns[i].Float64Values()), nil // the slots of nulls hold NaN
}

// Slice returns the rows from up to, but without, to. They count from 0, and must be in range as for a Go slice.
func (t *Table) Slice(from, to int) *Table {
	part := &Table{dates: t.dates[:t.Len():t.Len()][from:to], names: t.names, places: t.places, notes: t.notes}
	for _, column := range t.columns {
		part.columns = append(part.columns, array.NewSlice(column, int64(from), int64(to)).(*array.Float64))
	}
	return part
}

// Notes tells what the reader had to decide, fill in or leave out.
func (t *Table) Notes() []string { return slices.Clone(t.notes) }
