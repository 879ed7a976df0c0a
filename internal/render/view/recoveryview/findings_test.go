package recoveryview

import (
	"math"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/study/recovery"
)

func TestOnlyALargeSoundStudyGetsAGoodVerdict(t *testing.T) {
	for want, change := range map[string]func(*recovery.Result){
		"as often as they should":             func(*recovery.Result) {},
		"misstates the uncertainty about rho": func(r *recovery.Result) { r.Samples[0].Scores[0].UnevenRanks = true },
		"Too many estimations failed":         func(r *recovery.Result) { r.Samples[0].Failed = 200 },
		"at the truth that was held":          func(r *recovery.Result) { r.Parameters[0].Held = 0.5 },
		"replications or more":                func(r *recovery.Result) { r.Replications = 3 },
	} {
		r := &recovery.Result{
			Replications: 400, Outcomes: make([]*recovery.Outcome, 400),
			Parameters: []recovery.Parameter{{Label: estimate.Label{Name: "rho"}, Held: math.NaN(), PriorWidth: 1}},
			Samples:    []recovery.Sample{{Periods: 100, Scores: []recovery.Score{{Coverage: 0.9, Width: 0.1}}}},
		}
		change(r)
		if v := studyVerdict(r); !strings.Contains(v.Headline, want) || !strings.Contains(v.Text, "90% of the time") {
			t.Errorf("want %q, got %+v", want, v)
		}
	}
}
