package report

import (
	"context"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/estimate"
)

func written(t *testing.T, r *estimate.Result, options Options) string {
	t.Helper()
	dir := t.TempDir()
	if err := Write(t.Context(), dir, r, options); err != nil {
		t.Fatal(err)
	}
	return dir
}

// contents maps each file's name, with slashes, to its content.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func records(t *testing.T, content string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(content)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestFilesOfEachFormatDoNotDependOnThreads(t *testing.T) {
	r := madeUp(17, 2, 3, 100)
	for _, format := range []string{"png", "svg", "pdf"} {
		files := contents(t, written(t, r, Options{Format: format, Threads: 1}))
		var want []string
		for _, stem := range []string{"irf_e0", "irf_e1", "posteriors-1", "posteriors-2", "smoothed_shocks", "traces-1", "traces-2"} {
			want = append(want, "plots/"+stem+"."+format)
		}
		want = append(want, "report.html", "results.xlsx", "tables/densities.csv", "tables/irf.csv", "tables/posterior.csv",
			"tables/posterior.tex",
			"tables/smoothed_shocks.csv", "tables/traces.csv")
		if got := slices.Sorted(maps.Keys(files)); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
		for name, content := range contents(t, written(t, r, Options{Format: format, Threads: 4})) {
			if content != files[name] {
				t.Errorf("%s depends on the number of threads", name)
			}
		}
	}
}

func TestDensitiesAreThoseOfThePriorAndTheDraws(t *testing.T) {
	rows := records(t, contents(t, written(t, madeUp(1, 1, 1, 10000), Options{}))["tables/densities.csv"])
	if len(rows) < 100 {
		t.Fatalf("only %d rows", len(rows))
	}
	prior, posterior := distuv.Normal{Mu: 0.5, Sigma: 0.2}, distuv.Normal{Mu: trueMean, Sigma: trueSD}
	for _, row := range rows[1:] {
		var x [3]float64
		for i := range x {
			x[i], _ = strconv.ParseFloat(row[1+i], 64)
		}
		if math.Abs(x[1]-prior.Prob(x[0])) > 1e-12 || math.Abs(x[2]-posterior.Prob(x[0])) > 0.04*posterior.Prob(trueMean) {
			t.Errorf("row %q, want densities %g and %g", row, prior.Prob(x[0]), posterior.Prob(x[0]))
		}
	}
}

func TestTracesSpanEachChain(t *testing.T) {
	r := madeUp(1, 1, 1, 1000)
	rows := records(t, contents(t, written(t, r, Options{Format: "svg"}))["tables/traces.csv"])
	exact := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	want := []string{"4", "10000", exact(r.Chains[3].LogPosterior[999]), strconv.FormatFloat(r.Chains[3].Draws[999][0], 'g', 7, 64), "true"}
	if last := rows[len(rows)-1]; len(rows) != 1+tracePoints || !slices.Equal(last, want) {
		t.Errorf("%d rows end in %q, want %q", len(rows), last, want)
	}
}

func TestEveryOutputFlagsAnUnconvergedRun(t *testing.T) {
	for _, r := range []*estimate.Result{madeUp(2, 2, 2, 50), unfinished(madeUp(2, 2, 2, 50))} {
		files := contents(t, written(t, r, Options{Format: "svg"}))
		var terminal strings.Builder
		if err := Table(&terminal, r); err != nil {
			t.Fatal(err)
		}
		files["terminal"] = terminal.String()
		for name, content := range files {
			flag := "Not converged"
			if strings.HasSuffix(name, ".xlsx") {
				content = strings.Join(slices.Concat(sheetRows(t, content, "Estimates")...), "|")
			}
			if strings.HasSuffix(name, ".csv") {
				flag = ",false\n"
			}
			if flagged := strings.Contains(content, flag); flagged == r.Converged {
				t.Errorf("%s: flagged is %t for a run whose convergence is %t", name, flagged, r.Converged)
			}
		}
	}
}

func TestRoundingErrorIsNotDrawnAsAResponse(t *testing.T) {
	r := madeUp(1, 1, 3, 50)
	for _, path := range [][]float64{r.Responses[1].Median, r.Responses[1].Low, r.Responses[1].High} {
		for i := range path {
			path[i] *= 1e-7 // small, but real
		}
	}
	plot := contents(t, written(t, r, Options{Format: "svg"}))["plots/irf_e0.svg"]
	if strings.Count(plot, "no response") != 1 || !strings.Contains(plot, "e−7<") || strings.Contains(plot, "e−15") {
		t.Errorf("want one flat response and one on a scale of 1e-7 in %s", plot)
	}
}

const markup = `</title></script><img src=x onerror=alert(1)>"'&\input{x}%`

// hostile is a result whose names try to be markup, formulas and paths.
func hostile() *estimate.Result {
	r := madeUp(2, 3, 2, 50)
	r.Setup.Model, r.Setup.Data = markup, markup
	r.Notes = []estimate.Note{{Message: markup, Details: []string{markup + "\x1b[2J"}}}
	r.Parameters[0].Label = estimate.Label{Name: "=1+1", LongName: "@SUM(A1)\x00\xff" + markup}
	r.Parameters[1].Label = estimate.Label{Name: markup + "\x1b[2J", LongName: strings.Repeat("long", 500)}
	for i, name := range []string{"../../escape", "e", "E"} {
		shock := estimate.Label{Name: name, LongName: markup + " ž𝜃价"}
		r.Setup.Shocks[i], r.SmoothedShocks[i].Shock, r.Responses[2*i].Shock, r.Responses[2*i+1].Shock = shock, shock, shock, shock
	}
	return r
}

