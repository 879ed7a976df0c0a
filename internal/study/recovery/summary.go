package recovery

import (
	"io"

	"dsgo/internal/files/jsonout"
)

type summaryJSON struct {
	sampleJSON                // the longest
	Replications int          `json:"replications"`
	Seed         uint64       `json:"seed"`
	Shorter      []sampleJSON `json:"shorter_samples"`
	Failures     []failure    `json:"failures"`
}

type sampleJSON struct {
	Parameters  jsonout.Object[scoreJSON] `json:"parameters"`
	Periods     int                       `json:"periods"`
	Failed      int                       `json:"failed"`
	Unconverged int                       `json:"unconverged"`
}

type scoreJSON struct {
	Bias       jsonout.Number `json:"bias"`
	RMSE       jsonout.Number `json:"rmse"`
	Coverage   jsonout.Number `json:"coverage"`
	Width      jsonout.Number `json:"width"`
	PriorWidth jsonout.Number `json:"prior_width"`
	Ranks      []int          `json:"ranks"`
}

type failure struct {
	Replication int    `json:"replication"`
	Periods     int    `json:"periods"`
	Message     string `json:"message"`
}

// WriteSummary writes the result as the JSON object of a study's summary.json.
func (r *Result) WriteSummary(w io.Writer) error {
	type number = jsonout.Number
	var samples []sampleJSON
	for _, s := range r.Samples {
		sample := sampleJSON{Periods: s.Periods, Failed: s.Failed, Unconverged: s.Unconverged}
		for i, x := range s.Scores {
			p := r.Parameters[i]
			sample.Parameters.Add(p.Name, scoreJSON{number(x.Bias), number(x.RMSE), number(x.Coverage), number(x.Width), number(p.PriorWidth),
				x.Ranks})
		}
		samples = append(samples, sample)
	}
	last := len(samples) - 1
	summary := summaryJSON{samples[last], r.Replications, r.Seed, samples[:last], []failure{}}
	for _, o := range r.Outcomes {
		if o.Failure != "" {
			summary.Failures = append(summary.Failures, failure{o.Replication, o.Periods, o.Failure})
		}
	}
	return jsonout.Write(w, summary)
}
