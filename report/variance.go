package report

import (
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"dsgo/estimate"
	"dsgo/internal/files/text"
	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
)

// A breakdown is the mean shares of one variable's variance, in percent.
type breakdown struct {
	variable estimate.Label
	shares   []estimate.Contribution
}

func varianceSection(r *estimate.Result, out *folder) page.Section {
	if len(r.VarianceShares) == 0 {
		return page.Section{}
	}
	var horizons []string
	for _, h := range r.Horizons {
		horizons = append(horizons, strconv.Itoa(h))
	}
	out.addTable("variance_decomposition", r, bandHeader("variable", "shock", "horizon", "mean"), func(w rows) {
		for _, s := range r.VarianceShares {
			for h, horizon := range append(slices.Clip(horizons), "Inf") {
				w.Text(s.Variable.Name, s.Shock.Name, horizon)
				w.fromDraws(s.Mean[h])
				w.band(s.Band, h)
				w.end()
			}
		}
	})
	var all []breakdown
	for _, s := range r.VarianceShares {
		if len(all) == 0 || all[len(all)-1].variable != s.Variable {
			all = append(all, breakdown{variable: s.Variable})
		}
		last := &all[len(all)-1]
		last.shares = append(last.shares, estimate.Contribution{Shock: s.Shock, Path: floats.ScaleTo(make([]float64, len(s.Mean)), 100, s.Mean)})
	}
	about := "Each shock's share in the variance of the error of a forecast so many periods ahead; ∞ is the whole variance. Measurement error is left out."
	if sampled(r) {
		about += " The shares are posterior means; tables/variance_decomposition.csv has their bands."
	}
	axis := chart.Axis{Label: "Horizon (1 = impact)", Names: append(slices.Clip(horizons), "∞")}
	all, _ = chosenFirst(r, out, all, func(b breakdown) estimate.Label { return b.variable })
	var panels []chart.Panel
	var variables []estimate.Label
	for _, b := range all {
		panel := chart.Panel{X: axis, Y: chart.Axis{Label: "Percent", Max: 100}, Layers: []chart.Layer{chart.Bars{Series: stack(byGroup(r.ShockGroups, b.shares))}}}
		if !slices.ContainsFunc(b.shares[0].Path, exists) {
			panel.Note = "no variance"
		}
		if slices.Contains(out.chosen.featured, b.variable) {
			out.addFigure("variance_decomposition_"+text.FileName(b.variable.Name),
				chart.Figure{Title: "Variance decomposition of " + fullName(b.variable), Subtitle: about, Size: chart.Wide, Panels: []chart.Panel{panel}})
		}
		panel.Title, panel.Subtitle = titled(b.variable).Title, titled(b.variable).Subtitle
		panels, variables = append(panels, panel), append(variables, b.variable)
	}
	const legend = 1500
	panels = withinBudget(panels, varianceBudget, bytesPerPlot+legend+bytesPerBar*(mostStacked+1)*len(axis.Names))
	g := namedGallery("Variable", variables[:len(panels)], panels, 1, chart.Wide)
	g.OwnLegends = true
	return page.Section{Title: "Variance decomposition", Blocks: []page.Block{page.Paragraph(about + leftOut(len(panels), len(all), "variables", "variance_decomposition")), g}}
}
