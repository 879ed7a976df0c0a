package models_test

import (
	"math"
	"slices"
	"testing"

	"dsgo/model/modfile"
	"dsgo/models"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

// shipped is a shipped model under some options, with its parameters and initial steady state by name.
type shipped struct {
	*testing.T
	file     *modfile.File
	solution *solve.Solution
	rest     map[string]float64
}

func load(t *testing.T, name string, options modfile.Options) shipped {
	t.Helper()
	m, _ := models.Lookup(name)
	options.ReadFile = models.ReadFile
	file, err := modfile.Load(m.Path(), options)
	if err != nil {
		t.Fatal(err)
	}
	c, err := file.Calibration(solve.SteadyState)
	if err != nil || len(file.Notes) > 0 {
		t.Fatal(err, file.Notes)
	}
	n := shipped{T: t, file: file, rest: map[string]float64{}}
	if n.solution, err = solve.FirstOrder(file.Model, c); err != nil {
		t.Fatal(err)
	}
	values := slices.Concat(n.solution.SteadyState, n.solution.Parameters)
	for i, symbol := range slices.Concat(file.Model.Variables, file.Model.Parameters) {
		n.rest[symbol.Name] = values[i]
	}
	return n
}

// simulate gives a variable in a quarter from 1. Quarter 0 is the initial steady state, and -1 the last.
func (n shipped) simulate() func(name string, quarter int) float64 {
	n.Helper()
	scenario, err := n.file.Foresight(solve.SteadyState)
	if err != nil {
		n.Fatal(err)
	}
	path, err := foresight.Solve(n.Context(), n.file.Model, scenario)
	if err != nil {
		n.Fatal(err)
	}
	return func(name string, quarter int) float64 {
		if quarter == 0 {
			return n.rest[name]
		} else if quarter < 0 {
			quarter = scenario.Periods
		}
		return path.Variables[n.file.Model.Variables.Index(name)][quarter-1]
	}
}

func (n shipped) near(what string, got, want, tolerance float64) {
	n.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		n.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}
