package report

import (
	"io"
	"math"
	"slices"
	"strings"

	"dsgo/estimate"
	"dsgo/internal/render/table"
	"dsgo/internal/render/view"
)

// ForecastTable writes the forecasts of some variables for a terminal. Without names it takes those that [WriteForecast] plots.
func ForecastTable(w io.Writer, result *estimate.Result, forecast *estimate.Forecast, variables []string) error {
	chosen, err := chooseForForecast(result, forecast, Options{Variables: variables})
	if err != nil {
		return err
	}
	f := fans{result, forecast}
	t := table.Table{Columns: []table.Column{{Kind: table.Names}, {Kind: table.Words}}}
	shown := f.someDates()
	for _, i := range shown {
		t.Columns = append(t.Columns, table.Column{Heading: f.Periods[i].Date})
	}
	var paths []estimate.ForecastPath
	for _, label := range chosen.Variables {
		paths = append(paths, f.path(label))
	}
	for _, v := range append(paths, f.Shocks...) {
		for k, values := range [][]float64{v.Median, v.Low, v.High} {
			cells := []table.Cell{table.Text([]string{v.Name, "", ""}[k]), table.Text([]string{"median", "low", "high"}[k])}
			for _, i := range shown {
				cells = append(cells, table.Number(values[i], fanDecimals(v)))
			}
			t.Rows = append(t.Rows, table.Row{Cells: cells})
		}
	}
	if err := t.WriteText(w); err != nil {
		return err
	}
	about := strings.Replace(f.about(), "Bands are ", "Low and high bound "+view.Percent(f.Mass)+" ", 1)
	_, err = io.WriteString(w, "\n"+table.Paragraph("", "", about)+table.Paragraph("", "", warning(result)))
	return err
}

// someDates picks as many periods as fit across a terminal: the first four, and others up to the last.
func (f fans) someDates() []int {
	const first, most = 4, 7
	n, shown := len(f.Periods), []int{}
	for i := range min(n, most) {
		if n > most && i >= first {
			i = first - 1 + (n-first)*(i-first+1)/(most-first)
		}
		shown = append(shown, i)
	}
	return shown
}

// fanDecimals shows about three digits of a fan's width.
func fanDecimals(v estimate.ForecastPath) int {
	width := slices.Max(v.High) - slices.Min(v.Low)
	if !(width > 1e-9) {
		return 2
	}
	return min(max(2-int(math.Floor(math.Log10(width))), 0), 8)
}

// medians has a row for each period.
func (f fans) medians(variables []estimate.Label) table.Table {
	t := table.Table{Columns: []table.Column{{Heading: "Date", Kind: table.Words}},
		Note: "tables/forecast.csv has every variable, with its bands."}
	for _, period := range f.Periods {
		t.Rows = append(t.Rows, table.Row{Cells: []table.Cell{table.Text(period.Date)}})
	}
	for _, label := range variables {
		v := f.path(label)
		t.Columns = append(t.Columns, table.Column{Heading: v.Name})
		for i, x := range v.Median {
			t.Rows[i].Cells = append(t.Rows[i].Cells, table.Number(x, fanDecimals(v)))
		}
	}
	return t
}

func (f fans) addTable(out *view.Folder, stem, kind string, paths []estimate.ForecastPath) {
	header := view.BandHeader(kind, "date")
	if len(f.Shocks) > 0 {
		header = append(header, "baseline")
	}
	out.AddTable(stem, f.result, header, func(w view.Rows) {
		for _, v := range paths {
			for t, period := range f.Periods {
				w.Text(v.Name).Verbatim(period.Date)
				for _, values := range [][]float64{v.Median, v.Low, v.High, v.Low68, v.High68, v.Baseline} {
					if values != nil {
						w.Number(values[t])
					}
				}
				w.End()
			}
		}
	})
}
