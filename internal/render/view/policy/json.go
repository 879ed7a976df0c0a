package policy

import (
	"io"

	"dsgo/internal/files/jsonout"
	"dsgo/internal/study/experiment"
)

type resultJSON struct {
	Scenarios jsonout.Object[scenarioJSON] `json:"scenarios"`
}

type scenarioJSON struct {
	Baseline jsonout.Object[jsonout.Number] `json:"baseline"`
	Path     jsonout.Object[jsonout.Series] `json:"path,omitempty"`
	Percent  []string                       `json:"percent,omitempty"`
	effectsJSON
	Draws int          `json:"draws,omitempty"`
	Low   *effectsJSON `json:"low,omitempty"`
	High  *effectsJSON `json:"high,omitempty"`
}

type effectsJSON struct {
	Deviation   jsonout.Object[jsonout.Series] `json:"deviation"`
	Multipliers jsonout.Object[multiplierJSON] `json:"multipliers,omitempty"`
}

type multiplierJSON struct {
	Impact       jsonout.Number `json:"impact"`
	Cumulative   jsonout.Series `json:"cumulative"`
	PresentValue jsonout.Series `json:"present_value,omitempty"`
}

// JSON writes all numbers as one object.
func (v View) JSON(w io.Writer) error {
	var all resultJSON
	lines := v.lines()
	for _, o := range v.Outcomes {
		s := scenarioJSON{effectsJSON: *effects(o, lines[0]), Draws: o.Draws}
		if v.banded() {
			s.Low, s.High = effects(o, lines[1]), effects(o, lines[2])
		}
		for _, series := range o.Series {
			if s.Baseline.Add(series.Name, jsonout.Number(series.Baseline)); series.Level != nil {
				s.Path.Add(series.Name, series.Level)
			}
			if series.Percent {
				s.Percent = append(s.Percent, series.Name)
			}
		}
		all.Scenarios.Add(o.Name, s)
	}
	return jsonout.Write(w, all)
}

func effects(o experiment.Outcome, l line) *effectsJSON {
	var e effectsJSON
	for _, s := range o.Series {
		e.Deviation.Add(s.Name, l.of(s.Deviation))
	}
	for _, m := range o.Multipliers {
		e.Multipliers.Add(m.Name, multiplierJSON{jsonout.Number(l.of(m.Impact)[0]), l.of(m.Cumulative), l.of(m.PresentValue)})
	}
	return &e
}
