package comparison

import (
	"math"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/study/compare"
)

// Kass and Raftery's steps are at log odds of 1, 3 and 5.
func TestTheVerdictFollowsTheOdds(t *testing.T) {
	for logOdds, want := range map[float64]string{
		0.1: "cannot be told apart", 0.5: "No run is clearly", 2: "for a is positive", 4: "for a is strong", 6: "for a is very strong",
	} {
		run := func(name string, logFactor, probability, monteCarlo float64) compare.Run {
			result := &estimate.Result{Converged: true}
			result.LogMarginalDensity = estimate.MarginalDensity{Harmonic: logFactor, HarmonicError: monteCarlo}
			return compare.Run{Name: name, Result: result, Prior: 0.5, LogBayesFactor: logFactor, Error: monteCarlo, Probability: probability}
		}
		p := 1 / (1 + math.Exp(-logOdds))
		c := &compare.Comparison{Method: "harmonic", Runs: []compare.Run{run("a", 0, p, 0), run("b", -logOdds, 1-p, 0.1)}}
		if v := oddsVerdict(c); !strings.Contains(v.Headline, want) {
			t.Errorf("log odds of %g: %s", logOdds, v.Headline)
		}
		c.Runs[1].Converged = false
		if v := oddsVerdict(c); !strings.HasPrefix(v.Headline, "Not converged") {
			t.Errorf("an unconverged run: %s", v.Headline)
		}
	}
}
