package present

import (
	"io"
	"math"

	"dsgo/internal/files/csvout"
	"dsgo/internal/study/experiment"
)

// at is NaN past the end of a path.
func at(path []float64, t int) float64 {
	if t >= len(path) {
		return math.NaN()
	}
	return path[t]
}

// DeviationsCSV writes every series of every scenario in every period.
func (v View) DeviationsCSV(w io.Writer) error {
	out := csvout.New(w, "scenario", "variable", "period", "baseline", "level", "unit", "deviation", "low", "high")
	for _, o := range v.Outcomes {
		for _, s := range o.Series {
			unit, d := "difference", s.Deviation
			if s.Percent {
				unit = "percent"
			}
			for t := range o.Periods {
				out.Text(o.Name, s.Name).Int(t+1).Number(s.Baseline, at(s.Level, t)).Text(unit)
				out.Number(at(d.Centre, t), at(d.Low, t), at(d.High, t)).EndRow()
			}
		}
	}
	return out.Close()
}

func (v View) multipliersCSV(w io.Writer) error {
	out := csvout.New(w, "scenario", "multiplier", "kind", "period", "value", "low", "high")
	for _, o := range v.Outcomes {
		for _, m := range o.Multipliers {
			add := func(kind string, start int, x experiment.Values) {
				for t := range x.Centre {
					out.Text(o.Name, m.Name, kind).Int(start+t).Number(x.Centre[t], at(x.Low, t), at(x.High, t)).EndRow()
				}
			}
			add("impact", max(m.Start, 1), m.Impact)
			add("cumulative", 1, m.Cumulative)
			add("present_value", 1, m.PresentValue)
		}
	}
	return out.Close()
}
