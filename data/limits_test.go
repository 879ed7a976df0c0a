package data

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"dsgo/internal/series/frame"
)

func TestLimits(t *testing.T) {
	_, err := Open("f", Options{ReadFile: func(string) ([]byte, error) { return make([]byte, frame.MaxFile+1), nil }})
	wantError(t, err, "128 MB")

	var book bytes.Buffer
	w := zip.NewWriter(&book)
	_, err = w.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	must(t, err, w.Close())

	var names strings.Builder
	for i := range 500 {
		fmt.Fprintf(&names, ",x%d", i)
	}
	ones := strings.Repeat(",1", 500)
	for name, c := range map[string]struct {
		content string
		want    error
	}{
		"a workbook of 1 GB": {book.String(), frame.ErrUnpacksTooLarge},
		"a very long row":    {strings.Repeat("1,", 100_001), frame.ErrTooManyColumns},
		"a far corner":       {strings.Repeat(",", 5000) + "x" + strings.Repeat("\n", 5000) + "1", frame.ErrTooManyCells},
		"centuries of skipped rows": {lines("date" + names.String() + "|1000-01" + ones + "|1000-02" + ones + "|9000-01" + ones),
			frame.ErrTooManyCells},
	} {
		if _, err := read(c.content, Options{}); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// BenchmarkRead shows that the cost of a byte stays level as a file grows tenfold.
func BenchmarkRead(b *testing.B) {
	for _, series := range []int{10, 100, 1000} {
		tall, long := &strings.Builder{}, &strings.Builder{}
		tall.WriteString("date")
		long.WriteString("name,date,value\n")
		for s := range series {
			fmt.Fprintf(tall, ",x%d", s)
		}
		for t := range 400 {
			fmt.Fprintf(tall, "\n%dQ%d", 1920+t/4, 1+t%4)
			for s := range series {
				fmt.Fprintf(tall, ",%d.%d", s, t)
				fmt.Fprintf(long, "x%d,%dQ%d,%d.%d\n", s, 1920+t/4, 1+t%4, s, t)
			}
		}
		for i, content := range []string{tall.String(), long.String()} {
			b.Run(fmt.Sprintf("%s/%d", []string{"tall", "long"}[i], series), func(b *testing.B) {
				b.SetBytes(int64(len(content)))
				for b.Loop() {
					_, err := read(content, Options{})
					must(b, err)
				}
			})
		}
	}
}
