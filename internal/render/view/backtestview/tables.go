package backtestview

import (
	"io"
	"strconv"

	"dsgo/internal/render/table"
	"dsgo/internal/study/backtest"
)

func (s study) keyed(keys ...string) (t table.Table) {
	for _, key := range append(keys, "converged") {
		t.Columns = append(t.Columns, table.Column{Key: key})
	}
	return t
}

func (s study) row(words []string, values ...float64) (row table.Row) {
	for _, word := range words {
		row.Cells = append(row.Cells, table.Text(word))
	}
	for _, x := range values {
		row.Cells = append(row.Cells, table.Number(x, 0))
	}
	row.Cells = append(row.Cells, table.Text(strconv.FormatBool(s.Converged())))
	return row
}

func (s study) scores() table.Table {
	t := s.keyed("variable", "method", "horizon", "count", "rmse", "bias", "coverage", "log_score")
	for _, series := range s.Series {
		for m, x := range series.Scores {
			for h, count := range series.Counts {
				t.Rows = append(t.Rows, s.row([]string{series.Name, backtest.Method(m).Key()},
					float64(h+1), float64(count), x.RMSE[h], x.Bias[h], x.Coverage[h], x.LogScore[h]))
			}
		}
	}
	return t
}

func (s study) writeForecasts(w io.Writer) error {
	t := s.keyed("variable", "method", "origin", "date", "horizon", "outcome", "mean", "sd", "pit", "log_score")
	for i, series := range s.Series {
		for m := range backtest.Methods {
			for _, o := range s.Origins {
				for h, p := range o.Predictions[m][i] {
					t.Rows = append(t.Rows, s.row([]string{series.Name, m.Key(), s.Setup.Periods[o.Row].Date, s.Setup.Periods[o.Row+h].Date},
						float64(h+1), o.Outcomes[i][h], p.Mean, p.SD, p.Below, p.LogScore))
				}
			}
		}
	}
	return t.WriteCSV(w)
}
