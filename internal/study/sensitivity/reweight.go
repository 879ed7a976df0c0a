package sensitivity

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num/parallel"
	"dsgo/internal/sampler/psis"
)

// Reweighting is safe where the weights have a variance, and keep enough of the run's effective sample size.
const mostParetoK, leastESS = 0.5, 200

// reweight fills in a case from the run's draws, and reports whether that is safe.
func (s *study) reweight(ctx context.Context, c *Case, p *likelihood.Posterior, threads int) (bool, error) {
	effective := float64(len(s.draws))
	for _, e := range s.run.Parameters {
		effective = min(effective, e.BulkESS)
	}
	if !s.run.Converged || !(effective >= leastESS) {
		return false, nil
	}
	base, err := s.runLogs()
	if err != nil {
		return false, err
	}
	// A few draws overrate the share that is effective, so they can rule out most cases at little cost.
	var weights []float64
	for _, every := range []int{max(len(s.draws)/200, 1), 1} {
		logs, err := logPosteriors(ctx, p, everyNth(s.draws, every), threads)
		if err != nil {
			return false, err
		}
		floats.Sub(logs, everyNth(base, every))
		if weights, c.ParetoK = psis.Smooth(logs); !(effective*psis.EffectiveShare(weights) >= leastESS) {
			return false, nil
		}
	}
	if !(c.ParetoK < mostParetoK) {
		return false, nil
	}
	c.Method, c.Converged, c.ESS, c.Summaries = Reweighted, true, effective*psis.EffectiveShare(weights), summarise(s.values, weights)
	return true, nil
}

// logPosteriors gives -Inf where there is no likelihood.
func logPosteriors(ctx context.Context, p *likelihood.Posterior, draws [][]float64, threads int) ([]float64, error) {
	logs := make([]float64, len(draws))
	return logs, parallel.Each(ctx, len(draws), threads, func() func(int) {
		e := p.NewEvaluator()
		return func(i int) {
			logs[i] = math.Inf(-1)
			if log, err := e.LogLikelihood(draws[i]); err == nil {
				logs[i] = log + e.LogPrior(draws[i])
			}
		}
	})
}

func everyNth[T any](items []T, n int) (some []T) {
	for i := 0; i < len(items); i += n {
		some = append(some, items[i])
	}
	return some
}
