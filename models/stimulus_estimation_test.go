package models_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/files/disk"
	"dsgo/internal/testenv"
	"dsgo/models"
)

// usRecipe puts the shipped recipe and its data in a folder, as its comment asks.
func usRecipe(t *testing.T) string {
	t.Helper()
	recipe, err := models.ReadFile("drautzburg-uhlig/observables.recipe")
	if err != nil {
		t.Fatal(err)
	}
	series, err := disk.Read(testenv.Shared(t, "data/us/us_quarterly.csv"))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, content := range map[string][]byte{"observables.recipe": recipe, "us_quarterly.csv": series} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "observables.recipe")
}

// between gives a series from 1966Q1 to 2004Q4, which all the US files cover.
func between(t *testing.T, path, name string) []float64 {
	t.Helper()
	table, err := data.Open(path, data.Options{})
	if err != nil {
		t.Fatal(err)
	}
	column, err := table.Column(name)
	if err != nil {
		t.Fatal(err)
	}
	first := slices.IndexFunc(table.Dates(), func(d data.Date) bool { return d.String() == "1966Q1" })
	return column[first : first+156]
}

func TestStimulusRecipeIsCloseToSmetsAndWoutersData(t *testing.T) {
	recipe, theirs := usRecipe(t), testenv.Shared(t, "data/us/usmodel_data.csv")
	for name, theirName := range map[string]string{
		"dy_obs": "dy", "dc_obs": "dc", "dx_obs": "dinve", "dw_obs": "dw", "pi_obs": "pinfobs", "R_obs": "robs", "n_obs": "labobs",
	} {
		got, want := between(t, recipe, name), between(t, theirs, theirName)
		correlation, spread := stat.Correlation(got, want, nil), stat.StdDev(got, nil)/stat.StdDev(want, nil)
		if !(correlation > 0.7 && math.Abs(spread-1) < 0.25) {
			t.Errorf("%s has the correlation %.2f with %s, and %.2f times its spread", name, correlation, theirName, spread)
		}
	}
}

// Table 12 regresses unemployment on hours that are defined as Smets and Wouters's, over a longer sample.
func TestStimulusUnemploymentRegression(t *testing.T) {
	s := loadStimulus(t)
	hours := between(t, testenv.Shared(t, "data/us/usmodel_data.csv"), "labobs")
	constant, slope := stat.LinearRegression(hours, between(t, testenv.Shared(t, "data/us/us_quarterly.csv"), "UNRATE"), nil, false)
	s.near("the constant", s.value["UR_mean"], constant, 0.09)
	s.near("the slope", s.value["UR_slope"], slope, 0.03)
}

func TestStimulusEstimatesOnUSData(t *testing.T) {
	p, err := estimate.Load(estimate.Input{Model: "drautzburg-uhlig", Data: usRecipe(t)})
	if err != nil || len(p.Notes) > 0 {
		t.Fatal(err, p.Notes)
	}
	const dynareLikelihood, dynarePrior = -1302.861412726027, -31.455262319628343
	evaluator := p.NewEvaluator()
	likelihood, err := evaluator.LogLikelihood(p.Start())
	if prior := evaluator.LogPrior(p.Start()); err != nil || math.Abs(likelihood-dynareLikelihood) > 1e-6 ||
		math.Abs(prior-dynarePrior) > 1e-6 {
		t.Fatalf("at the file's values the log likelihood is %.10g and the log prior %.10g: %v", likelihood, prior, err)
	}
	result, err := estimate.Run(t.Context(), p, estimate.Settings{Starts: 1, SkipSampling: true})
	if err != nil {
		t.Fatal(err)
	}
	if gain := result.Modes[0].LogPosterior - (dynareLikelihood + dynarePrior); !(gain > 0) {
		t.Errorf("the search gains %g on the file's values", gain)
	}
	// Two estimates need no model: the trend is mean growth, and the spread is an autoregression that is observed.
	growth, _ := p.Data.Column("dy_obs")
	spread, _ := p.Data.Column("spread_obs")
	last, now := spread[:len(spread)-1], spread[1:]
	innovation := stat.StdDev(now, nil) * math.Sqrt(1-math.Pow(stat.Correlation(last, now, nil), 2))
	for name, want := range map[string]float64{"mu_net": stat.Mean(growth, nil), "stderr_e_k": innovation} {
		got := result.Parameters[slices.IndexFunc(result.Parameters, func(q estimate.Parameter) bool { return q.Name == name })].Mode
		if !(math.Abs(got/want-1) < 0.1) {
			t.Errorf("the mode of %s is %g, want about %g", name, got, want)
		}
	}
}
