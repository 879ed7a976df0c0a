package stages_test

import (
	"cmp"
	"os"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
	"dsgo/internal/infer/stages"
)

// BenchmarkBeforeSampling times what an estimation of HUBERT3 does before it samples.
func BenchmarkBeforeSampling(b *testing.B) {
	stages.TimeBeforeSampling(b, infertest.Load(b, estimate.Input{Model: cmp.Or(os.Getenv("DSGO_BENCH_MODEL"), "hubert3")}).Core())
}
