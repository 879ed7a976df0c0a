package estimate

import (
	"context"
	"slices"

	"dsgo/internal/band"
	"dsgo/solve"
)

const (
	responsePeriods = 40
	mostBandDraws   = 1200
)

// bands adds the responses and the smoothed shocks over a subsample of the draws.
func (j *job) bands(ctx context.Context, found *findings) error {
	variables, shockLabels := labels(j.p.Model.Variables), labels(j.p.Model.Shocks)
	// A draw, unlike the mode, never has an estimated deviation at zero.
	solution, err := j.p.NewEvaluator().Solution(found.Chains[0].Draws[0])
	if err != nil {
		return err
	}
	impulses, shocks := impulsesOf(solution), j.p.shocksWithVariance(found.Chains[0].Draws[0])
	size := len(variables) * responsePeriods
	draws := subsample(found.Chains, band.AffordableDraws(len(impulses)*size, mostBandDraws))
	found.BandDraws = len(draws)

	responses, err := j.computeBands(ctx, "responses", band.Problem{Draws: len(draws), Groups: len(impulses), Size: size,
		NewSource: func() band.Source { return j.responseSource(draws, impulses) }})
	if err != nil {
		return err
	}
	for k, shock := range impulses {
		for v, variable := range variables {
			found.Responses = append(found.Responses, Response{shockLabels[shock], variable, cutBand(responses, k*len(variables)+v, responsePeriods)})
		}
	}

	periods := j.p.Data.Len()
	smoothed, err := j.computeBands(ctx, "smoothed shocks", band.Problem{Draws: len(draws), Groups: len(shocks), Size: periods,
		NewSource: func() band.Source { return j.shockSource(draws, shocks) }})
	if err != nil {
		return err
	}
	for k, shock := range shocks {
		found.SmoothedShocks = append(found.SmoothedShocks, SmoothedShock{shockLabels[shock], cutBand(smoothed, k, periods)})
	}
	return nil
}

func (j *job) computeBands(ctx context.Context, stage string, p band.Problem) (band.Bands, error) {
	p.Mass, p.Progress = intervalMass, func(fraction float64) { j.progress(Progress{Stage: stage, Fraction: fraction}) }
	return band.Compute(ctx, p, j.settings.Threads)
}

func (j *job) responseSource(draws [][]float64, shocks []int) band.Source {
	evaluator := j.p.NewEvaluator()
	return func(dst []float32, draw, first int) bool {
		solution, err := evaluator.Solution(draws[draw])
		for k := first; err == nil && len(dst) > 0; k++ {
			for _, path := range solution.Responses(shocks[k], responsePeriods) {
				dst = put(dst, path)
			}
		}
		return err == nil
	}
}

func (j *job) shockSource(draws [][]float64, shocks []int) band.Source {
	evaluator := j.p.NewEvaluator()
	return func(dst []float32, draw, first int) bool {
		history, err := evaluator.SmoothDraw(draws[draw], j.random(forSmoothing, draw))
		for k := first; err == nil && len(dst) > 0; k++ {
			dst = put(dst, history.Shocks[shocks[k]])
		}
		return err == nil
	}
}

// put writes a path to the front of dst, and returns the rest of dst.
func put(dst []float32, path []float64) []float32 {
	for t, v := range path {
		dst[t] = float32(v)
	}
	return dst[len(path):]
}

func cutBand(all band.Bands, index, periods int) Band {
	from, to := index*periods, (index+1)*periods
	return Band{all.Median[from:to:to], all.Low[from:to:to], all.High[from:to:to]}
}

// subsample spreads at most count draws evenly over the chains.
func subsample(chains []Chain, count int) [][]float64 {
	length := len(chains[0].Draws)
	total := len(chains) * length
	draws := make([][]float64, min(count, total))
	for i := range draws {
		at := (2*i + 1) * total / (2 * len(draws))
		draws[i] = chains[at/length].Draws[at%length]
	}
	return draws
}

// linesAtMode stands in for bands where there are no draws.
func (j *job) linesAtMode(found *findings) error {
	theta, evaluator := found.Summit.Modes[0].At, j.p.NewEvaluator()
	variables, shockLabels := labels(j.p.Model.Variables), labels(j.p.Model.Shocks)
	line := func(path []float64) Band { return Band{path, slices.Clone(path), slices.Clone(path)} }
	solution, err := evaluator.Solution(theta)
	if err != nil {
		return err
	}
	for _, shock := range impulsesOf(solution) {
		for v, path := range solution.Responses(shock, responsePeriods) {
			found.Responses = append(found.Responses, Response{shockLabels[shock], variables[v], line(path)})
		}
	}
	history, err := evaluator.Smooth(theta)
	if err != nil {
		return err
	}
	for _, shock := range j.p.shocksWithVariance(theta) {
		found.SmoothedShocks = append(found.SmoothedShocks, SmoothedShock{shockLabels[shock], line(history.Shocks[shock])})
	}
	return nil
}

// impulsesOf lists the shocks with variance of their own, beyond what those declared before them explain.
func impulsesOf(solution *solve.Solution) (shocks []int) {
	for i := range solution.Model.Shocks {
		if solution.Impulse(i) != 0 {
			shocks = append(shocks, i)
		}
	}
	return shocks
}

func (p *Posterior) shocksWithVariance(theta []float64) (shocks []int) {
	c := p.calibration.Clone()
	p.setup.Apply(c, theta)
	for i := range p.Model.Shocks {
		if c.ShockCovariance.At(i, i) != 0 {
			shocks = append(shocks, i)
		}
	}
	return shocks
}
