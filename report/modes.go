package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"dsgo/estimate"
	"dsgo/internal/render/page"
	"dsgo/internal/render/table"
	"dsgo/internal/render/view"
)

// modesSection sets the main modes side by side, with the parameters that tell them apart first.
func modesSection(r *estimate.Result, _ *view.Folder) page.Section {
	if len(r.Modes) < 2 {
		return page.Section{}
	}
	shown := mainModes(r)
	t := table.Table{Columns: []table.Column{{Heading: "Parameter", Kind: table.Names}}}
	for _, n := range shown {
		t.Columns = append(t.Columns, table.Column{Heading: fmt.Sprintf("Mode %d", n+1)})
	}
	addRow := func(name string, decimals int, value func(estimate.Mode) float64) {
		cells := []table.Cell{table.Text(name)}
		for _, n := range shown {
			cells = append(cells, table.Number(value(r.Modes[n]), decimals))
		}
		t.Rows = append(t.Rows, table.Row{Cells: cells})
	}
	if !math.IsNaN(r.Modes[0].Share) {
		addRow("Share of the draws, %", 1, func(m estimate.Mode) float64 { return 100 * m.Share })
	}
	height := "Log posterior"
	if r.MaximumLikelihood {
		height = "Log likelihood"
	}
	addRow(height, 2, func(m estimate.Mode) float64 { return m.LogPosterior })
	for _, j := range tellingParameters(r, shown) {
		addRow(r.Parameters[j].Name, view.Decimals(r.Parameters[j]), func(m estimate.Mode) float64 { return m.At[j] })
	}
	intro := fmt.Sprintf("The search found %d distinct modes, numbered from the highest. The parameters that differ most between them come first.",
		len(r.Modes))
	return page.Section{Title: "Modes", Blocks: []page.Block{page.Paragraph(intro), page.Table(t)}}
}

// mainModes picks the highest mode, then those with the most draws, then the next highest.
func mainModes(r *estimate.Result) []int {
	const most = 6
	order := make([]int, len(r.Modes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order[1:], func(a, b int) int { return cmp.Compare(r.Modes[b].Share, r.Modes[a].Share) })
	return slices.Sorted(slices.Values(order[:min(most, len(order))]))
}

// tellingParameters orders the parameters by how many standard errors their values at the modes span.
func tellingParameters(r *estimate.Result, modes []int) []int {
	order, spans := make([]int, len(r.Parameters)), make([]float64, len(r.Parameters))
	for j, p := range r.Parameters {
		scale := p.StandardError
		if !(scale > 0) {
			scale = p.SD
		}
		order[j] = j
		for _, n := range modes {
			spans[j] = max(spans[j], math.Abs(r.Modes[n].At[j]-p.Mode)/scale)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(spans[b], spans[a]) })
	return order
}
