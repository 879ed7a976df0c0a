package report

import (
	"io"
	"math"

	"dsgo/estimate"
	"dsgo/internal/files/csvout"
)

// rows writes a table that is too long to hold in memory.
type rows struct {
	*csvout.Writer
	result    *estimate.Result
	converged string
}

// addTable adds tables/STEM.csv. Its last column says whether the chains have converged.
func (f *folder) addTable(stem string, r *estimate.Result, header []string, fill func(rows)) {
	f.addFile("tables/"+stem+".csv", func(w io.Writer) error {
		out := csvout.New(w, append(header, "converged")...)
		fill(rows{out, r, convergedCell(r).String()})
		return out.Close()
	})
}

func (w rows) end() { w.Verbatim(w.converged).EndRow() }

// fromDraws keeps to the single precision in which bands over draws are computed.
func (w rows) fromDraws(values ...float64) {
	for _, x := range values {
		if sampled(w.result) {
			w.Single(x)
		} else {
			w.Number(x)
		}
	}
}

// bandHeader follows a table's own columns with those of a band.
func bandHeader(columns ...string) []string {
	return append(columns, "median", "low", "high", "low68", "high68")
}

// band adds the cells of a band in one period.
func (w rows) band(b estimate.Band, t int) {
	w.fromDraws(at(b.Median, t), at(b.Low, t), at(b.High, t), at(b.Low68, t), at(b.High68, t))
}

// bandRows writes a row for each period of a band: the leading names, the period counted from 1, and the band.
func (w rows) bandRows(b estimate.Band, leading ...string) {
	for t := range b.Median {
		w.Text(leading...).Int(t + 1)
		w.band(b, t)
		w.end()
	}
}

// at is NaN where a path is missing. The earliest runs, for one, have no inner band.
func at(path []float64, t int) float64 {
	if t >= len(path) {
		return math.NaN()
	}
	return path[t]
}
