package report

import (
	"dsgo/estimate"
	"dsgo/internal/chart"
	"dsgo/internal/page"
)

func shocksSection(r *estimate.Result, out *folder) page.Section {
	if len(r.SmoothedShocks) == 0 {
		return page.Section{}
	}
	about := "Each shock's history given all the data. In a model that fits, it looks like noise around zero." + bandBasis(r)
	axis, x := timeAxis(r.Setup.Periods)
	largest := 0.0
	for _, s := range r.SmoothedShocks {
		largest = max(largest, size(s.Band))
	}
	figure := chart.Figure{Title: "Smoothed shocks", Subtitle: about, Size: chart.Medium}
	gallery := page.Gallery{Size: chart.Medium}
	var shocks []estimate.Label
	for _, s := range r.SmoothedShocks {
		panel := titled(s.Shock)
		panel.X, panel.Y = axis, chart.Axis{Label: "Shock"}
		drawBand(&panel, r, x, s.Band, roundOff*largest, "zero throughout")
		figure.Panels, shocks = append(figure.Panels, panel), append(shocks, s.Shock)
		gallery.Plots = append(gallery.Plots, page.Plot{Panel: panel, Tags: []string{nameTag(s.Shock)}})
	}
	gallery.Pickers = []page.Picker{namePicker("Shock", shocks, page.Choice{Label: "All shocks"})}
	out.addFigure("smoothed_shocks", figure)
	return page.Section{Title: figure.Title, Blocks: []page.Block{page.Paragraph(about), gallery}}
}
