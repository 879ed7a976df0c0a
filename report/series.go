package report

import (
	"fmt"
	"io"
	"math"
	"slices"

	"dsgo/data"
	"dsgo/internal/render/chart"
)

// Series plots each series of a table against time, in the format "png", "svg" or "pdf".
// Past 48 series the figure says that it shows only the first.
func Series(w io.Writer, title string, table *data.Table, format string) error {
	const most = 48
	marks, x := make([]chart.Mark, table.Len()), make([]float64, table.Len())
	for i, d := range table.Dates() {
		marks[i], x[i] = chart.Mark{At: d.Year(), Label: d.String()}, d.Year()
	}
	figure := chart.Figure{Title: title}
	names := table.Names()
	if len(names) > most {
		figure.Warning = fmt.Sprintf("Only the first %d of %d series are shown.", most, len(names))
		names = names[:most]
	}
	if len(names) <= 2 {
		figure.Size, figure.Columns = chart.Wide, 1
	}
	for _, name := range names {
		values, err := table.Column(name)
		if err != nil {
			return err
		}
		panel := chart.Panel{Title: name, X: chart.Dates(marks), Y: chart.Axis{Label: "Value"},
			Layers: []chart.Layer{chart.Line{X: x, Y: values}}}
		if len(x) > 1 {
			panel.X.Min, panel.X.Max = x[0], x[len(x)-1] // one scale for all, so that a late start shows
		}
		if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
			panel.Note = "no values"
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure.Write(w, chart.Format(format))
}
