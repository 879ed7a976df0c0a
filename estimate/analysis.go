package estimate

import (
	"context"
	"errors"
	"fmt"
	"math"

	"dsgo/internal/infer"
	"dsgo/internal/infer/analysis"
	"dsgo/internal/version"
)

type (
	// Analysis is what the model says under the posterior, or at the mode where there are no chains.
	Analysis = analysis.Analysis

	// Choices adjust an analysis. The zero value gives that of [Run].
	Choices = analysis.Choices

	// Response is the band of a Variable's deviation from its steady state after a Shock of one standard deviation.
	Response = analysis.Response

	// SmoothedShock is the band of a Shock's history given all the data.
	SmoothedShock = analysis.SmoothedShock

	// SmoothedVariable is the band of a Variable's history, with its Data if it is observed.
	SmoothedVariable = analysis.SmoothedVariable

	// Multiplier is, for each horizon, the present value of one response over that of another.
	Multiplier = analysis.Multiplier

	// Decomposition splits a Variable's smoothed Deviation into the contributions of Shocks and of the Initial state.
	Decomposition = analysis.Decomposition

	// Contribution is the Path that one Shock caused.
	Contribution = analysis.Contribution

	// ShockGroup names Shocks that plots show as one.
	ShockGroup = analysis.ShockGroup

	// VarianceShare is the fraction of a Variable's forecast-error variance that a Shock causes, at each horizon.
	VarianceShare = analysis.VarianceShare

	// Moment is one of the model's unconditional moments beside the sample's.
	Moment = analysis.Moment

	// MomentKind tells what a Moment measures.
	MomentKind = analysis.MomentKind

	// PredictionError is the Path of an observed Variable's standardised one-step prediction errors.
	PredictionError = analysis.PredictionError

	// Band holds a Median and two intervals for each period: Low to High, and Low68 to High68.
	Band = infer.Band
)

// The kinds of moment.
const (
	Mean            = analysis.Mean
	Deviation       = analysis.Deviation
	Autocorrelation = analysis.Autocorrelation
	Correlation     = analysis.Correlation
)

// Analyse answers other choices from a finished estimation's draws, without sampling.
// It returns a copy of r with the new Analysis.
func Analyse(ctx context.Context, p *Posterior, r *Result, c Choices) (*Result, error) {
	e, err := r.estimate(p)
	if err != nil {
		return nil, err
	}
	a, err := analysis.Run(ctx, e, c)
	if err != nil {
		return nil, err
	}
	again := *r
	again.Analysis = *a
	return &again, nil
}

// Smooth analyses the sample at one point, without estimating: the smoothed history, its decomposition, the moments
// and the checks on the fit. A nil theta stands for the file's starting values, or for its calibration where
// the set-up is that of calib_smoother.
func Smooth(ctx context.Context, p *Posterior, theta []float64, c Choices) (*Result, error) {
	point := "the given values"
	switch {
	case theta != nil && len(theta) != len(p.Parameters):
		return nil, fmt.Errorf("there are %d values for %d parameters", len(theta), len(p.Parameters))
	case theta != nil:
	case p.setup.Reporting.Calibrated || len(p.Parameters) == 0:
		theta, point = p.setup.InForce(p.setup.Calibration), "the calibration"
	default:
		theta, point = p.Start(), "the starting values"
	}
	none := math.NaN()
	r := &Result{Setup: p.describe(version.String()), Point: point, Converged: true,
		Modes:              []Mode{{At: theta, LogPosterior: none, LogLikelihood: none, Share: none}},
		LogMarginalDensity: MarginalDensity{none, none, none, none, none}}
	a, err := analysis.Sample(ctx, &infer.Estimate{Posterior: p.core, File: p.setup, Mode: theta}, c)
	if err != nil {
		return nil, err
	}
	r.Analysis = *a
	return r, nil
}

// estimate joins a result with its posterior.
func (r *Result) estimate(p *Posterior) (*infer.Estimate, error) {
	if len(r.Modes) == 0 || len(r.Modes[0].At) != len(p.Parameters) || len(r.Parameters) != len(p.Parameters) {
		return nil, errors.New("the result does not belong to this posterior")
	}
	return &infer.Estimate{Posterior: p.core, File: p.setup, Mode: r.Modes[0].At, Chains: r.Chains, Seed: r.Sampling.Seed,
		Evaluations: r.Evaluations, Rejections: r.Rejections, Sources: p.Sources}, nil
}
