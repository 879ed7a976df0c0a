package page

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dsgo/internal/render/chart"
	"dsgo/internal/render/table"
)

func written(t *testing.T, p Page) string {
	t.Helper()
	var out strings.Builder
	if err := p.Write(t.Context(), &out, 2); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEveryFieldStaysText(t *testing.T) {
	const s = `'"><img src=x>%s`
	panel := chart.Panel{Title: s, Subtitle: s, Note: s, Tips: []chart.Tip{{Text: s}}, X: chart.Axis{Label: s},
		Layers: []chart.Layer{chart.Rule{Label: s}}}
	got := written(t, Page{
		Title: s, Subtitle: s, Footer: s, Flag: s, Verdict: Verdict{Headline: s, Text: s},
		Answers:  []Answer{{Question: s, Verdict: Verdict{Headline: s, Text: s}, Picture: panel, More: s}},
		Findings: []Finding{{Headline: s, Evidence: s, Next: s}},
		Notes:    []Note{{Kind: s, Message: s, Details: []string{s}}},
		Sections: []Section{{Title: s, Guide: s, Blocks: []Block{
			Paragraph(s), Facts{{Name: s, Value: s}},
			Table{Columns: []table.Column{{Heading: s}}, Rows: []table.Row{{Cells: []table.Cell{table.Text(s)}}}, Note: s},
			Gallery{Plots: []Plot{{panel, []string{s}}}, Pickers: []Picker{{Label: s, Choices: []Choice{{s, s}, {s, ""}}}}},
		}}},
	})
	if strings.Contains(got, "<img") || strings.Contains(got, `["'`) || strings.Count(got, "&lt;img") < 20 {
		t.Error(got)
	}
}

func TestThePolicyAllowsThePagesScript(t *testing.T) {
	got := written(t, Page{})
	sum := sha256.Sum256([]byte(regexp.MustCompile(`(?s)<script>(.*)</script>`).FindStringSubmatch(got)[1]))
	if !strings.Contains(got, "script-src 'sha256-"+base64.StdEncoding.EncodeToString(sum[:])) {
		t.Error(got)
	}
}

func TestAGalleryOpensWithItsPickersChoiceAndEmptySectionsGo(t *testing.T) {
	g := Gallery{Pickers: []Picker{{Choices: []Choice{{"All", ""}, {"Odd", "odd"}}, Start: 1}}}
	var want []string
	for i := range 300 { // more than one batch
		plot := Plot{Panel: chart.Panel{Title: strings.Repeat("x", 1+i%7)}}
		if i%2 == 1 {
			plot.Tags, want = []string{"odd"}, append(want, plot.Title)
		}
		g.Plots = append(g.Plots, plot)
	}
	p := Page{Sections: []Section{{Title: "Nothing"}, {Title: "Plots", Blocks: []Block{g}}}}
	got := written(t, p)
	var shown []string
	for _, match := range regexp.MustCompile(`<figure data-tags="\d*" >.*?aria-label="(x+)"`).FindAllStringSubmatch(got, -1) {
		shown = append(shown, match[1])
	}
	if !slices.Equal(shown, want) || strings.Contains(got, "Nothing") || !strings.Contains(got, "1. Plots") {
		t.Errorf("shown: %q", shown)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := p.Write(ctx, io.Discard, 1); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
