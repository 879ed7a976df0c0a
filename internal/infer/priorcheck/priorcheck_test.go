package priorcheck_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

type smallModel = infertest.SmallModel

func TestDataThatCannotFitAreNamed(t *testing.T) {
	const (
		withMean = "y = 0.6*a + rho*(y(-1) - 0.6*a) + 0.2*e"
		priors   = infertest.UsualPriors + "a, gamma_pdf, 1, 0.15;"
	)
	// series is a + b t + scale times an AR(1) like the model's.
	series := func(a, b, scale float64) []float64 {
		random, values, y := rand.New(rand.NewPCG(3, 4)), make([]float64, 80), 0.0
		for t := range values {
			y = 0.5*y + random.NormFloat64()
			values[t] = a + b*float64(t) + scale*y
		}
		return values
	}
	for name, c := range map[string]struct {
		smallModel
		want string
	}{
		"fits":              {smallModel{Series: series(0, 0, 1)}, ""},
		"fits, noisier":     {smallModel{Series: series(0, 0, 3)}, ""},
		"fits, with a mean": {smallModel{Equation: withMean, Estimated: priors, Series: series(0.7, 0, 0.2)}, ""},
		"prefiltered":       {smallModel{Options: ", prefilter=1", Series: series(8, 0, 1)}, ""},
		"unit root": {smallModel{Equation: "y = y(-1) + e", Estimated: "stderr e, inv_gamma_pdf, 1, inf;",
			Options: ", diffuse_filter", Series: series(800, 0.2, 1)}, ""},
		"trend":            {smallModel{Series: series(0, 0.5, 1)}, "y has a trend"},
		"mean":             {smallModel{Series: series(8, 0, 1)}, "y has a mean"},
		"mean, no priors":  {smallModel{Estimated: "rho, 0.5; stderr e, 1;", Series: series(20, 0, 1)}, "y has a mean"},
		"scale, no priors": {smallModel{Estimated: "rho, 0.5; stderr e, 1;", Series: series(0, 0, 100)}, ""},
		"percent":          {smallModel{Series: series(0, 0, 100)}, "100 times too large"},
		"fractions":        {smallModel{Series: series(0, 0, 0.01)}, "100 times too small"},
		"annual":           {smallModel{Equation: withMean, Estimated: priors, Series: series(2.4, 0, 0.8)}, "4 times too large"},
		"annual percent":   {smallModel{Equation: withMean, Estimated: priors, Series: series(240, 0, 80)}, "400 times too large"},
		"net for gross": {smallModel{Equation: withMean, Estimated: priors, Series: series(-2, 0, 0.2)},
			"far from its variable's steady state"},
	} {
		var said []string
		c.Run(t, estimate.Settings{SkipSampling: true, SkipModeSearch: true, Note: func(n estimate.Note) {
			if strings.Contains(n.Message, "series") {
				said = append(append(said, n.Message), n.Details...)
			}
		}})
		got := strings.Join(said, "\n")
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") || got != "" && !strings.Contains(got, "the data have mean") {
			t.Errorf("%s: want %q, got:\n%s", name, c.want, got)
		}
	}
}
