package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"

	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
	"dsgo/internal/render/table"
	"dsgo/internal/study/recovery"
)

// WriteRecovery is [Write] for a recovery study. It serves dsgo's own commands; the study's type is internal and may change.
func WriteRecovery(ctx context.Context, dir string, r *recovery.Result, threads int) error {
	threads = cmp.Or(threads, runtime.GOMAXPROCS(0))
	out := &folder{format: chart.PNG}
	p := page.Page{
		Title:    "Parameter recovery in " + r.Model,
		Subtitle: studyDesign(r), Verdict: studyVerdict(r), Notes: studyNotes(r),
		Footer: "Written by dsgo " + r.Version,
	}
	if !r.Reliable() {
		p.Flag, out.warning = "Unreliable", "Many estimations failed or did not converge: do not rely on these results."
	}
	for _, section := range []func(*recovery.Result, *folder) page.Section{
		accuracySection, truthSection, coverageSection, ranksSection, shrinkingSection, troublesSection,
	} {
		p.Sections = append(p.Sections, section(r, out))
	}
	out.addFile("report.html", func(w io.Writer) error { return p.Write(ctx, w, threads) })
	return out.write(ctx, dir, threads)
}

// RecoveryTable is [Table] for a recovery study. It serves dsgo's own commands, as [WriteRecovery] does.
func RecoveryTable(w io.Writer, r *recovery.Result) error {
	var out strings.Builder
	out.WriteString(table.Paragraph("", "", studyDesign(r)) + "\n")
	if err := shownScores(r).WriteText(&out); err != nil {
		return err
	}
	out.WriteByte('\n')
	for _, note := range studyNotes(r) {
		kind := "Note: "
		if note.Warning {
			kind = "Warning: "
		}
		out.WriteString(table.Paragraph(kind, "  ", note.Message))
		for _, detail := range note.Details {
			out.WriteString(table.Paragraph("  ", "  ", detail))
		}
		out.WriteByte('\n')
	}
	v := studyVerdict(r)
	_, err := fmt.Fprint(w, out.String(), table.Paragraph("", "", v.Headline+" "+v.Text))
	return err
}
