package mcmc

import (
	"context"
	"math"
	"slices"

	"dsgo/internal/sampler/flow"
	"dsgo/internal/sampler/transition"
)

// Sampling can show what warm-up did not: a part of the density where the mixture is too thin, and a chain sticks.
// The run then goes back to warm-up, with a new component there, and its draws so far count as warm-up too.
const (
	mostRewarmings = 5
	// firstReview is the step count at which the pace of sampling is first judged. Each later review waits twice as long.
	firstReview = 1200
)

// isReview reports whether a check is the first at or after one of the reviews.
func isReview(steps int) bool {
	review := firstReview
	for nextCheck(review) < steps {
		review *= 2
	}
	return nextCheck(review) == steps
}

// isStalled reports whether the rest of sampling is likely to cost well more than a further warm-up and a fresh start.
func (r *run) isStalled() bool {
	if r.method != Mixed || r.rewarmings >= mostRewarmings || !isReview(r.chains[0].steps) {
		return false
	}
	readiness := 0.25 // if the diagnostics pass, some chain has missed a mode
	if !r.monitor.check(r.chains, true) {
		_, _, readiness = r.monitor.worst()
	}
	r.retired.Use(r.densities[0])
	sampling := r.cost() - r.retired.Cost()
	return sampling > r.retired.Cost()/6 && sampling/readiness > 3*sampling+6*r.stageCost()
}

// weighedDraw is a draw with its log importance weight, and the component that it most likely came from.
type weighedDraw struct {
	flow.Sample
	logWeight float64
	component int
}

// weighDraws takes draws at even spacing from a chain.
func (r *run) weighDraws(c *chain) (draws []weighedDraw) {
	const most = 4000 // over all chains
	mixture, rows := r.kernel.Proposal(), c.trace.rows(r.size)
	passes := mixture.NewPasses()
	for i := 0; i < len(rows); i += 1 + len(rows)*len(r.chains)/most {
		logWeight := c.trace.logs[i] - mixture.LogDensity(passes, rows[i])
		draws = append(draws, weighedDraw{flow.Sample{X: rows[i], Log: c.trace.logs[i]}, logWeight, flow.Owner(passes)})
	}
	return draws
}

// stuckStretches returns each chain's stretch of draws whose weights lie furthest above the usual, the longest first.
// Stretches that are too short to slow a chain are left out.
func (r *run) stuckStretches() (stretches [][]weighedDraw) {
	const aboveMedian, leastShare = 2.5, 0.015
	var chains [][]weighedDraw
	var weights []float64
	for _, c := range r.chains {
		chains = append(chains, r.weighDraws(c))
		for _, d := range chains[len(chains)-1] {
			weights = append(weights, d.logWeight)
		}
	}
	slices.Sort(weights)
	usual := weights[len(weights)/2] + aboveMedian
	for _, draws := range chains {
		var best []weighedDraw
		from, sum, most := 0, 0.0, 0.0
		for i, d := range draws {
			if sum += d.logWeight - usual; sum <= 0 {
				from, sum = i+1, 0
			} else if sum > most {
				best, most = draws[from:i+1], sum
			}
		}
		if float64(len(best)) > leastShare*float64(len(draws)) {
			stretches = append(stretches, best)
		}
	}
	slices.SortStableFunc(stretches, func(a, b []weighedDraw) int { return len(b) - len(a) })
	return stretches
}

// componentFor fits a new component to a stretch of draws, or returns nil.
func (r *run) componentFor(ctx context.Context, stretch []weighedDraw, count *transition.Counter) *flow.Component {
	var samples []flow.Sample
	for i := 0; i < len(stretch) && ctx.Err() == nil; i += 1 + len(stretch)/(3*r.size) {
		s := stretch[i].Sample
		if len(samples) > 0 && slices.Equal(s.X, samples[len(samples)-1].X) {
			continue
		}
		if gradient := make([]float64, r.size); r.hasGradient() && !math.IsInf(count.Gradient(gradient, s.X), -1) {
			s.Gradient = gradient
		}
		samples = append(samples, s)
	}
	if samples == nil {
		return nil
	}
	return flow.FitAffine(r.kernel.Fitted.Components[stretch[len(stretch)/2].component], 5+float64(r.size)/4, samples)
}

// rewarm takes the run back to warm-up. If it is cancelled it changes nothing.
func (r *run) rewarm(ctx context.Context) {
	const mostAdded = 2
	var count transition.Counter
	count.Use(r.densities[0])
	next := r.kernel
	_, logMass := next.Fitted.Weights()
	stretches := r.stuckStretches()
	for _, stretch := range stretches[:min(len(stretches), mostAdded, maxComponents-len(next.StepSizes))] {
		if component := r.componentFor(ctx, stretch, &count); component != nil {
			component.SetLogWeight(logMass + math.Log(0.05))
			next.Fitted.Components = append(slices.Clip(next.Fitted.Components), component)
			next.StepSizes = append(slices.Clip(next.StepSizes), firstStepSize)
		}
	}
	if ctx.Err() != nil {
		return
	}
	r.retired.Add(&count)
	r.kernel, r.monitor = next, monitor{size: r.size, threads: r.monitor.threads, natural: r.monitor.natural}
	r.rewarmings, r.warmupSteps, r.stage = r.rewarmings+1, r.warmupSteps+r.chains[0].steps, max(r.stage-1, 1)
	r.restartWarmup()
}

// restartWarmup goes on with the stages, from the kernel as it is. Each new chain starts at the latest unused draw that
// belongs to its component, or else at one of the component's own or, failing that, where an old chain stood.
func (r *run) restartWarmup() {
	r.seed, r.leastStage = r.chains[0].Source.Uint64(), max(r.stage+2, leastStages)
	if old := r.chains; r.method == Mixed {
		r.kernel.Prepare()
		var draws []weighedDraw
		for _, c := range old {
			draws = append(draws, r.weighDraws(c)...)
		}
		slices.Reverse(draws)
		r.retire(old)
		r.chains = nil
		for i, k := range r.allot() {
			c := r.addChain(k)
			c.Adopt(&r.kernel)
			c.Log = math.Inf(-1)
			if j := slices.IndexFunc(draws, func(d weighedDraw) bool { return d.component == k }); j >= 0 {
				c.Place(draws[j].X, draws[j].Log)
				draws = slices.Delete(draws, j, j+1)
			}
			for try := 0; try < 20 && math.IsInf(c.Log, -1); try++ {
				c.Draw(c.X)
				c.Log = c.Evaluate(c.X)
			}
			if from := old[i%len(old)]; math.IsInf(c.Log, -1) {
				c.Place(from.X, from.Log)
			}
		}
	}
	r.beginStage(nil)
}
