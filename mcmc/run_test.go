package mcmc

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func column(r *Result, i int) (values []float64) {
	for _, c := range r.Chains {
		for _, draw := range c.Draws {
			values = append(values, draw[i])
		}
	}
	return values
}

func mustRun(t *testing.T, p Problem, s Settings) *Result {
	t.Helper()
	r, err := Run(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestKnownMoments(t *testing.T) {
	for _, method := range []Method{Mixed, RandomWalk} {
		for _, target := range []target{skewed, bounded, heavy, twoHumps} {
			r := mustRun(t, target.problem(), Settings{Draws: 60_000, Seed: 1, Method: method})
			mean, variance := stat.MeanVariance(column(r, 0), nil)
			if limit := 4 * math.Sqrt(target.variance/r.Diagnostics[0].BulkESS); math.Abs(mean-target.mean) > limit {
				t.Errorf("%s, method %d: mean %g, want %g within %g", target.name, method, mean, target.mean, limit)
			}
			if math.Abs(variance/target.variance-1) > 0.07 || !r.Converged {
				t.Errorf("%s, method %d: variance %g, want %g; %+v", target.name, method, variance, target.variance, r.Diagnostics)
			}
		}
	}
}
