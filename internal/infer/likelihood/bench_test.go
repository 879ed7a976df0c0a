package likelihood_test

import (
	"os"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/infer/likelihood"
)

// BenchmarkStages times one evaluation and each of its stages, for HUBERT3 or for the model
// that the environment variable DSGO_BENCH_MODEL names.
func BenchmarkStages(b *testing.B) {
	name := os.Getenv("DSGO_BENCH_MODEL")
	if name == "" {
		name = "hubert3"
	}
	loaded, err := estimate.Load(estimate.Input{Model: name})
	if err != nil {
		b.Fatal(err)
	}
	likelihood.TimeStages(b, loaded.Core())
}
