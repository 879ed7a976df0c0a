package models_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dsgo/model/modfile"
)

func spendingResponse(t *testing.T, float int, set ...modfile.Setting) (shipped, func(name string) []float64) {
	m := load(t, "castanheira", modfile.Options{Macros: []string{fmt.Sprint("float=", float)}, Set: set})
	responses := m.solution.Responses(m.file.Model.Shocks.Index("e_g"), 21)
	return m, func(name string) []float64 { return responses[m.file.Model.Variables.Index(name)] }
}

// The unrounded values are Dynare's for the thesis's listing; the rounded ones are those of Tables 3 to 5.
func TestCastanheiraMultipliers(t *testing.T) {
	for _, c := range []struct {
		float                                                int
		sigma, rho                                           float64
		impact, cumulative, printedImpact, printedCumulative float64
	}{
		{0, 2, 0.9, 1.57417778, 1.01669076, 1.6, 1.0},
		{1, 2, 0.9, 0.19550339, 0.68111627, 0.2, 0.7},
		{0, 2.25, 0.9, 1.06551718, 0.70050072, 1.1, 0.7},
		{0, 2.5, 0.9, 0.68495267, 0.45644243, 0.7, 0.5},
		{0, 2.75, 0.9, 0.38945335, 0.26230662, 0.4, 0.3},
		{0, 2, 0.6, 1.67400390, 1.27112510, 0, 1.3}, // the thesis's model does not give Table 5's impact row
		{0, 2, 0.3, 1.72636897, 1.41910676, 0, 1.4},
		{0, 2, 0, 1.75861938, 1.51035811, 0, 1.5},
	} {
		m, response := spendingResponse(t, c.float, modfile.Setting{Name: "sigma", Value: c.sigma}, modfile.Setting{Name: "rho_g", Value: c.rho})
		y, g := response("y"), response("g")
		m.near("the impact multiplier", y[0]/g[0], c.impact, 1e-6)
		m.near("the cumulative multiplier", floats.Sum(y)/floats.Sum(g), c.cumulative, 1e-6)
		m.near("the printed cumulative multiplier", floats.Sum(y)/floats.Sum(g), c.printedCumulative, 0.05)
		if c.printedImpact != 0 {
			m.near("the printed impact multiplier", y[0]/g[0], c.printedImpact, 0.05)
		}
	}
}

func TestCastanheiraResponses(t *testing.T) {
	for float, want := range []map[string][5]float64{{
		"y":    {1.57417778, 1.20975484, 0.77285657, 0.40073086, 0.09217103},
		"c":    {2.64449365, 2.24252979, 1.67890826, 1.03088933, 0.25560154},
		"pi_h": {0.49618147, 0.27124902, 0.04436380, -0.06095338, -0.02369954},
		"i":    {-2.00490967, -1.68294974, -1.24169704, -0.75227778, -0.18553327},
		"nx":   {-0.63225722, -0.59543428, -0.50870961, -0.34732772, -0.08952189},
	}, {
		"y":    {0.19550339, 0.41963103, 0.51709212, 0.38959570, 0.10055449},
		"c":    {1.72863379, 1.71764683, 1.50900274, 1.02349219, 0.26117071},
		"pi_h": {-0.39199735, -0.20155906, -0.05328939, -0.00372493, -0.00000065},
		"i":    {-0.58799602, -0.83153501, -0.89338956, -0.64860077, -0.16675709},
		"e":    {-3.02518518, -2.58571381, -2.08947801, -1.60344078, -1.00799769},
	}} {
		m, response := spendingResponse(t, float)
		for name, values := range want {
			for k, quarter := range []int{1, 2, 4, 8, 21} {
				m.near(fmt.Sprintf("float=%d: %s in quarter %d", float, name, quarter), response(name)[quarter-1], values[k], 1e-6)
			}
		}
	}
}
