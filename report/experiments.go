package report

import (
	"fmt"
	"math"
	"slices"

	"dsgo/estimate"
	"dsgo/internal/files/text"
	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
)

// experimentsSection shows the main responses beside the prior's, and cumulated.
func experimentsSection(r *estimate.Result, out *folder) page.Section {
	if len(r.CumulatedResponses) == 0 {
		return page.Section{}
	}
	addResponseTable(out, "irf_cumulated", r, r.CumulatedResponses)
	addResponseTable(out, "irf_prior", r, r.PriorResponses)
	plain, prior := newResponses(r, r.Responses), newResponses(r, r.PriorResponses)
	cumulated := newResponses(r, r.CumulatedResponses)
	cumulated.unit = "Sum of deviations"
	type view struct {
		tag, stem, title, about string
		panel                   func(shock, variable estimate.Label) (chart.Panel, bool)
	}
	views := []view{
		{"plain", "", "Responses", "", plain.panel},
		{"cumulated", "irf_cumulated_", "Cumulated responses", "Cumulated responses are sums up to each period: for a growth rate, the response of the level." + bandBasis(r), cumulated.panel},
	}
	if r.PriorResponses != nil {
		views[0] = view{"prior", "irf_prior_", "Responses under prior and posterior",
			fmt.Sprintf("The prior's band rests on %s with a stable solution, and is cut off where it would dwarf the posterior's. "+
				"Where the two are alike, the data have taught little.", count(r.PriorDraws, "draw")),
			func(shock, variable estimate.Label) (chart.Panel, bool) { return plain.beside(prior, shock, variable) }}
	}

	shocks, variables := r.MainShocks, r.MainVariables
	room := max(experimentBudget/(len(views)*responseBytes(r)*3/2), 1)
	shocks = shocks[:min(len(shocks), room)]
	variables = variables[:min(len(variables), room/len(shocks))]
	const leadingTag, leading = "leading", 4
	groups := []page.Choice{{Label: fmt.Sprintf("The first %d variables", leading), Tag: leadingTag}, {Label: "All variables"}}
	if len(variables) <= leading {
		groups = groups[1:]
	}
	g := page.Gallery{Pickers: []page.Picker{namePicker("Shock", shocks, page.Choice{Label: "All shocks"}), namePicker("Variable", variables, groups...), {Label: "View"}}}
	about := "The main shocks and variables: those that the model file lists, or that were chosen with --shock and --variable."
	for _, v := range views {
		g.Pickers[2].Choices = append(g.Pickers[2].Choices, page.Choice{Label: v.title, Tag: v.tag})
		for _, shock := range shocks {
			figure := chart.Figure{Title: v.title + ": " + fullName(shock), Subtitle: v.about}
			for i, variable := range variables {
				panel, ok := v.panel(shock, variable)
				if !ok {
					continue
				}
				figure.Panels = append(figure.Panels, panel)
				g.Plots = append(g.Plots, responsePlot(panel, shock, variable, v.tag))
				if last := &g.Plots[len(g.Plots)-1]; i < leading {
					last.Tags = append(last.Tags, leadingTag)
				}
			}
			if v.stem != "" {
				out.addTallFigure(v.stem+text.FileName(shock.Name), figure)
			}
		}
	}
	if len(shocks)*len(variables) < len(r.CumulatedResponses) {
		about += leftOut(len(shocks)*len(variables), len(r.CumulatedResponses), "pairs of them", "irf_cumulated")
	}
	blocks := []page.Block{page.Paragraph(about)}
	for _, v := range views {
		if v.about != "" {
			blocks = append(blocks, page.Paragraph(v.about))
		}
	}
	return page.Section{Title: "Main experiments", Blocks: append(blocks, g)}
}

// beside draws a response over the prior's.
func (all responses) beside(prior responses, shock, variable estimate.Label) (chart.Panel, bool) {
	key := [2]string{shock.Name, variable.Name}
	panel, ok := all.panel(shock, variable)
	before, known := prior.bands[key]
	if !ok || !known || panel.Note != "" {
		return panel, ok
	}
	x := chart.Sequence(1, len(before.Median))
	panel.Layers = append([]chart.Layer{
		chart.Band{Label: "Prior's " + intervalName(all.result), X: x, Low: before.Low, High: before.High, Colour: chart.Faint(chart.Orange, 0.2)},
		chart.Line{Label: "Prior median", X: x, Y: before.Median, Stroke: chart.Stroke{Colour: chart.Vermilion, Dashed: true}},
	}, panel.Layers...)
	low, high := reach(all.bands[key])
	priorLow, priorHigh := reach(before)
	if room := 3 * (high - low); priorLow < low-room || priorHigh > high+room {
		margin := room / 20
		panel.Y.Min, panel.Y.Max = max(min(low, priorLow)-margin, low-room), min(max(high, priorHigh)+margin, high+room)
	}
	return panel, true
}

// reach is the range of a band and zero.
func reach(b estimate.Band) (low, high float64) {
	for _, x := range slices.Concat(b.Low, b.High) {
		if exists(x) {
			low, high = math.Min(low, x), math.Max(high, x)
		}
	}
	return low, high
}
