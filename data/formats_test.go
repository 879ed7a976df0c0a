package data

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"github.com/xuri/excelize/v2"
)

// Each sample holds the table called clean.

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func fixture(t testing.TB, name string) string {
	content, err := os.ReadFile("testdata/" + name)
	must(t, err)
	return string(content)
}

func arrowFile(t testing.TB) string {
	table, err := read(lines(clean), Options{})
	must(t, err)
	var out strings.Builder
	must(t, table.WriteArrow(&out))
	return out.String()
}

func arrowStream(t testing.TB, date arrow.Field, dates [3]string, options ...ipc.Option) string {
	date.Name = "when"
	columns := arrow.NewSchema([]arrow.Field{
		date, {Name: "y", Type: arrow.PrimitiveTypes.Float32, Nullable: true},
		{Name: "r", Type: &arrow.Decimal128Type{Precision: 5, Scale: 2}},
	}, nil)
	var out bytes.Buffer
	w := ipc.NewWriter(&out, append(options, ipc.WithSchema(columns))...)
	for _, batch := range []string{
		fmt.Sprintf(`[{"when": %s, "y": 1234.5, "r": "-0.25"}, {"when": %s, "y": null, "r": "3"}]`, dates[0], dates[1]),
		fmt.Sprintf(`[{"when": %s, "y": 1300, "r": "0.5"}]`, dates[2]),
	} {
		record, _, err := array.RecordFromJSON(memory.NewGoAllocator(), columns, strings.NewReader(batch))
		must(t, err)
		must(t, w.Write(record))
	}
	must(t, w.Close())
	return out.String()
}

func parquetFile(t testing.TB, options ...parquet.WriterProperty) string {
	r, err := schema.NewPrimitiveNodeLogical("r", parquet.Repetitions.Required, schema.NewDecimalLogicalType(9, 2),
		parquet.Types.Int32, 0, -1)
	must(t, err)
	date, err := schema.NewPrimitiveNodeLogical("date", parquet.Repetitions.Optional,
		schema.NewTimestampLogicalType(false, schema.TimeUnitMicros), parquet.Types.Int64, 0, -1)
	must(t, err)
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, schema.FieldList{
		schema.NewFloat64Node("y", parquet.Repetitions.Optional, -1), r,
		schema.NewByteArrayNode("source", parquet.Repetitions.Required, -1), date,
	}, -1)
	must(t, err)
	var out bytes.Buffer
	w := file.NewParquetWriter(&out, root, file.WithWriterProps(parquet.NewWriterProperties(options...)))
	at := func(year int, month time.Month) int64 {
		return time.Date(year, month, 1, 0, 0, 0, 0, time.UTC).UnixMicro()
	}
	for _, g := range []struct {
		y       []float64
		defined []int16
		r       []int32
		date    []int64
	}{
		{[]float64{1234.5}, []int16{1, 0}, []int32{-25, 300}, []int64{at(1999, 10), at(2000, 1)}},
		{[]float64{1300}, []int16{1}, []int32{50}, []int64{at(2000, 4)}},
	} {
		group := w.AppendRowGroup()
		for range root.NumFields() {
			column, err := group.NextColumn()
			must(t, err)
			switch c := column.(type) {
			case *file.Float64ColumnChunkWriter:
				_, err = c.WriteBatch(g.y, g.defined, nil)
			case *file.Int32ColumnChunkWriter:
				_, err = c.WriteBatch(g.r, nil, nil)
			case *file.ByteArrayColumnChunkWriter:
				_, err = c.WriteBatch([]parquet.ByteArray{[]byte("ours"), []byte("others'")}[:len(g.r)], nil, nil)
			case *file.Int64ColumnChunkWriter:
				_, err = c.WriteBatch(g.date, []int16{1, 1}[:len(g.r)], nil)
			}
			must(t, err, column.Close())
		}
		must(t, group.Close())
	}
	must(t, w.Close())
	return out.String()
}

// xlsxFile has a cover, the table with a side calculation on the sheet Data, and a table with a fault.
func xlsxFile(t testing.TB, from1904 bool) string {
	book := excelize.NewFile()
	must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}), book.SetCellStr("Sheet1", "A1", "A cover page"))
	for _, name := range []string{"Data", "Faulty"} {
		_, err := book.NewSheet(name)
		must(t, err)
	}
	day := func(year int, month time.Month, n int) time.Time {
		return time.Date(year, month, n, 0, 0, 0, 0, time.UTC)
	}
	must(t, book.SetSheetRow("Data", "C2", &[]string{"y", "r"}),
		book.SetSheetCol("Data", "B3", &[]time.Time{day(1999, 12, 31), day(2000, 3, 31), day(2000, 6, 30)}),
		book.SetSheetCol("Data", "C3", &[]string{"1 234,5", "#N/A", "1300"}),
		book.SetSheetCol("Data", "D3", &[]float64{-0.25, 3, 0.5}),
		book.SetSheetCol("Data", "G3", &[]float64{7, 8}),
		book.SetSheetCol("Faulty", "B1", &[]string{"x", "1", "oops", "3"}))
	out, err := book.WriteToBuffer()
	must(t, err)
	return out.String()
}

