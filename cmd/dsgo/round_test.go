package main

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dsgo/estimate"
)

// writeRunAtStart writes a run that has neither searched nor sampled, and so is at the model's starting values.
func writeRunAtStart(t *testing.T, model, run string) {
	t.Helper()
	p, err := estimate.Load(estimate.Input{Model: model})
	if err != nil {
		t.Fatal(err)
	}
	settings := estimate.Settings{SkipModeSearch: true, SkipSampling: true}
	folder, err := estimate.CreateFolder(t.Context(), run, p, settings, false)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := folder.Run(t.Context(), settings); errors.Join(err, folder.Close()) != nil {
		t.Fatal(err)
	}
}

// runOfAR leaves ar-run, at which y = y(-1)/2 + e and c = 0.6 y. The data end with 0.21, -0.86, 0.13, 1.05 and 0.74 in 2002Q4.
func runOfAR(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	model := fileText(t, writeSmallEstimation(t, "."))
	model = strings.Replace(model, "end;\nvarobs", "end;\n// dsgo: show annual \"<b>Sum</b>, % a year\" = sum(y, 4)\nvarobs", 1)
	writeRunAtStart(t, writeFile(t, ".", "ar.mod", model), "ar-run")

	contents := func() map[string]string {
		all := map[string]string{}
		_ = filepath.WalkDir("ar-run", func(path string, entry fs.DirEntry, _ error) error {
			content, _ := os.ReadFile(path) // a folder has none
			all[path] = string(content)
			return nil
		})
		return all
	}
	before := contents()
	t.Cleanup(func() {
		if len(before) < 5 || !maps.Equal(before, contents()) {
			t.Error("the run has changed")
		}
	})
}

func TestForecastShowsFormulasAndScenarios(t *testing.T) {
	runOfAR(t)
	file := writeFile(t, ".", "round.txt", `% the round
		show year "Mean; #1" = yearly(y) // a comment
		scenario Boom; condition y@2003Q2=1 by e
		scenario =Year
		  announce year@2003=0.5   # met by e
		  shock e`)
	got := dsgoJSON[struct {
		forecastReply
		Scenarios map[string]forecastReply
	}](t, "forecast", "ar-run", "--periods", "4", "--scenarios", file, "--show", "twice = 2 * annual", "--out", "both")
	wantPath(t, "the shipped formula", got.Variables["annual"]["median"][:2],
		[]float64{0.13 + 1.05 + 0.74 + 0.37, 1.05 + 0.74 + 0.37 + 0.185}, 1e-9)
	wantPath(t, "a formula of it", got.Variables["twice"]["median"][:1], []float64{2 * 2.29}, 1e-9)
	wantPath(t, "the difference", got.Scenarios["Boom"].Variables["y"]["difference"], []float64{0, 0.815, 0.4075, 0.20375}, 1e-9)
	wantPath(t, "the year", got.Scenarios["=Year"].Variables["year"]["low"][3:], []float64{0.5}, 1e-9)
	page := fileText(t, "both", "report.html")
	if i := strings.Index(page, "<h2>"); !strings.HasPrefix(page[i:], "<h2>1. Forecast by year") || strings.Contains(page, "<b>Sum") {
		t.Errorf("the page opens with %.40s, or has a title as markup", page[i:])
	}
	if years := fileText(t, "both", "tables", "forecast_years.csv"); !strings.Contains(years, "\n'=Year,year,2003,0.5,0.5,") {
		t.Errorf("the years are\n%s", years)
	}

	printed := dsgo(t, "forecast", "ar-run", "--periods", "3", "--condition", "y=1 by e", "--variable", "y").stdout
	printed = strings.Join(strings.Fields(printed), " ")
	for _, want := range []string{"2003Q1 2003Q2 2003Q3 y median 1.00 0.50 0.25", "baseline 0.37 0.18 0.09", "difference 0.63 0.3"} {
		if !strings.Contains(printed, want) {
			t.Errorf("no %q in %s", want, printed)
		}
	}

	for _, c := range []struct {
		code              int
		flag, value, want string
	}{
		{exitInput, "--show", "a = sum(yy, 4)", "the nearest names: y"},
		{exitInput, "--show", "a = y(-1)", "write lag(y)"},
		{exitInput, "--show", "a = total(y)", "the functions are"},
		{exitInput, "--show", "c = y", "the model has that name"},
		{exitInput, "--show", "a = e", "e is a shock"},
		{exitInput, "--show", "a = rho", "none of the model's variables"},
		{exitInput, "--show", "a = log(y)", "in 2001Q1, log(-0.37) has no finite value"},
		{exitInput, "--show", "a = cumsum(y, 1999Q4)", "1999Q4 lies outside"},
		{exitInput, "--show", "a = window(y, 2000Q1, 2001Q1)", "no value in any period of the forecast"},
		{exitInput, "--show", "sum(y, 4)", "write one NAME = FORMULA"},
		{exitInput, "--announce", "y@2002Q1=1 by e", "outside the forecast"},
		{exitInput, "--condition", "y=1 by ee", "the nearest names: e"},
		{exitInput, "--condition", "y=1 by unused within 1", "unused has no variance"},
		{exitUsage, "--condition", "y=1 by e,unused", "takes one shock"},
		{exitUsage, "--condition", "y=1 within -1", "above zero"},
		{exitInput, "--scenarios", writeFile(t, ".", "a.txt", "scenario A\rchange y=1"), "a.txt:2"},
		{exitInput, "--scenarios", writeFile(t, ".", "b.txt", "scenario A\nscenario A"), "an earlier scenario"},
		{exitInput, "--scenarios", writeFile(t, ".", "c.txt", "scenario A\ncondition yy=1"), `in the scenario "A"`},
		{exitInput, "--scenarios", writeFile(t, ".", "d.txt", "# none"), "holds no scenario"},
	} {
		wantFailure(t, dsgo(t, "forecast", "ar-run", c.flag, c.value), c.code, c.want)
	}
}

