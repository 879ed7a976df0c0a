package data

import (
	"io"
	"math"
	"strconv"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"dsgo/internal/files/csvout"
	"dsgo/internal/files/disk"
)

// WriteCSV writes "date,SERIES..." and a line for each period. Missing values are empty; the others read back exactly.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csvout.New(w, append([]string{"date"}, t.names...)...)
	for row, date := range t.dates {
		out.Verbatim(date.String())
		for _, column := range t.columns {
			out.Verbatim(formatValue(column.Value(row)))
		}
		out.EndRow()
	}
	return out.Close()
}

func formatValue(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return ""
	case size != 0 && (size < 1e-7 || size >= 1e21):
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// WriteArrow writes an Arrow IPC file (Feather): "date" as text, then a column of doubles for each series.
func (t *Table) WriteArrow(w io.Writer) error {
	dates := array.NewStringBuilder(memory.NewGoAllocator())
	for _, d := range t.dates {
		dates.Append(d.String())
	}
	fields := []arrow.Field{{Name: "date", Type: arrow.BinaryTypes.String}}
	arrays := []arrow.Array{dates.NewArray()}
	for i, column := range t.columns {
		fields = append(fields, arrow.Field{Name: t.names[i], Type: arrow.PrimitiveTypes.Float64, Nullable: true})
		arrays = append(arrays, column)
	}
	schema := arrow.NewSchema(fields, nil)
	out, err := ipc.NewFileWriter(disk.ForwardOnly(w), ipc.WithSchema(schema))
	if err != nil {
		return err
	}
	if err := out.Write(array.NewRecord(schema, arrays, int64(t.Len()))); err != nil {
		return err
	}
	return out.Close()
}
