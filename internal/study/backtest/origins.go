package backtest

import (
	"context"
	"fmt"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/infer/stages"
)

// A Method is a way to forecast.
type Method int

// The methods.
const (
	Model Method = iota
	RandomWalk
	AR
	BVAR
	Methods // their number
)

// An Origin holds the forecasts that start in one period. Pieces store it with gob.
type Origin struct {
	Row         int
	Outcomes    [][]float64             // by series and horizon, up to the backtest's end
	Predictions [Methods][][]Prediction // likewise
	Noise       float64                 // the Monte Carlo error of the model's means, as a share of the forecasts' deviations
	Evaluations int64
}

// forecastBlock makes the forecasts of one block, and calls done after each origin.
func (s *Study) forecastBlock(ctx context.Context, block, threads int, done func()) (all []Origin, err error) {
	var earlier *stages.Earlier
	for row, end := s.block(block); row < end; row++ {
		var o Origin
		if o, earlier, err = s.forecastFrom(ctx, row, earlier, threads); err != nil {
			return nil, fmt.Errorf("on the data up to %v: %w", s.posterior.Data.Dates()[row-1], err)
		}
		all = append(all, o)
		done()
	}
	return all, nil
}

func (s *Study) forecastFrom(ctx context.Context, row int, earlier *stages.Earlier, threads int) (
	o Origin, learnt *stages.Earlier, err error,
) {
	p, whole, err := s.posterior.Vintage(row)
	if err != nil {
		return o, nil, err
	}
	o.Row = row
	for _, series := range whole {
		o.Outcomes = append(o.Outcomes, series[row:min(row+s.plan.Periods, s.last+1)])
	}
	e := infer.Estimate{Mode: s.run.Modes[0].At, Chains: s.run.Chains}
	if !s.plan.Fixed {
		settings := stages.Settings{Seed: infer.Random(s.manifest.Settings.Seed, infer.ForOrigins, row).Uint64(),
			Draws: s.plan.Draws, SkipSampling: !e.Sampled(), Threads: threads}
		step, err := stages.Follow(ctx, p, s.posterior.Estimation(), settings, earlier)
		if err != nil {
			return o, nil, err
		}
		e.Mode, e.Chains, o.Evaluations, learnt = step.Mode, step.Chains, step.Evaluations, step.Learnt
	}
	if o.Predictions[Model], o.Noise, err = predict(ctx, p, e.Spread(s.plan.Draws), len(e.Chains), o.Outcomes, threads); err != nil {
		return o, nil, err
	}
	known := p.Columns()
	for i, outcomes := range o.Outcomes {
		together := [][]float64{known[i]}
		for _, j := range slices.DeleteFunc(slices.Clone(s.partners), func(j int) bool { return j == i }) {
			together = append(together, known[j])
		}
		for method, normals := range map[Method][]normal{
			RandomWalk: benchmark(fitRandomWalk, together[:1], len(outcomes)),
			AR:         benchmark(fitAR, together[:1], len(outcomes)),
			BVAR:       benchmark(fitVAR, together, len(outcomes)),
		} {
			predictions := make([]Prediction, len(outcomes))
			for h, outcome := range outcomes {
				predictions[h] = score(outcome, normals[h])
			}
			o.Predictions[method] = append(o.Predictions[method], predictions)
		}
	}
	return o, learnt, nil
}
