package estimate

import (
	"context"
	"errors"
)

// analyses are the parts of an Analysis. Each puts its questions to the study, which then answers all
// of them together. To add one, write a file like analysis_smoothing.go and list it here.
var analyses = []func(*study) error{
	askSmoothing,
	askResponses,
	askMultipliers,
	askDecompositions,
	askVarianceShares,
	askMoments,
	askChecks,
}

// Analysis is what the model says under the posterior, or at the mode where there are no chains.
type Analysis struct {
	Forecast *Forecast // nil in the earliest runs, for which see [Predict]

	BandDraws   int     // how many draws the bands rest on
	Mass        float64 // the share of the draws inside a band
	EqualTailed bool    // or else bands are the shortest intervals

	// MainShocks and MainVariables are those that were chosen, or that the file lists.
	MainShocks, MainVariables []Label

	Responses          []Response // by shock, then by variable, both in declaration order
	CumulatedResponses []Response // of the main variables to the main shocks
	PriorResponses     []Response // likewise, under the prior
	PriorDraws         int        // those with a stable solution, on which PriorResponses rest
	RelativeResponses  bool       // shocks are of 100 units, as relative_irf asks, and not one standard deviation
	SmoothedShocks     []SmoothedShock
	SmoothedVariables  []SmoothedVariable
	Multipliers        []Multiplier

	Decompositions []Decomposition // in declaration order; in a very large model, of the main and the observed variables only
	ShockGroups    []ShockGroup
	Horizons       []int           // of VarianceShares, where 1 is the impact
	VarianceShares []VarianceShare // by variable, then by shock
	Moments        []Moment

	PredictionErrors []PredictionError
	Checks           []Note // the signs, if any, that the model does not fit
}

// Band holds a median and two intervals for each period.
type Band struct {
	Median, Low, High []float64
	Low68, High68     []float64 // the interval that holds 68%
}

// Analyse answers other choices from a finished estimation's draws, without sampling.
// It returns a copy of r with the new Analysis.
func Analyse(ctx context.Context, p *Posterior, r *Result, c Choices) (*Result, error) {
	if len(r.Modes) == 0 || len(r.Modes[0].At) != len(p.Parameters) || len(r.Parameters) != len(p.Parameters) {
		return nil, errors.New("the result does not belong to this posterior")
	}
	j := &job{p: p, settings: Settings{Seed: r.Sampling.Seed, Threads: c.Threads, Progress: c.Progress}}
	analysis, err := j.analyse(ctx, r, c)
	if err != nil {
		return nil, err
	}
	again := *r
	again.Analysis = *analysis
	return &again, nil
}

func (j *job) analyse(ctx context.Context, r *Result, c Choices) (*Analysis, error) {
	a, err := j.answer(ctx, r, c, analyses...)
	if err != nil {
		return nil, err
	}
	return a, j.addForecast(ctx, r, a)
}

// answer carries out some parts of the analysis.
func (j *job) answer(ctx context.Context, r *Result, c Choices, parts ...func(*study) error) (*Analysis, error) {
	s, err := j.newStudy(r, c)
	if err != nil {
		return nil, err
	}
	for _, ask := range parts {
		if err := ask(s); err != nil {
			return nil, err
		}
	}
	return s.out, s.run(ctx)
}
