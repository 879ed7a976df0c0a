package estimate

import (
	"context"
	"fmt"
	"math"

	"dsgo/internal/version"
)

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
	r := &Result{Setup: p.describe(version.String()), Point: point, Modes: []Mode{{theta, none, none}}, Converged: true,
		LogMarginalDensity: MarginalDensity{none, none, none}}
	j := &job{p: p, settings: Settings{Threads: c.Threads, Progress: c.Progress}}
	analysis, err := j.answer(ctx, r, c, askSmoothing, askDecompositions, askMoments, askChecks)
	if err != nil {
		return nil, err
	}
	r.Analysis = *analysis
	return r, nil
}
