package estimate

import (
	"testing"
)

// BenchmarkAroundSampling times what an estimation of HUBERT3 does besides sampling.
func BenchmarkAroundSampling(b *testing.B) {
	p, err := Load(Input{Model: "hubert3"})
	if err != nil {
		b.Fatal(err)
	}
	settings, _ := Settings{}.complete()
	j := &job{p: p, settings: settings}
	room, _ := p.searchSpace()
	s := &search{job: j, space: room}
	for _, stage := range []struct {
		name string
		run  func() error
	}{
		{"data check", func() error { _, err := s.checkData(b.Context()); return err }},
		{"rank check", func() error { s.checkRank(b.Context(), [][]float64{s.origin()}); return nil }},
		{"mode search", func() error { _, err := j.summit(b.Context()); return err }},
	} {
		b.Run(stage.name, func(b *testing.B) {
			for b.Loop() {
				if err := stage.run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
