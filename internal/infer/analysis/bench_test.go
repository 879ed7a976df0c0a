package analysis_test

import (
	"math/rand/v2"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
	"dsgo/report"
)

// BenchmarkHubert3Analysis times all that follows sampling, from 1,200 draws. They are scattered about the mode, which costs
// what a posterior does.
func BenchmarkHubert3Analysis(b *testing.B) {
	p, mode := infertest.Hubert3AtMode(b)
	r, err := estimate.Run(b.Context(), p, estimate.Settings{SkipModeSearch: true, SkipSampling: true})
	if err != nil {
		b.Fatal(err)
	}
	r.Chains = []estimate.Chain{{LogPosterior: make([]float64, 1200)}}
	for random := rand.New(rand.NewPCG(1, 2)); len(r.Chains[0].Draws) < 1200; {
		var theta []float64
		for _, x := range mode {
			theta = append(theta, x*(1-0.1*random.Float64()))
		}
		r.Chains[0].Draws = append(r.Chains[0].Draws, theta)
	}
	analyse := func(b *testing.B) {
		if r, err = estimate.Analyse(b.Context(), p, r, estimate.Choices{}); err != nil || r.BandDraws != 1200 {
			b.Fatal(err)
		}
	}
	b.Run("numbers", func(b *testing.B) {
		for b.Loop() {
			analyse(b)
		}
	})
	b.Run("with the report", func(b *testing.B) {
		for b.Loop() {
			analyse(b)
			if err := report.Write(b.Context(), b.TempDir(), r, report.Options{}); err != nil {
				b.Fatal(err)
			}
		}
	})
}
