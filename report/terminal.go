package report

import (
	"fmt"
	"io"
	"strings"

	"dsgo/estimate"
	"dsgo/internal/table"
)

// Table writes the estimates for a terminal, followed by the notes and the verdict, which so stay on the screen.
func Table(w io.Writer, result *estimate.Result) error {
	t := forReaders(result, estimates(result), "parameter", "prior_mean", "mode", "standard_error", "mean", "sd", "hpd_low", "hpd_high", "rhat", "ess_bulk")
	if last := &t.Columns[len(t.Columns)-1]; last.Key == "ess_bulk" {
		last.Heading = "ESS" // to stay within 80 columns
	}
	if err := t.WriteText(w); err != nil {
		return err
	}
	var out strings.Builder
	out.WriteByte('\n')
	for _, fact := range fit(result) {
		fmt.Fprintf(&out, "%s: %s\n", fact.Name, fact.Value)
	}
	out.WriteByte('\n')
	for _, note := range result.Notes {
		kind := "Note: "
		if note.Warning {
			kind = "Warning: "
		}
		out.WriteString(table.Paragraph(kind, "  ", sentence(note.Message)))
		for _, detail := range note.Details {
			out.WriteString(table.Paragraph("  ", "  ", detail))
		}
		out.WriteByte('\n')
	}
	v := verdict(result)
	out.WriteString(table.Paragraph("", "", v.Headline+" "+v.Text))
	_, err := io.WriteString(w, out.String())
	return err
}
