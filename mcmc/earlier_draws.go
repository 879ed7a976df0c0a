package mcmc

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/parallel"
	"dsgo/internal/sampler/transition"
)

const (
	// mostReused is the number of a chain's draws that are reweighted. Four chains of so many pass the stopping rule if they can at all.
	mostReused = 640
	// leastEffective is the share of their number that the weights' effective sample size must keep.
	leastEffective = 0.2
	// boundaryProbes is the number of draws that show whether a move would leave a strip along a boundary empty.
	boundaryProbes = 200
)

// reuse begins each chain with an earlier one's draws: moved, weighted by the ratio of the two densities, and resampled in
// their order. Repeated draws thus stand side by side, and lower the effective sample size as refused proposals do. The chains
// step on from there, so the stopping rule also holds new draws against the old. Uneven weights leave the chains as they are.
func (r *run) reuse(ctx context.Context, old *run, m move, s Settings) error {
	old.monitor = monitor{size: old.size, threads: s.Threads}
	old.monitor.check(old.chains, true)
	_, effective, _ := old.monitor.worst()
	if !(effective >= MinESS/4) {
		return nil
	}
	// Draws much closer than the autocorrelation time add cost and little else.
	oldSteps, thin := old.chains[0].steps, old.chains[0].trace.thin
	for float64(5*thin) <= float64(len(old.chains)*oldSteps)/effective {
		thin *= 2
	}
	// The first check is a whole interval away, so there are always new draws.
	steps := 0
	for at := nextCheck(0); at <= min(oldSteps, mostReused*thin); at = nextCheck(at + 1) {
		steps = at + 1
	}
	count := steps / thin
	if count == 0 || steps >= s.MaxDraws {
		return nil
	}
	var points [][]float64
	var oldLogs []float64
	for _, c := range old.chains {
		rows := c.trace.rows(r.size)
		for i := range count {
			row := i * len(rows) / count
			points, oldLogs = append(points, rows[row]), append(oldLogs, c.trace.logs[row])
		}
	}
	if crosses, err := r.crossesBoundary(ctx, m, points, s.Threads); err != nil {
		return err
	} else if !crosses {
		for i, x := range points {
			points[i] = m.apply(x)
		}
	}
	logs, err := r.evaluateAll(ctx, points, s.Threads)
	if err != nil {
		return err
	}
	weights := floats.SubTo(make([]float64, len(logs)), logs, oldLogs)
	floats.AddConst(-floats.Max(weights), weights)
	for i, log := range weights {
		weights[i] = math.Exp(log)
	}
	for own := range slices.Chunk(weights, count) {
		if sum := floats.Sum(own); !(sum*sum/floats.Dot(own, own) >= leastEffective*float64(count)) {
			return nil
		}
	}
	for k, c := range r.chains {
		c.steps, c.accepted, c.trace = steps, int(int64(steps)*int64(old.chains[k].accepted)/int64(oldSteps)), trace{thin: thin}
		for _, i := range transition.Resample(weights[k*count:][:count], count, c.Random().Float64()) {
			c.trace.points, c.trace.logs = append(c.trace.points, points[k*count+i]...), append(c.trace.logs, logs[k*count+i])
		}
		copy(c.X, c.trace.points[(count-1)*r.size:])
		c.Log = c.trace.logs[count-1]
	}
	return nil
}

// crossesBoundary reports whether there are draws to which the move leads only from where there is no density.
// The moved draws would miss that part of the new density.
func (r *run) crossesBoundary(ctx context.Context, m move, draws [][]float64, threads int) (bool, error) {
	var probes [][]float64
	for i := range boundaryProbes {
		probes = append(probes, move{m.to, m.from}.apply(draws[i*len(draws)/boundaryProbes]))
	}
	logs, err := r.evaluateAll(ctx, probes, threads)
	return slices.Contains(logs, math.Inf(-1)), err
}

func (r *run) evaluateAll(ctx context.Context, points [][]float64, threads int) ([]float64, error) {
	logs, counters := make([]float64, len(points)), make([]transition.Counter, min(threads, len(r.densities)))
	workers := 0
	err := parallel.Each(ctx, len(points), len(counters), func() func(int) {
		counter := &counters[workers]
		counter.Use(r.densities[workers])
		workers++
		return func(i int) { logs[i] = counter.Evaluate(points[i]) }
	})
	r.retired.Evaluations += int64(len(points)) // they are no proposals, so none counts as a rejection
	return logs, err
}
