package present

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"dsgo/internal/files/text"
	"dsgo/internal/study/experiment"
)

// number is empty past the end of a path, and for NaN.
func number(path []float64, t int) string {
	if t >= len(path) || math.IsNaN(path[t]) {
		return ""
	}
	return strconv.FormatFloat(path[t]+0, 'g', -1, 64)
}

// DeviationsCSV writes every series of every scenario in every period.
func (v View) DeviationsCSV(out io.Writer) error {
	w := csv.NewWriter(out)
	_ = w.Write([]string{"scenario", "variable", "period", "baseline", "level", "unit", "deviation", "low", "high"}) // Error has any failure
	for _, o := range v.Outcomes {
		for _, s := range o.Series {
			unit, d := "difference", s.Deviation
			if s.Percent {
				unit = "percent"
			}
			for t := range o.Periods {
				_ = w.Write([]string{text.Cell(o.Name), s.Name, strconv.Itoa(t + 1), number([]float64{s.Baseline}, 0), number(s.Level, t),
					unit, number(d.Centre, t), number(d.Low, t), number(d.High, t)})
			}
		}
	}
	w.Flush()
	return w.Error()
}

func (v View) multipliersCSV(out io.Writer) error {
	w := csv.NewWriter(out)
	_ = w.Write([]string{"scenario", "multiplier", "kind", "period", "value", "low", "high"}) // Error has any failure
	for _, o := range v.Outcomes {
		for _, m := range o.Multipliers {
			add := func(kind string, start int, x experiment.Values) {
				for t := range x.Centre {
					_ = w.Write([]string{text.Cell(o.Name), text.Cell(m.Name), kind, strconv.Itoa(start + t), number(x.Centre, t), number(x.Low, t), number(x.High, t)})
				}
			}
			add("impact", max(m.Start, 1), m.Impact)
			add("cumulative", 1, m.Cumulative)
			add("present_value", 1, m.PresentValue)
		}
	}
	w.Flush()
	return w.Error()
}
