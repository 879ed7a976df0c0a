package policy

import (
	"context"
	"fmt"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/render/bundle"
	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
	"dsgo/internal/version"
)

const mostPanels = 96 // the tables have the rest

// Write writes report.html and the folders plots and tables into dir.
func (v View) Write(ctx context.Context, dir string, format string, threads int) error {
	out, err := bundle.New(format, threads)
	if err != nil {
		return err
	}
	out.AddFile("tables/deviations.csv", v.DeviationsCSV)
	p := v.frontPage()
	add := func(stem, title, about string, panels []chart.Panel, numbers page.Table) {
		if len(panels) > mostPanels {
			about, panels = about+fmt.Sprintf(" Only the first %d of %d are plotted.", mostPanels, len(panels)), panels[:mostPanels]
		}
		figure := chart.Figure{Title: title + ": " + v.Model, Subtitle: about, Warning: v.caution(), Panels: panels}
		if !v.several() {
			figure.Subtitle = v.Outcomes[0].Description[0] + " " + about
		}
		if len(panels) <= 2 {
			figure.Size = chart.Medium
		}
		out.AddFigure(stem, figure)
		p.Sections = append(p.Sections, page.Section{Title: title,
			Blocks: []page.Block{page.Paragraph(about), page.Gallery{Plots: page.Plots(panels...), Size: figure.Size}, numbers}})
	}
	if panels := v.multiplierPanels(); panels != nil {
		add("multipliers", "Multipliers", v.aboutMultipliers(), panels, page.Table(v.multipliers()))
		out.AddFile("tables/multipliers.csv", v.multipliersCSV)
	}
	add("deviations", "Effects", v.aboutDeviations(), v.deviationPanels(), page.Table(v.deviations()))
	out.AddPage("report.html", p)
	return out.Write(ctx, dir)
}

// caution keeps a figure from travelling without the warnings about it.
func (v View) caution() string {
	for _, o := range v.Outcomes {
		if len(o.Warnings) > 0 {
			return strings.TrimSpace(fmt.Sprintf("%s In %s, %s.", v.Warning, text.Quote(o.Name), o.Warnings[0].Message))
		}
	}
	return v.Warning
}

func (v View) frontPage() page.Page {
	p := page.Page{Title: "Policy experiments: " + v.Model, Footer: "dsgo " + version.String(), Flag: v.Warning}
	p.Verdict = page.Verdict{Headline: "One scenario against the baseline", Text: "All changes are known from period 1."}
	if v.several() {
		p.Verdict.Headline = fmt.Sprintf("%d scenarios, each against its baseline", len(v.Outcomes))
	}
	if v.Warning != "" {
		p.Notes = append(p.Notes, page.Note{Warning: true, Message: v.Warning})
	}
	var facts page.Facts
	for _, o := range v.Outcomes {
		facts = append(facts, page.Fact{Name: o.Name,
			Value: fmt.Sprintf("%s Simulated over %d periods.", strings.Join(o.Description, " "), o.Periods)})
		for _, warning := range o.Warnings {
			p.Notes = append(p.Notes, page.Note{Warning: true, Message: o.Name + ": " + warning.Message + ".", Details: warning.Details})
		}
	}
	p.Sections = []page.Section{{Title: "Scenarios", Blocks: []page.Block{facts}}}
	return p
}
