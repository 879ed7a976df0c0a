package columnar

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/big"
	"strings"
	"time"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"dsgo/data/internal/calendar"
	"dsgo/data/internal/frame"
	"dsgo/data/internal/grid"
)

var parquetMagic = []byte("PAR1")

// IsParquet reports whether content is a Parquet file, or the start of one.
func IsParquet(content []byte) bool {
	return bytes.HasPrefix(content, []byte("PAR1\x15")) || bytes.HasPrefix(content, parquetMagic) && bytes.HasSuffix(content, parquetMagic)
}

// ReadParquet reads a Parquet file.
func ReadParquet(content []byte, choices frame.Choices) (*frame.Frame, error) {
	g, err := parquetCells(content)
	if err != nil {
		return nil, err
	}
	return grid.Read(g, choices)
}

// parquetCells returns the cells of a Parquet file's flat columns, under a row of names.
func parquetCells(content []byte) (g *grid.Grid, err error) {
	defer guard("Parquet", &err)
	checkFooter(content)
	r, err := file.NewParquetReader(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	meta, memory := r.MetaData(), &budget{}
	periods := pandasPeriods(meta.KeyValueMetadata().FindValue("pandas"))
	g = &grid.Grid{Headed: true}
	for column := range meta.Schema.NumColumns() {
		description := meta.Schema.Column(column)
		if description.MaxRepetitionLevel() > 0 {
			continue // a list in each cell
		}
		if err := g.Set(0, column, grid.Text(description.Path())); err != nil {
			return nil, err
		}
		c := &columnCells{grid: g, column: column, row: 1, period: periods[description.Path()]}
		for i := range r.NumRowGroups() {
			group := meta.RowGroup(i)
			if n := group.NumRows(); n < 0 || n > frame.MaxCells || (c.row+int(n))*meta.Schema.NumColumns() > frame.MaxCells {
				return nil, frame.ErrTooManyCells
			}
			chunk, err := group.ColumnChunk(column)
			if err != nil {
				return nil, err
			}
			c.end = c.row + int(group.NumRows())
			pages := newPages(content, chunk, description, memory)
			if err := c.read(file.NewColumnReader(nullable(description), pages, memory, r.BufferPool())); err != nil {
				return nil, err
			}
		}
	}
	return g, nil
}

// pandasPeriods finds the columns that pandas wrote as counts of periods.
func pandasPeriods(description *string) map[string]calendar.Frequency {
	var pandas struct {
		Columns []struct {
			Name string `json:"field_name"`
			Type string `json:"numpy_type"`
		}
	}
	periods := map[string]calendar.Frequency{}
	if description != nil && json.Unmarshal([]byte(*description), &pandas) == nil {
		for _, c := range pandas.Columns {
			if code, ok := strings.CutPrefix(c.Type, "period["); ok {
				periods[c.Name] = periodCode(strings.TrimSuffix(code, "]"))
			}
		}
	}
	return periods
}

// columnCells fills one column of a grid, a row group at a time.
type columnCells struct {
	grid             *grid.Grid
	column, row, end int
	period           calendar.Frequency
}

func (c *columnCells) read(chunk file.ColumnChunkReader) error {
	logical := chunk.Descriptor().LogicalType()
	switch r := chunk.(type) {
	case *file.Float64ColumnChunkReader:
		return readBatches(c, r, grid.Number)
	case *file.Float32ColumnChunkReader:
		return readBatches(c, r, func(x float32) grid.Cell { return grid.Number(float64(x)) })
	case *file.Int32ColumnChunkReader:
		return readBatches(c, r, func(n int32) grid.Cell { return c.integer(logical, int64(n), uint64(uint32(n))) })
	case *file.Int64ColumnChunkReader:
		return readBatches(c, r, func(n int64) grid.Cell { return c.integer(logical, n, uint64(n)) })
	case *file.Int96ColumnChunkReader:
		return readBatches(c, r, func(n parquet.Int96) grid.Cell { return instant(n.ToTime(), true) })
	case *file.BooleanColumnChunkReader:
		return readBatches(c, r, truth)
	case *file.ByteArrayColumnChunkReader:
		return readBatches(c, r, func(b parquet.ByteArray) grid.Cell { return byteString(logical, b) })
	case *file.FixedLenByteArrayColumnChunkReader:
		return readBatches(c, r, func(b parquet.FixedLenByteArray) grid.Cell { return byteString(logical, b) })
	}
	return errMetadata
}

type batchReader[T physical] interface {
	file.ColumnChunkReader
	ReadBatch(size int64, values []T, definitions, repetitions []int16) (total int64, present int, err error)
}

type physical interface {
	bool | int32 | int64 | float32 | float64 | parquet.Int96 | parquet.ByteArray | parquet.FixedLenByteArray
}

var errShortColumn = errors.New("a column has fewer values than the table has rows")

func readBatches[T physical](c *columnCells, r batchReader[T], cell func(T) grid.Cell) error {
	size := min(1024, c.end-c.row)
	values, levels := make([]T, size), make([]int16, size)
	defined := r.Descriptor().MaxDefinitionLevel()
	for c.row < c.end {
		total, present, err := r.ReadBatch(int64(min(size, c.end-c.row)), values, levels, nil)
		if err = errors.Join(err, r.Err()); err != nil {
			return err
		}
		if total == 0 {
			return errShortColumn
		}
		next := values[:present:present]
		for _, level := range levels[:total] {
			entry := null
			if level == defined {
				entry, next = cell(next[0]), next[1:]
			}
			if err := c.grid.Set(c.row, c.column, entry); err != nil {
				return err
			}
			c.row++
		}
	}
	return nil
}

func (c *columnCells) integer(logical schema.LogicalType, n int64, unsigned uint64) grid.Cell {
	switch t := logical.(type) {
	case schema.DateLogicalType:
		return grid.Day(calendar.Date{Frequency: calendar.Daily, N: int(int32(n))})
	case *schema.TimestampLogicalType:
		at := time.Unix(0, n)
		if t.TimeUnit() == schema.TimeUnitMillis {
			at = time.UnixMilli(n)
		} else if t.TimeUnit() == schema.TimeUnitMicros {
			at = time.UnixMicro(n)
		}
		return instant(at, t.IsAdjustedToUTC())
	case *schema.DecimalLogicalType:
		return decimal(big.NewInt(n), t.Scale())
	case *schema.IntLogicalType:
		if !t.IsSigned() {
			return grid.Number(float64(unsigned))
		}
	}
	if c.period != calendar.Undated {
		return pandasPeriod(c.period, n)
	}
	return grid.Number(float64(n))
}

func byteString(logical schema.LogicalType, b []byte) grid.Cell {
	b = b[:min(len(b), grid.MaxText)]
	t, ok := logical.(*schema.DecimalLogicalType)
	if !ok || len(b) == 0 {
		return grid.Text(string(b))
	}
	n := new(big.Int).SetBytes(b)
	if b[0] >= 0x80 { // two's complement
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return decimal(n, t.Scale())
}
