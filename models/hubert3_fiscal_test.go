package models_test

import (
	"math"
	"slices"
	"testing"

	"dsgo/estimate"
	"dsgo/model/modfile"
)

// The yearly series have no measurement error, so the smoothed quarters must add up to the published accounts.
func TestHubert3FiscalAddsQuartersUpToThePublishedYears(t *testing.T) {
	p, err := estimate.Load(estimate.Input{Model: "hubert3-fiscal"})
	if err != nil {
		t.Fatal(err)
	}
	history, err := p.NewEvaluator().Smooth(p.Start())
	if err != nil {
		t.Fatal(err)
	}
	dates := p.Data.Dates()
	if first, last := dates[0].String(), dates[len(dates)-1].String(); first != "2000Q2" || last != "2025Q4" {
		t.Fatalf("the sample runs from %s to %s", first, last)
	}
	const start2020, gdp2020 = 79, 1473136 + 1364621 + 1477620 + 1515166
	for _, c := range []struct {
		variable   string
		mean, want float64
	}{{"bal", -1.7, 100 * (-329285.0 + 43345) / gdp2020}, {"benefits", 12.7, 100 * 820664.0 / gdp2020}} {
		got := c.mean
		for _, x := range history.Variables[p.Model.Variables.Index(c.variable)][start2020:][:4] {
			got += x / 4
		}
		if math.Abs(got-c.want) > 1e-5 {
			t.Errorf("%s is %v%% of GDP in 2020, want %v", c.variable, got, c.want)
		}
	}

	old := load(t, "hubert3", modfile.Options{}).file.Model
	for _, name := range old.Shocks.Names() {
		if !slices.Contains(p.Model.Shocks.Names(), name) {
			t.Errorf("the shock %s is gone", name)
		}
	}
}
