// Package policy shows the result of policy experiments: on the terminal, as JSON and CSV, and as plots and a page.
package policy

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"dsgo/internal/render/table"
	"dsgo/internal/study/experiment"
)

// A View is a result, and how many of its periods the tables and plots for readers cover.
type View struct {
	*experiment.Result
	Show int
}

func (v View) several() bool { return len(v.Outcomes) > 1 }
func (v View) banded() bool  { return v.Outcomes[0].Draws > 0 }

// basis says what the numbers are.
func (v View) basis() string {
	switch {
	case v.AtMode:
		return " At the run's mode."
	case v.banded():
		fewest := slices.MinFunc(v.Outcomes, func(a, b experiment.Outcome) int { return a.Draws - b.Draws }).Draws
		return fmt.Sprintf(" Medians of %d posterior draws, and the shortest intervals that hold %g%% of them.", fewest, 100*experiment.Mass)
	}
	return ""
}

func (v View) aboutDeviations() string {
	return "Deviations from the baseline, in each variable's own units unless marked %." + v.basis()
}

func (v View) aboutMultipliers() string {
	words := "Sums of the effect over sums of its cause, from period 1 up to each period."
	if slices.ContainsFunc(v.Outcomes, func(o experiment.Outcome) bool {
		return slices.ContainsFunc(o.Multipliers, func(m experiment.Multiplier) bool { return m.Start > 1 })
	}) {
		words += " The impact is that of the first period in which the cause moves."
	}
	return words + v.basis()
}

// Text writes the summary for a terminal.
func (v View) Text(w io.Writer) error {
	var out strings.Builder
	for _, o := range v.Outcomes {
		words := strings.Join(o.Description, " ")
		if v.several() {
			words = o.Name + ": " + words
		}
		out.WriteString(table.Paragraph("", "  ", words))
	}
	out.WriteString("\n" + table.Paragraph("", "", v.aboutDeviations()) + "\n")
	if err := v.deviations().WriteText(&out); err != nil {
		return err
	}
	if t := v.multipliers(); len(t.Rows) > 0 {
		out.WriteString("\n" + table.Paragraph("", "", "Multipliers. "+v.aboutMultipliers()) + "\n")
		if err := t.WriteText(&out); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}
