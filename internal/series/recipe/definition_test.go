package recipe_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dsgo/internal/series/calendar"
	"dsgo/internal/series/recipe"
)

func TestDefinitions(t *testing.T) {
	in := recipe.Inputs{First: calendar.Period(calendar.Quarterly, 2020, 1), Sample: 2, Numbers: map[string]float64{"k": 10},
		Series: map[string][]float64{"x": {1, 2, 4, 8, 16}, "gap": {math.NaN(), 1, 2, math.NaN(), 3}}}
	for line, want := range map[string]string{
		`a "Title, %" = k * sum(x, 2)`: "2020Q1 [NaN 30 60 120 240]",
		"let a = cumsum(x)":            "2020Q1 [1 3 7 15 31]",
		"a = cumsum(x, 2020Q3)":        "2020Q1 [-6 -4 0 8 24]",
		"a = cumsum(gap)":              "2020Q1 [NaN 1 3 NaN NaN]",
		"a = x / at(x, 2020Q2)":        "2020Q1 [0.5 1 2 4 8]",
		"a = demean(x)":                "2020Q1 [-0.5 0.5 2.5 6.5 14.5]",
		`a = yearly(x, "sum")`:         "2020 [15 NaN]",
		"a = at(x, 2020)":              "name one period, like 2020Q4",
		"a = cumsum(x, 2019Q4)":        "2019Q4 lies outside the series",
		"a = at(gap, 2020Q4)":          "no value in 2020Q4",
		"a = sum(x, 0)":                "write sum(x, 4)",
		"a = x x":                      "expected the end of the formula",
		"a = (x":                       "a bracket is not closed",
		"x":                            "write one NAME = FORMULA",
		"a = x; b = x":                 "write one NAME = FORMULA",
	} {
		var got string
		d, err := recipe.ParseDefinition(line)
		if err == nil {
			first, values, failure := recipe.Evaluate([]*recipe.Definition{d}, in)
			got, err = fmt.Sprint(first, " ", values), failure
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", line, got, want)
		}
	}
}
