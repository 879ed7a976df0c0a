// Package sensitivityview shows what a posterior rests on.
package sensitivityview

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"dsgo/internal/infer"
	"dsgo/internal/render/bundle"
	"dsgo/internal/render/page"
	"dsgo/internal/render/table"
	"dsgo/internal/render/view"
	"dsgo/internal/study/sensitivity"
)

// A Study is a result to show.
type Study struct{ *sensitivity.Result }

const unconverged = "Not converged: do not rely on these results."

// Write writes the page, the plots and the tables into a folder.
func (s Study) Write(ctx context.Context, dir, format string, threads int) error {
	b, err := bundle.New(format, threads)
	if err != nil {
		return err
	}
	p := page.Page{Title: "Sensitivity of " + s.Setup.Model, Subtitle: "What the estimates rest on: the priors, each series and each period.",
		Verdict: page.Verdict{Headline: s.headline(), Text: s.sentence() + s.priorLed()}, Footer: "Written by dsgo"}
	if !s.Converged() {
		p.Flag, b.Warning = "Not converged", unconverged
		p.Verdict.Tone, p.Verdict.Headline = page.Bad, unconverged
	}
	for _, n := range s.Notes() {
		p.Notes = append(p.Notes, page.Note{Warning: n.Warning, Message: n.Message, Details: n.Details})
	}
	p.Sections = []page.Section{s.overview(b), {Title: "What moves each estimate most", Blocks: []page.Block{page.Table(s.quantities())}},
		s.intervals(b), s.periods(), {Title: "How each case was computed", Blocks: []page.Block{page.Table(s.methods())}}}
	b.AddFile("tables/cases.csv", s.writeCases)
	b.AddFile("tables/periods.csv", s.writePeriods)
	b.AddFile("summary.json", s.WriteJSON)
	b.AddPage("report.html", p)
	return b.Write(ctx, dir)
}

// WriteText writes the findings for a terminal.
func (s Study) WriteText(w io.Writer) error {
	for _, t := range []table.Table{s.methods(), s.quantities()} {
		if err := t.WriteText(w); err != nil {
			return err
		}
		fmt.Fprintln(w) // a failure shows in the next write
	}
	_, err := io.WriteString(w, table.Paragraph("", "", s.headline()+" "+s.sentence()+s.priorLed()))
	return err
}

// Notes names what could not be computed, or did not converge.
func (s Study) Notes() (notes []infer.Note) {
	if !s.RunConverged {
		notes = append(notes, infer.Note{Warning: true, Message: "The run has not converged, so its own posterior is in doubt.",
			Details: []string{"'dsgo resume' with more --draws carries it on"}})
	}
	for _, c := range s.Cases {
		if c.Method == sensitivity.Failed {
			notes = append(notes, infer.Note{Warning: true, Message: "The case " + c.Key + " cannot be computed.",
				Details: infer.Map(strings.Split(c.Failure, "\n"), strings.TrimSpace)})
		} else if !c.Converged {
			notes = append(notes, infer.Note{Warning: true, Message: "The particles of the case " + c.Key + " have not converged.",
				Details: []string{"estimate that case by itself, with --skip or with other priors"}})
		}
	}
	return notes
}

func (s Study) headline() string {
	fragile, failed := len(s.Fragile()), 0
	for _, c := range s.Cases {
		if c.Method == sensitivity.Failed {
			failed++
		}
	}
	verb, scope := "are", ""
	if fragile == 1 {
		verb = "is"
	}
	if failed > 0 {
		scope = fmt.Sprintf(", in the %d of %d cases that could be computed", len(s.Cases)-failed, len(s.Cases))
	}
	return fmt.Sprintf("%d of %s %s fragile%s.", fragile, view.Count(len(s.Quantities), "estimate"), verb, scope)
}

func (s Study) names(quantities []int) []string {
	return append([]string{}, infer.Map(quantities, func(j int) string { return s.Quantities[j].Name })...)
}

func (s Study) priorLed() (words string) {
	if names := s.names(s.PriorLed()); len(names) > 0 {
		words = " These owe more to the priors than to the data, as their intervals are about the priors' own or grow by over 30% " +
			"under wider ones: " + strings.Join(names, ", ") + "."
	}
	uniform := slices.DeleteFunc(infer.UpTo(len(s.Quantities)), func(j int) bool { return !s.Quantities[j].Uniform })
	if len(uniform) > 0 {
		words += " Uniform priors are not widened, so no case tests the bounds of " + strings.Join(s.names(uniform), ", ") + "."
	}
	return words
}

// sentence names each fragile quantity under the case that moves it most.
func (s Study) sentence() string {
	limit := fmt.Sprintf("by more than %d of the run's standard deviations", sensitivity.FragileShift)
	var cases []string
	moved := map[string][]string{}
	for _, j := range s.Fragile() {
		c, _ := s.Worst(j)
		how := c.Label
		if moved[how] == nil {
			cases = append(cases, how)
		}
		moved[how] = append(moved[how], s.Quantities[j].Name)
	}
	if cases == nil {
		return "No case moves a median " + limit + "."
	}
	clauses := infer.Map(cases, func(how string) string { return strings.Join(moved[how], ", ") + " (" + how + ")" })
	return "These medians move " + limit + ": " + strings.Join(clauses, "; ") + "."
}
