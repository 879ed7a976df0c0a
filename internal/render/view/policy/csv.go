package policy

import (
	"io"

	"dsgo/internal/files/csvout"
	"dsgo/internal/render/view"
	"dsgo/internal/study/experiment"
)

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
				out.Text(o.Name, s.Name).Int(t+1).Number(s.Baseline, view.At(s.Level, t)).Text(unit)
				out.Number(view.At(d.Centre, t), view.At(d.Low, t), view.At(d.High, t)).EndRow()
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
					out.Text(o.Name, m.Name, kind).Int(start+t).Number(x.Centre[t], view.At(x.Low, t), view.At(x.High, t)).EndRow()
				}
			}
			add("impact", max(m.Start, 1), m.Impact)
			add("cumulative", 1, m.Cumulative)
			add("present_value", 1, m.PresentValue)
		}
	}
	return out.Close()
}
