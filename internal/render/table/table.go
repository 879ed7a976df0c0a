// Package table writes one table of results as CSV, as LaTeX and for the terminal; package page puts it into HTML.
// Whatever a cell holds stays text in each of them.
package table

import (
	"io"
	"math"
	"strconv"
	"strings"

	"dsgo/internal/files/csvout"
	"dsgo/internal/files/text"
)

// A Table has as many cells in each row as it has columns.
type Table struct {
	Columns []Column
	Rows    []Row
	Note    string // stands under the table, except in CSV
}

// A Column is named Key in CSV and Heading elsewhere.
type Column struct {
	Key, Heading string
	Kind         Kind
}

// A Kind says how a column is set.
type Kind int

// The kinds of column.
const (
	Numbers Kind = iota // flush right
	Names               // from the model file
	Words               // may wrap
)

// A Row that is Flagged gets a star, which the table's note should explain.
type Row struct {
	Cells   []Cell
	Flagged bool
}

// A Cell is text, or a number that readers see rounded and CSV holds in full.
type Cell struct {
	text     string
	isNumber bool
	number   float64
	decimals int
}

// Text returns a cell of words.
func Text(s string) Cell { return Cell{text: text.Line(s)} }

// Number returns a cell that shows x to so many decimals, or with an exponent where that would take too many digits.
// NaN is shown as a dash, and is empty in CSV.
func Number(x float64, decimals int) Cell { return Cell{isNumber: true, number: x, decimals: decimals} }

// String gives the cell as readers see it.
func (c Cell) String() string {
	switch {
	case !c.isNumber:
		return c.text
	case math.IsNaN(c.number):
		return "-"
	case math.Abs(c.number) >= 1e9 || c.decimals > 8:
		return strings.TrimPrefix(strconv.FormatFloat(c.number, 'g', 4, 64), "+")
	}
	shown := strconv.FormatFloat(c.number, 'f', c.decimals, 64)
	if strings.Trim(shown, "-0.") == "" {
		return strings.TrimPrefix(shown, "-")
	}
	return shown
}

func (c Cell) writeCSV(out *csvout.Writer) {
	switch x := c.number; {
	case !c.isNumber:
		out.Text(c.text)
	case math.IsInf(x, 1):
		out.Verbatim("Inf")
	case x == math.Trunc(x) && math.Abs(x) < 1e15: // counts get no exponent
		out.Verbatim(strconv.FormatInt(int64(x), 10))
	default:
		out.Number(x)
	}
}

// Select returns the table with only the columns that have these keys, in this order. Keys that it lacks are passed over.
func (t Table) Select(keys ...string) Table {
	part := Table{Note: t.Note, Rows: make([]Row, len(t.Rows))}
	for _, key := range keys {
		for j, column := range t.Columns {
			if column.Key != key {
				continue
			}
			part.Columns = append(part.Columns, column)
			for i, row := range t.Rows {
				part.Rows[i] = Row{append(part.Rows[i].Cells, row.Cells[j]), row.Flagged}
			}
		}
	}
	return part
}

// WriteCSV writes the keys and the unrounded values.
func (t Table) WriteCSV(w io.Writer) error {
	var keys []string
	for _, column := range t.Columns {
		keys = append(keys, column.Key)
	}
	out := csvout.New(w, keys...)
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			cell.writeCSV(out)
		}
		out.EndRow()
	}
	return out.Close()
}

// WithoutNoise shows as zero what is only rounding beside scale.
func WithoutNoise(v, scale float64) float64 {
	if math.Abs(v) < 1e-12*scale {
		return 0
	}
	return v
}