func TestNamesStayText(t *testing.T) {
	for _, format := range []string{"png", "svg", "pdf"} {
		responses := map[string]bool{}
		for name, content := range contents(t, written(t, hostile(), Options{Format: format})) {
			if strings.HasPrefix(name, "plots/irf_") {
				responses[strings.ToLower(name)] = true
			}
			switch filepath.Ext(name) {
			case ".png":
				if _, err := png.Decode(strings.NewReader(content)); err != nil {
					t.Errorf("%s: %v", name, err)
				}
			case ".svg":
				for decoder := xml.NewDecoder(strings.NewReader(content)); ; {
					token, err := decoder.Token()
					if start, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "path", "text"}, start.Name.Local) ||
						err != nil && err != io.EOF {
						t.Errorf("%s: %v, %v", name, token, err)
					}
					if err != nil {
						break
					}
				}
			case ".csv":
				cells := slices.Concat(records(t, content)...)
				if slices.Contains(cells, "parameter") && !slices.Contains(cells, "'=1+1") ||
					slices.ContainsFunc(cells, func(s string) bool { return strings.IndexAny(s, "=@") == 0 }) {
					t.Errorf("%s: a formula in %q", name, cells)
				}
			case ".tex":
				if !strings.Contains(content, `\&\textbackslash{}input\{x\}\%`) || strings.Contains(content, `\input`) {
					t.Errorf("%s: %s", name, content)
				}
			case ".html":
				if strings.Contains(content, "<img") {
					t.Errorf("%s holds a user's markup", name)
				}
			}
		}
		if len(responses) != 3 {
			t.Errorf("want three files that differ in more than letter case, got %v", responses)
		}
	}
	var terminal strings.Builder
	if err := Table(&terminal, hostile()); err != nil || strings.Contains(terminal.String(), "\x1b") {
		t.Errorf("%q, %v", terminal.String(), err)
	}
}

func TestRunsWithoutChains(t *testing.T) {
	for _, likelihood := range []bool{false, true} {
		r := madeUp(2, 1, 1, 10)
		r.Chains, r.Converged, r.MaximumLikelihood = nil, false, likelihood
		r.LogMarginalDensity.Harmonic, r.Parameters[1].StandardError = math.NaN(), math.NaN()
		for i := range r.Parameters {
			p := &r.Parameters[i]
			for _, x := range []*float64{&p.Mean, &p.Median, &p.SD, &p.Low, &p.High, &p.RHat, &p.BulkESS, &p.TailESS} {
				*x = math.NaN()
			}
			if likelihood {
				p.Prior = nil
			}
		}
		files := contents(t, written(t, r, Options{Format: "svg"}))
		for name, content := range files {
			for _, word := range []string{"NaN", "Not converged", "90% interval", "Traces"} {
				if strings.Contains(content, word) && name != "results.xlsx" {
					t.Errorf("%s holds %q", name, word)
				}
			}
		}
		if want := map[bool]string{false: "posterior mode only",
			true: "maximum likelihood"}[likelihood]; !strings.Contains(files["report.html"], want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}

func TestPageStaysUnderFourMegabytes(t *testing.T) {
	for _, c := range []struct {
		shocks, variables int
		whole             bool
	}{{19, 67, true}, {30, 200, false}} {
		r := madeUp(45, c.shocks, c.variables, 300)
		page := contents(t, written(t, r, Options{Format: "svg", Shocks: []string{"e1"}, Variables: []string{"v66"}}))["report.html"]
		if len(page) > 4e6 {
			t.Errorf("%d bytes for %+v", len(page), c)
		}
		if whole := strings.Count(page, " after Shock number ") >= len(r.Responses); whole != c.whole ||
			strings.Contains(page, "To stay small") == whole {
			t.Errorf("%+v: the page holds every response: %t; it must say so if not", c, whole)
		}
		if !strings.Contains(page, "v66 after Shock number 1 ") {
			t.Errorf("%+v: the chosen response is missing", c)
		}
	}
}

func TestBadOptionsWriteNothing(t *testing.T) {
	for want, options := range map[string]Options{
		"choose png, svg or pdf":               {Format: "gif"},
		`no shock "E1"; the nearest names: e1`: {Shocks: []string{"E1"}},
		`no variable "inflation"`:              {Variables: []string{"inflation"}},
	} {
		dir := t.TempDir()
		if err := Write(t.Context(), dir, madeUp(1, 2, 2, 10), options); err == nil || !strings.Contains(err.Error(), want) ||
			len(contents(t, dir)) > 0 {
			t.Errorf("got %v, want %q and no files", err, want)
		}
	}
}

func TestCancellingKeepsTheEarlierReport(t *testing.T) {
	dir := written(t, madeUp(1, 1, 1, 10), Options{})
	before := contents(t, dir)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, dir, madeUp(2, 2, 2, 10), Options{}); !errors.Is(err, context.Canceled) || !maps.Equal(contents(t, dir), before) {
		t.Errorf("got %v, or the files changed", err)
	}
}

func TestTheTableShowsTheSizeThatTheVerdictQuotes(t *testing.T) {
	for _, sizes := range [][2]float64{{900, 456.9}, {456.9, 900}} {
		r := madeUp(2, 1, 1, 500)
		r.Parameters[1].BulkESS, r.Parameters[1].TailESS = sizes[0], sizes[1]
		var terminal strings.Builder
		err := Table(&terminal, r)
		if got := terminal.String(); err != nil || !strings.Contains(got, "1.002   456\n") || !strings.Contains(got, " is 456.") {
			t.Errorf("%v\n%s", err, got)
		}
	}
}
