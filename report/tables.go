package report

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"dsgo/estimate"
	"dsgo/internal/files/text"
)

// A row takes the cells of one line of a table.
type row func(cells ...string)

// addTable adds tables/STEM.csv, whose rows are too many to hold. Its last column says whether the chains have converged.
func (f *folder) addTable(stem string, r *estimate.Result, header []string, rows func(row)) {
	f.addFile("tables/"+stem+".csv", func(w io.Writer) error {
		out, converged := csv.NewWriter(w), convergedCell(r).String()
		_ = out.Write(append(header, "converged")) // the writer keeps its first error
		var record []string
		rows(func(cells ...string) {
			record = append(append(record[:0], cells...), converged)
			_ = out.Write(record)
		})
		out.Flush()
		return out.Error()
	})
}

func name(l estimate.Label) string { return text.Cell(l.Name) }

// exact writes a number that reads back as it is, and nothing for NaN.
func exact(x float64) string { return formatted(x, 64) }

// fromDraws keeps to the single precision in which bands over draws are computed.
func fromDraws(r *estimate.Result, x float64) string {
	if sampled(r) {
		return formatted(x, 32)
	}
	return exact(x)
}

func formatted(x float64, bits int) string {
	switch {
	case math.IsNaN(x):
		return ""
	case x == 0:
		return "0"
	}
	return strconv.FormatFloat(x, 'g', -1, bits)
}

// bandHeader follows a table's own columns with those that bandRows writes.
func bandHeader(columns ...string) []string {
	return append(columns, "median", "low", "high", "low68", "high68")
}

// bandRows writes a row for each period of a band: the leading cells, the period's name, and the band.
func bandRows(add row, r *estimate.Result, b estimate.Band, period func(t int) string, leading ...string) {
	cells := append([]string{}, leading...)
	for t := range b.Median {
		cells = appendBand(append(cells[:len(leading)], period(t)), r, b, t)
		add(cells...)
	}
}

func appendBand(cells []string, r *estimate.Result, b estimate.Band, t int) []string {
	for _, path := range [...][]float64{b.Median, b.Low, b.High, b.Low68, b.High68} {
		if t < len(path) {
			cells = append(cells, fromDraws(r, path[t]))
		} else {
			cells = append(cells, "")
		}
	}
	return cells
}

func fromOne(t int) string { return strconv.Itoa(t + 1) }

func dates(r *estimate.Result) func(t int) string {
	return func(t int) string { return r.Setup.Periods[t].Date }
}
