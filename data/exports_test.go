package data

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"dsgo/internal/testenv"
	"dsgo/models"
)

func shared(t *testing.T, name string) string {
	content, err := os.ReadFile(testenv.Shared(t, name))
	must(t, err)
	return string(content)
}

// The values were read from the publishers' files without dsgo.
func TestRealExports(t *testing.T) {
	type point struct {
		series, date string // the series by the start of its name
		value        float64
	}
	for name, points := range map[string][]point{
		"eurostat_hicp_ea.tsv": {{"M,HICP2015,NSA,CP-HI00,EA20", "1996-01", math.NaN()}, {"", "1999-12", 74.79},
			{"", "2022-10", 121.04}},
		"eurostat_sdmx_namq_10_gdp.csv": {{"Czechia", "2022Q1", 58797.5}, {"Czechia", "2025Q3", 61439},
			{"Belgium", "2024Q1", 131297.8}},
		"eurostat_legacy_irt_st_m_1_Data.csv": {{"3-month rate", "2011-01", 0.77}, {"3-month rate", "2019-12", 0.79},
			{"12-month rate", "2019-12", 0.97}},
		"ecb_portal_gdp_ea.csv":     {{"Gross", "1995Q1", 1413598.33}, {"", "2020Q2", 2676860.28}, {"", "2024Q4", 3842814.32}},
		"ecb_eurofxref_daily.csv":   {{"CZK", "2026-04-13", 24.378}, {"USD", "2026-04-13", 1.1684}},
		"cnb_arad_gdp.csv":          {{"Výdaje HDP", "1995Q1", 380105}, {"", "2009Q1", 995085}, {"", "2024Q3", 2015888}},
		"cnb_arad_repo_monthly.csv": {{"2T repo", "1997-06", 26.14}, {"", "2022-06", 6.09}, {"", "2024-10", 4.25}},
		"czso_vdb_cpi.xlsx":         {{"Úhrn", "2018-01", 104.5}, {"Úhrn", "2022-09", 138.5}, {"Úhrn", "2024-10", 152.3}},
		"fred_GDPC1_2017.csv":       {{"GDPC1", "1947Q1", 1934.5}, {"GDPC1", "2009Q1", 14375}, {"GDPC1", "2016Q3", 16727}},
		"fred_GDPC1_2026.csv": {{"GDPC1", "2012Q1", 17367.01}, {"GDPC1", "2020Q2", 19077.992},
			{"GDPC1", "2025Q4", 24065.956}},
		"iris_databank_quarterly.csv": {{"y", "1947Q1", 2034.45}, {"y", "2020Q2", 17258.205}, {"py", "2022Q1", 123.677}},
	} {
		t.Run(name, func(t *testing.T) {
			table, err := read(shared(t, "data/exports/"+name), Options{})
			must(t, err)
			for _, p := range points {
				date, err := ParseDate(p.date)
				must(t, err)
				row := slices.Index(table.Dates(), date)
				column := slices.IndexFunc(table.Names(), func(s string) bool { return strings.HasPrefix(s, p.series) })
				if row < 0 || column < 0 {
					t.Fatalf("no %s of %q among %q", p.date, p.series, table.Names())
				}
				values, err := table.Column(table.Names()[column])
				must(t, err)
				if got := values[row]; got != p.value && math.IsNaN(got) != math.IsNaN(p.value) || math.Abs(got-p.value) > 0 {
					t.Errorf("%s %s: got %v, want %v", p.series, p.date, got, p.value)
				}
			}
		})
	}
}

func TestHUBERT3RecipeGivesItsObservables(t *testing.T) {
	recipe, err := models.ReadFile("hubert3/observables.recipe")
	must(t, err)
	got, err := files{"m/observables.recipe": string(recipe),
		"m/czech_quarterly.csv": shared(t, "data/czech/czech_quarterly.csv")}.open("m/observables.recipe", Options{})
	must(t, err)
	want, err := Open("hubert3/observables.csv", Options{ReadFile: models.ReadFile})
	must(t, err)
	if want.Len() != 79 || len(want.Names()) != 15 || csvOf(t, got) != csvOf(t, want) {
		t.Errorf("the recipe gives\n%s", csvOf(t, got))
	}
}

func TestMATFileFromMATLAB(t *testing.T) {
	mat, err := read(shared(t, "data/us/usmodel_data.mat"), Options{})
	must(t, err)
	csv, err := read(shared(t, "data/us/usmodel_data.csv"), Options{})
	must(t, err)
	for _, name := range csv.Names() {
		got, err := mat.Column(name)
		want, _ := csv.Column(name)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s differs: %v", name, err)
		}
	}
}
