package report

import (
	"fmt"
	"slices"

	"dsgo/estimate"
	"dsgo/internal/files/text"
	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
)

// responses finds a result's responses by name.
type responses struct {
	result *estimate.Result
	bands  map[[2]string]estimate.Band // by shock and variable
	noise  map[string]float64          // by shock
	unit   string
}

func newResponses(r *estimate.Result, list []estimate.Response) responses {
	all := responses{r, map[[2]string]estimate.Band{}, map[string]float64{}, "Deviation"}
	for _, response := range list {
		shock := response.Shock.Name
		all.bands[[2]string{shock, response.Variable.Name}] = response.Band
		all.noise[shock] = max(all.noise[shock], roundOff*size(response.Band))
	}
	return all
}

var responseAxis = chart.Axis{Label: "Period (1 = impact)", Whole: true}

// panel reports false if the result has no such response.
func (all responses) panel(shock, variable estimate.Label) (chart.Panel, bool) {
	band, ok := all.bands[[2]string{shock.Name, variable.Name}]
	panel := titled(variable)
	panel.X, panel.Y = responseAxis, chart.Axis{Label: all.unit}
	drawBand(&panel, all.result, chart.Sequence(1, len(band.Median)), band, all.noise[shock.Name], "no response")
	return panel, ok
}

func responsesSection(r *estimate.Result, out *folder) page.Section {
	chosen := out.chosen
	if len(r.Responses) == 0 {
		return page.Section{}
	}
	about := "Deviations from the steady state, in each variable's own units, after a shock of one standard deviation." + bandBasis(r)
	if r.RelativeResponses {
		about = "Deviations from the steady state, in percent of the shock." + bandBasis(r)
	}
	addResponseTable(out, "irf", r, r.Responses)
	all := newResponses(r, r.Responses)
	for _, shock := range chosen.shocks {
		figure := chart.Figure{Title: "Impulse responses: " + fullName(shock), Subtitle: about}
		for _, variable := range chosen.variables {
			if panel, ok := all.panel(shock, variable); ok {
				figure.Panels = append(figure.Panels, panel)
			}
		}
		out.addTallFigure("irf_"+text.FileName(shock.Name), figure)
	}

	// The chosen ones come first, and so are the last to be left out of a page that would grow too large.
	shocks := distinctLabels(slices.Concat(chosen.shocks, r.Setup.Shocks))
	variables := distinctLabels(slices.Concat(chosen.variables, r.Setup.Variables))
	room := max(responseBudget/responseBytes(r), 1)
	if len(shocks)*len(variables) > room {
		variables = variables[:min(max(room/len(shocks), len(chosen.variables), 1), room)]
		shocks = shocks[:min(room/len(variables), len(shocks))]
		about += fmt.Sprintf(" To stay small, this page holds %d of the %d variables and %d of the %d shocks; tables/irf.csv has them all.",
			len(variables), len(r.Setup.Variables), len(shocks), len(r.Setup.Shocks))
	}
	return page.Section{Title: "Impulse responses", Blocks: []page.Block{page.Paragraph(about), all.gallery(shocks, variables, len(chosen.variables))}}
}

func addResponseTable(out *folder, stem string, r *estimate.Result, list []estimate.Response) {
	if len(list) == 0 {
		return
	}
	out.addTable(stem, r, bandHeader("shock", "variable", "period"), func(w rows) {
		for _, response := range list {
			w.bandRows(response.Band, response.Shock.Name, response.Variable.Name)
		}
	})
}

func responsePlot(panel chart.Panel, shock, variable estimate.Label, tags ...string) page.Plot {
	panel.Subtitle = variable.Name + " after " + titled(shock).Title
	return page.Plot{Panel: panel, Tags: append(tags, nameTag(shock), nameTag(variable))}
}

// gallery opens with the first shock and the leading variables.
func (all responses) gallery(shocks, variables []estimate.Label, leading int) page.Gallery {
	const leadingTag = "leading"
	groups := []page.Choice{{Label: "Main variables", Tag: leadingTag}, {Label: "All variables"}}
	if leading == 0 || leading >= len(variables) {
		groups = groups[1:]
	}
	g := page.Gallery{Pickers: []page.Picker{
		namePicker("Shock", shocks, page.Choice{Label: "All shocks"}),
		namePicker("Variable", variables, groups...),
	}}
	if len(shocks)*leading > panelsPerFigure {
		g.Pickers[0].Start = 1
	}
	for _, shock := range shocks {
		for i, variable := range variables {
			panel, ok := all.panel(shock, variable)
			if !ok {
				continue
			}
			plot := responsePlot(panel, shock, variable)
			if i < leading {
				plot.Tags = append(plot.Tags, leadingTag)
			}
			g.Plots = append(g.Plots, plot)
		}
	}
	return g
}