func gzipped(t testing.TB, content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write([]byte(content))
	must(t, err, w.Close())
	return out.String()
}

func zipped(t testing.TB, content files) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, text := range content {
		f, err := w.Create(name)
		must(t, err)
		_, err = f.Write([]byte(text))
		must(t, err)
	}
	must(t, w.Close())
	return out.String()
}

func samples(t testing.TB) map[string]string {
	spelt := [3]string{`"1999Q4"`, `"2000Q1"`, `"2000Q2"`}
	deltas := parquet.Encodings.DeltaBinaryPacked
	return map[string]string{
		"arrow file": arrowFile(t),
		"arrow days": arrowStream(t, arrow.Field{Type: arrow.FixedWidthTypes.Date32},
			[3]string{`"1999-10-01"`, `"2000-01-01"`, `"2000-04-01"`}, ipc.WithLZ4()),
		"arrow dictionary": arrowStream(t, arrow.Field{Type: &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8,
			ValueType: arrow.BinaryTypes.String}}, spelt, ipc.WithZstd()),
		"arrow midnights in Prague": arrowStream(t, arrow.Field{Type: &arrow.TimestampType{Unit: arrow.Second, TimeZone: "+01:00"}},
			[3]string{"938732400", "946681200", "954543600"}),
		"arrow pandas periods": arrowStream(t, arrow.Field{Type: arrow.PrimitiveTypes.Int64, Metadata: arrow.NewMetadata(
			[]string{"ARROW:extension:name", "ARROW:extension:metadata"}, []string{"pandas.period", `{"freq": "Q-DEC"}`})},
			[3]string{"119", "120", "121"}),
		"parquet":        parquetFile(t),
		"parquet snappy": parquetFile(t, parquet.WithCompression(compress.Codecs.Snappy)),
		"parquet gzip":   parquetFile(t, parquet.WithCompression(compress.Codecs.Gzip), parquet.WithDictionaryDefault(false)),
		"parquet zstd":   parquetFile(t, parquet.WithCompression(compress.Codecs.Zstd), parquet.WithDataPageVersion(parquet.DataPageV2)),
		"parquet deltas": parquetFile(t, parquet.WithDictionaryDefault(false), parquet.WithEncodingFor("r", deltas),
			parquet.WithEncodingFor("date", deltas),
			parquet.WithEncodingFor("source", parquet.Encodings.DeltaByteArray)),
		"xlsx":         xlsxFile(t, false),
		"xlsx 1904":    xlsxFile(t, true),
		"xls":          fixture(t, "sample.xls"),
		"mat":          fixture(t, "sample.mat"),
		"mat struct":   fixture(t, "struct.mat"),
		"stata tagged": fixture(t, "writers/quarters_118-tq.dta"),
		"stata old":    fixture(t, "writers/quarters_114-td.dta"),
		"gzip":         gzipped(t, lines(clean)),
		"zip":          zipped(t, files{"about.txt": "ours", "data.csv": lines(clean)}),
	}
}

func TestEveryFormatGivesTheSameTable(t *testing.T) {
	for name, content := range samples(t) {
		t.Run(name, func(t *testing.T) {
			table, err := read(content, Options{})
			wantTable(t, table, err, clean)
		})
	}
}

func TestHalfAFileIsAnError(t *testing.T) {
	for name, content := range samples(t) {
		t.Run(name, func(t *testing.T) {
			_, err := read(content[:len(content)*3/5+1], Options{})
			wantError(t, err, "damaged or cut short")
		})
	}
}

func TestSheetsAndRanges(t *testing.T) {
	book := xlsxFile(t, false)
	table, err := read(book, Options{Sheet: "data", Range: "D2:D4"})
	wantTable(t, table, err, "date,r|1,-0.25|2,3")
	_, err = read(book, Options{Sheet: "3"})
	wantError(t, err, `sheet "Faulty"`, "row 3, column B", `"oops"`)
	_, err = read(book, Options{Sheet: "Dta"})
	wantError(t, err, "Sheet1, Data, Faulty")
	_, err = read(book, Options{Sheet: "Data", Range: "D9:B2"})
	wantError(t, err, "cannot read the range")
	table, err = read(fixture(t, "sample.xls"), Options{Series: []string{"x"}})
	wantTable(t, table, err, "date,x|1,0.30000000000000004|2,-12.34|3,1e+300|4,-7|5,1")
	wantNote(t, table, "About, Čísla, Other")
}

func TestVectorsOfSeveralLengths(t *testing.T) {
	content := fixture(t, "sample.mat")
	table, err := read(content, Options{})
	must(t, err)
	wantNote(t, table, "weights (2)")
	table, err = read(content, Options{Series: []string{"weights"}})
	wantTable(t, table, err, "date,weights|1999Q4,1|2000Q1,2")
	_, err = read(content, Options{Series: []string{"y", "weights"}})
	wantError(t, err, `"y" has 3 values, but "weights" has 2`)
}
