package policy

import (
	"slices"

	"dsgo/internal/render/chart"
	"dsgo/internal/study/experiment"
)

var periodAxis = chart.Axis{Label: "Period", Whole: true}

// draw adds scenario i's line to a panel, and its band below all lines. Every second line is dashed, so that equal ones both show.
func (v View) draw(panel *chart.Panel, i int, values experiment.Values) {
	n := min(v.Show, len(values.Centre))
	line := chart.Line{X: chart.Sequence(1, n), Y: values.Centre[:n], Stroke: chart.Stroke{Colour: chart.Colour(i), Dashed: i%2 == 1}}
	if v.several() {
		line.Label = v.Outcomes[i].Name
	}
	if panel.Layers = append(panel.Layers, line); values.Low != nil {
		band := chart.Band{X: line.X, Low: values.Low[:n], High: values.High[:n], Colour: chart.Faint(line.Colour, 0.2)}
		panel.Layers = slices.Insert(panel.Layers, 0, chart.Layer(band))
	}
}

func (v View) deviationPanels() (panels []chart.Panel) {
	for _, name := range v.Shown {
		panel := chart.Panel{Title: name, X: periodAxis, Y: chart.Axis{Label: "Deviation"}, Layers: []chart.Layer{chart.ZeroLine}}
		flat := v.reach(name) == 0
		for i, o := range v.Outcomes {
			s := o.Find(name)
			if s == nil {
				continue
			}
			if s.LongName != "" {
				panel.Title, panel.Subtitle = s.LongName, name
			}
			if s.Percent {
				panel.Y.Label = "% of baseline"
			}
			values := s.Deviation
			if flat {
				values, panel.Note, panel.Y.Marks = experiment.Values{Centre: make([]float64, o.Periods)}, "no change", []chart.Mark{{Label: "0"}}
			}
			v.draw(&panel, i, values)
		}
		panels = append(panels, panel)
	}
	return panels
}

func (v View) multiplierPanels() (panels []chart.Panel) {
	add := func(scenario int, title, name string, values experiment.Values) {
		if values.Centre == nil {
			return
		}
		i := slices.IndexFunc(panels, func(p chart.Panel) bool { return p.Title == title && p.Subtitle == name })
		if i < 0 {
			i, panels = len(panels), append(panels, chart.Panel{Title: title, Subtitle: name, X: periodAxis,
				Y: chart.Axis{Label: "Multiplier"}, Layers: []chart.Layer{chart.ZeroLine}})
		}
		v.draw(&panels[i], scenario, values)
	}
	for i, o := range v.Outcomes {
		for _, m := range o.Multipliers {
			add(i, "Cumulative", m.Name, m.Cumulative)
			add(i, "Present value", m.Name, m.PresentValue)
		}
	}
	return panels
}
