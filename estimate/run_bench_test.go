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
	var chain Chain
	for e, random := p.NewEvaluator(), j.random(forStarts, 0); len(chain.Draws) < mostBandDraws; {
		if theta := s.priorDraw(nil, random); e.system(theta) != nil {
			chain.Draws = append(chain.Draws, theta)
		}
	}
	for _, stage := range []struct {
		name string
		run  func() error
	}{
		{"data check", func() error { _, err := s.checkData(b.Context()); return err }},
		{"mode search", func() error { _, err := j.summit(b.Context()); return err }},
		{"bands", func() error { return j.bands(b.Context(), &findings{Chains: []Chain{chain}}) }},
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