func TestReviseCommand(t *testing.T) {
	runOfAR(t)
	newer := writeFile(t, ".", "new.csv", "date,y\n2002Q4,0.94\n2003Q1,1.47\n")
	type reply struct {
		Dates     []string
		Variables map[string]struct {
			Old, New                 []float64
			Sources, News, Revisions fan
		}
	}
	got := dsgoJSON[reply](t, "revise", "ar-run", "--data", newer, "--periods", "2")
	y, annual := got.Variables["y"], got.Variables["annual"]
	wantPath(t, "y in "+got.Dates[0], []float64{y.Old[0], y.Revisions["y"][0], y.News["y"][0], y.Sources["y"][0], y.New[0]},
		[]float64{0.185, 0.05, 0.5, 0.55, 0.735}, 1e-9)
	wantPath(t, "the formula", []float64{annual.Revisions["y"][0], annual.News["y"][0]}, []float64{0.35, 1.5}, 1e-9)

	older := writeFile(t, ".", "old.csv", "date,y\n2002Q2,0.13\n2002Q3,1.05\n")
	y = dsgoJSON[reply](t, "revise", "ar-run", "--old", older, "--data", newer).Variables["y"]
	if math.Abs(y.Old[0]-1.05/8) > 1e-9 {
		t.Errorf("from an earlier vintage the old forecast is %v", y.Old)
	}
	if got := dsgo(t, "revise", "ar-run", "--data", "y.csv"); got.code != exitDone ||
		!strings.Contains(got.stderr, "no new or revised value") {
		t.Errorf("%+v", got)
	}
	wantFailure(t, dsgo(t, "revise", "ar-run"), exitUsage, "data")
	rebased := writeFile(t, ".", "rebased.recipe", "read \"y.csv\" as f\ny = f.y + 1\n")
	wantFailure(t, dsgo(t, "revise", "ar-run", "--data", rebased), exitInput, "revise its whole history")
}

func TestReportPrintsMultipliers(t *testing.T) {
	runOfAR(t)
	got := dsgo(t, "report", "ar-run", "--multiplier", "e: c/y", "--out", "multipliers")
	if !strings.Contains(strings.Join(strings.Fields(got.stdout), " "), "e c/y 1 0.60") {
		t.Errorf("%+v", got)
	}
}
