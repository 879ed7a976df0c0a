package columnar

import (
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"dsgo/data/internal/calendar"
	"dsgo/data/internal/grid"
)

// cells returns a function that gives each entry of an array as a cell.
func cells(values arrow.Array, metadata arrow.Metadata) func(int) grid.Cell {
	cell := validCells(values, metadata)
	return func(i int) grid.Cell {
		if values.DataType().ID() == arrow.NULL || values.IsNull(i) {
			return null
		}
		return cell(i)
	}
}

var null = grid.Text("NA")

func validCells(values arrow.Array, metadata arrow.Metadata) func(int) grid.Cell {
	switch a := values.(type) {
	case *array.Float64:
		return numbers(a.Value)
	case *array.Float32:
		return numbers(a.Value)
	case *array.Float16:
		return func(i int) grid.Cell { return grid.Number(float64(a.Value(i).Float32())) }
	case *array.Int64:
		if extension, _ := metadata.GetValue(ipcExtensionMetadata); periodFrequency(extension) != calendar.Undated {
			return func(i int) grid.Cell { return pandasPeriod(periodFrequency(extension), a.Value(i)) }
		}
		return numbers(a.Value)
	case *array.Int32:
		return numbers(a.Value)
	case *array.Int16:
		return numbers(a.Value)
	case *array.Int8:
		return numbers(a.Value)
	case *array.Uint64:
		return numbers(a.Value)
	case *array.Uint32:
		return numbers(a.Value)
	case *array.Uint16:
		return numbers(a.Value)
	case *array.Uint8:
		return numbers(a.Value)
	case *array.Boolean:
		return func(i int) grid.Cell { return truth(a.Value(i)) }
	case *array.Decimal128:
		return func(i int) grid.Cell { return decimal(a.Value(i).BigInt(), a.DataType().(*arrow.Decimal128Type).Scale) }
	case *array.Decimal256:
		return func(i int) grid.Cell { return decimal(a.Value(i).BigInt(), a.DataType().(*arrow.Decimal256Type).Scale) }
	case *array.Date32:
		return func(i int) grid.Cell { return grid.Day(calendar.DayOf(a.Value(i).ToTime())) }
	case *array.Date64:
		return func(i int) grid.Cell { return grid.Day(calendar.DayOf(a.Value(i).ToTime())) }
	case *array.Timestamp:
		kind := a.DataType().(*arrow.TimestampType)
		return func(i int) grid.Cell { return instant(a.Value(i).ToTime(kind.Unit), kind.TimeZone != "") }
	case *array.Dictionary:
		entry := cells(a.Dictionary(), arrow.Metadata{})
		return func(i int) grid.Cell { return entry(a.GetValueIndex(i)) }
	case interface{ Value(int) string }:
		return func(i int) grid.Cell { return grid.Text(a.Value(i)) }
	case *array.Binary:
		return func(i int) grid.Cell { return grid.Text(a.ValueString(i)) }
	}
	other := grid.Text(values.DataType().Name())
	return func(int) grid.Cell { return other }
}

type numeric interface {
	int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32 | float64
}

func numbers[T numeric](value func(int) T) func(int) grid.Cell {
	return func(i int) grid.Cell { return grid.Number(float64(value(i))) }
}

func truth(b bool) grid.Cell {
	if b {
		return grid.Number(1)
	}
	return grid.Number(0)
}

// decimal rounds once, as reading the same digits from text would.
func decimal(unscaled *big.Int, scale int32) grid.Cell {
	x, _ := strconv.ParseFloat(unscaled.String()+"e"+strconv.Itoa(-int(scale)), 64) // infinite if out of range
	return grid.Number(x)
}

// instant gives a timestamp's day. One with a zone is stored in UTC, where its own midnight may fall
// on the day before, so it goes to the nearest midnight.
func instant(t time.Time, zoned bool) grid.Cell {
	if zoned {
		t = t.Add(12*time.Hour - time.Second)
	}
	return grid.Day(calendar.DayOf(t.UTC()))
}

const ipcExtensionMetadata = "ARROW:extension:metadata"

// periodFrequency reads the description of a pandas period, such as {"freq": "Q-DEC"}.
func periodFrequency(description string) calendar.Frequency {
	_, code, _ := strings.Cut(strings.ReplaceAll(description, " ", ""), `"freq":"`)
	code, _, _ = strings.Cut(code, `"`)
	return periodCode(code)
}

func periodCode(code string) calendar.Frequency {
	code, _, _ = strings.Cut(code, "-")
	return map[string]calendar.Frequency{
		"A": calendar.Yearly, "Y": calendar.Yearly, "Q": calendar.Quarterly, "M": calendar.Monthly, "D": calendar.Daily,
	}[code]
}

// pandasPeriod reads a count of periods since 1970.
func pandasPeriod(f calendar.Frequency, n int64) grid.Cell {
	d := calendar.Date{Frequency: f, N: 1970*f.PerYear() + int(int32(n))}
	if f == calendar.Yearly {
		return grid.Text(strconv.Itoa(d.N) + "Y")
	}
	return grid.Text(d.String())
}
