package analysis_test

import (
	"cmp"
	"os"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

// BenchmarkAnalysis times all that follows sampling, for HUBERT3 or for the model that the environment variable
// DSGO_BENCH_MODEL names. The draws are scattered about the starting values, which costs what a posterior does.
func BenchmarkAnalysis(b *testing.B) {
	p := infertest.Load(b, estimate.Input{Model: cmp.Or(os.Getenv("DSGO_BENCH_MODEL"), "hubert3")})
	r := infertest.Scattered(p, p.Start(), 1200)
	for b.Loop() {
		if _, err := estimate.Analyse(b.Context(), p, r, estimate.Choices{Threads: 1}); err != nil {
			b.Fatal(err)
		}
	}
}
