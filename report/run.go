package report

import (
	"fmt"
	"strconv"
	"strings"

	"dsgo/estimate"
	"dsgo/internal/render/page"
	"dsgo/internal/render/table"
	"dsgo/internal/render/view"
)

// runSection says what was estimated, on what and how.
func runSection(r *estimate.Result, _ *view.Folder) page.Section {
	var observed []string
	for _, l := range r.Setup.Observables {
		observed = append(observed, view.FullName(l))
	}
	facts := page.Facts{
		{Name: "Model", Value: fmt.Sprintf("%s, with %s and %s", r.Setup.Model, view.Count(len(r.Setup.Variables), "variable"), view.Count(len(r.Setup.Shocks), "shock"))},
		{Name: "Data", Value: r.Setup.Data + ", " + view.Sample(r)},
		{Name: "Observed", Value: strings.Join(observed, "; ")},
	}
	if view.Sampled(r) {
		var accepted []string
		for _, chain := range r.Chains {
			accepted = append(accepted, fmt.Sprintf("%.0f%%", 100*chain.Acceptance))
		}
		draws := fmt.Sprintf("%s of %s after warm-up", view.Count(len(r.Chains), "chain"), view.Count(r.Sampling.Steps, "draw"))
		if r.Sampling.Thin > 1 {
			draws += fmt.Sprintf(", of which 1 in %d is kept", r.Sampling.Thin)
		}
		facts = append(facts, page.Facts{
			{Name: "Sampler", Value: r.Sampling.Method},
			{Name: "Draws", Value: draws},
			{Name: "Proposals accepted", Value: strings.Join(accepted, ", ")},
			{Name: "Seed", Value: strconv.FormatUint(r.Sampling.Seed, 10)},
		}...)
	}
	if r.Point == "" {
		facts = append(facts, page.Fact{Name: "Evaluations", Value: view.Grouped(r.Evaluations)})
	}
	for _, rejection := range r.Rejections {
		facts = append(facts, page.Fact{Name: "Rejected", Value: view.Grouped(rejection.Count) + ": " + rejection.Cause})
	}
	s := page.Section{Title: "About this run", Blocks: []page.Block{facts}}
	if len(r.Modes) > 1 {
		s.Blocks = append(s.Blocks, page.Paragraph(fmt.Sprintf("The search found %d distinct modes, highest first.", len(r.Modes))), page.Table(modes(r)))
	}
	return s
}

// modes sets the highest modes side by side.
func modes(r *estimate.Result) table.Table {
	const most = 6
	t := table.Table{Columns: []table.Column{{Heading: "Parameter", Kind: table.Names}}, Rows: []table.Row{{Cells: []table.Cell{table.Text("Log posterior")}}}}
	if r.MaximumLikelihood {
		t.Rows[0].Cells[0] = table.Text("Log likelihood")
	}
	for _, p := range r.Parameters {
		t.Rows = append(t.Rows, table.Row{Cells: []table.Cell{table.Text(p.Name)}})
	}
	for n, mode := range r.Modes[:min(len(r.Modes), most)] {
		t.Columns = append(t.Columns, table.Column{Heading: fmt.Sprintf("Mode %d", n+1)})
		t.Rows[0].Cells = append(t.Rows[0].Cells, table.Number(mode.LogPosterior, 2))
		for j, p := range r.Parameters {
			t.Rows[j+1].Cells = append(t.Rows[j+1].Cells, table.Number(mode.At[j], view.Decimals(p)))
		}
	}
	return t
}
