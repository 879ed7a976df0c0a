package report

import (
	"slices"
	"strconv"

	"dsgo/estimate"
	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
	"dsgo/internal/render/table"
	"dsgo/internal/render/view"
)

func multipliersSection(r *estimate.Result, out *view.Folder) page.Section {
	if len(r.Multipliers) == 0 {
		return page.Section{}
	}
	out.AddTable("multipliers", r, view.BandHeader("shock", "ratio", "discount", "period"), func(w view.Rows) {
		for _, m := range r.Multipliers {
			w.BandRows(m.Band, m.Shock.Name, m.Ratio, m.Discount)
		}
	})
	about := "The discounted sum of one response up to each period, over that of another. The discount factor for one period is " +
		r.Multipliers[0].Discount + "." + view.BandBasis(r)
	figure := chart.Figure{Title: "Present-value multipliers", Subtitle: about, Size: chart.Medium}
	t := table.Table{Columns: slices.Concat([]table.Column{{Heading: "Shock", Kind: table.Names}, {Heading: "Ratio", Kind: table.Words},
		{Heading: "Period"}}, view.BandColumns(r))}
	for _, m := range r.Multipliers {
		panel := chart.Panel{Title: m.Ratio, Subtitle: "after " + view.FullName(m.Shock), X: view.ResponseAxis,
			Y: chart.Axis{Label: "Multiplier"}}
		view.DrawBand(&panel, r, chart.Sequence(1, len(m.Median)), m.Band, 0, "zero throughout")
		figure.Panels = append(figure.Panels, panel)
		for i := range m.Median {
			if slices.Contains([]int{1, 4, 8, 20, len(m.Median)}, i+1) {
				t.Rows = append(t.Rows, table.Row{Cells: append([]table.Cell{table.Text(m.Shock.Name), table.Text(m.Ratio),
					table.Text(strconv.Itoa(i + 1))},
					view.BandCells(r, m.Median[i], m.Low[i], m.High[i], 2)...)})
			}
		}
	}
	out.AddFigure("multipliers", view.WideIfAlone(figure))
	return page.Section{Title: figure.Title,
		Blocks: []page.Block{page.Paragraph(about), page.Gallery{Plots: page.Plots(figure.Panels...), Size: chart.Medium}, page.Table(t)}}
}
