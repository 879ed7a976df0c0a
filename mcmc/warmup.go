package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"dsgo/mcmc/internal/flow"
)

// Warm-up goes in stages. Within one the kernel is fixed and the chains run
// apart; between two it is learnt again from all of them.
const leastStages, mostStages = 4, 22

// stageSteps is the length of the coming stage, for each chain.
func (r *run) stageSteps() int {
	const leastSteps = 40 // for many chains to forget their starts too
	evaluations := 400 + 15*r.size
	for range r.stage {
		evaluations += evaluations / 7
	}
	return max(leastSteps, evaluations/len(r.chains))
}

// enough is the number of steps in a chain's warm-up after which more would cost
// more than it saves: about what sampling will take at the given gain.
func (r *run) enough(gain float64) float64 {
	return float64(500+140*r.size) / gain / float64(len(r.chains))
}

func (r *run) warmupFraction(steps int) float64 {
	byStages := float64(r.stage) / mostStages
	return min(0.99, max(byStages, min(float64(r.stage)/leastStages, float64(steps)/r.enough(r.gain))))
}

func mixedShares(leaps float64) [moves]float64 {
	return [moves]float64{walk: 0.03, creep: 0.07, glide: 0.9 * (1 - leaps), leap: 0.9 * leaps}
}

// adopt puts the kernel to use.
func (r *run) adopt() {
	r.kernel.prepare()
	for _, c := range r.chains {
		c.adopt(&r.kernel)
	}
}

// adapt ends a stage of warm-up.
func (r *run) adapt(threads int) {
	k, rates := &r.kernel, r.takeRates()
	// A move's gain is the share of the way to an independent draw that it goes on average.
	gains := [moves]float64{walk: rates[walk] * min(1, k.scale*k.scale/2, 4/float64(r.size)), glide: rates[glide] * (1 - math.Cos(k.angle)), leap: rates[leap]}
	r.gain = floats.Dot(gains[:], k.shares[:])
	factor := resize(rates[walk], 0.234+0.2/float64(r.size))
	k.scale *= factor
	settled := factor > 0.5 && factor < 2 || r.method == Mixed
	r.learnWalk()
	if r.method == Mixed {
		const widest = 1.1 // beyond this a leap does as well
		k.angle = min(k.angle*resize(rates[glide], 0.3), widest)
		k.shares = mixedShares(min(max(gains[leap]/(gains[leap]+gains[glide]), 0.15), 0.7))
		if settled = !r.recenter(); settled {
			r.learnMixture(threads)
		}
	}
	r.adopt()
	if r.stage++; r.stage < leastStages || r.stage < mostStages && (!settled || float64(r.stageEnd) < r.enough(r.gain)) {
		r.stageEnd += r.stageSteps()
		return
	}
	r.warmupSteps, r.stageEnd = r.stageEnd, 0
	for _, c := range r.chains {
		c.steps, c.accepted = 0, 0
		c.trace.reset()
		c.tried = trace{thin: 1}
	}
}

// takeRates returns each move's acceptance rate in the stage, never quite 0 or 1, and clears the tallies.
func (r *run) takeRates() (rates [moves]float64) {
	for m := range moves {
		made, accepted := 1.0, 0.3
		for _, c := range r.chains {
			made, accepted = made+float64(c.tally[m].made), accepted+float64(c.tally[m].accepted)
			c.tally[m].made, c.tally[m].accepted = 0, 0
		}
		rates[m] = accepted / made
	}
	return rates
}

// resize is the factor on a step that takes its acceptance rate most of the way to the goal.
func resize(rate, goal float64) float64 {
	if rate < goal/10 {
		return 0.2 // the step may be too long by any amount
	}
	return math.Pow(min(mathext.NormalQuantile(goal/2)/mathext.NormalQuantile(rate/2), 20), 0.8)
}

// learnWalk moves the walk's covariance towards that within the later half of the chains, as far as their length warrants.
func (r *run) learnWalk() {
	seen, within := mat.NewSymDense(r.size, nil), mat.NewSymDense(r.size, nil)
	var effective float64
	for _, c := range r.chains {
		from := len(c.trace.logs) / 2
		rows := len(c.trace.logs) - from
		stat.CovarianceMatrix(within, mat.NewDense(rows, r.size, c.trace.points[from*r.size:]), nil)
		seen.AddSym(seen, within)
		effective += float64(rows*c.trace.thin) * r.gain / 2
	}
	share := effective / (effective + 5*float64(r.size))
	old := r.kernel.root.Square(r.size)
	old.ScaleSym(1-share, old)
	seen.ScaleSym(share/float64(len(r.chains)), seen)
	seen.AddSym(seen, old)
	if root := flow.Cholesky(seen); root != nil {
		// The scale has been tuned to the old size, so only the shape is new.
		r.kernel.scale *= math.Exp((r.kernel.root.LogDet(r.size) - root.LogDet(r.size)) / float64(r.size))
		r.kernel.root = root
	}
}

// recenter replaces a lone part by the moments of the chains, and reports that it
// has, if they have left the range in which the part can bend: the mode's
// curvature was then no guide.
func (r *run) recenter() bool {
	const farCenter, farScale = 5, 5
	if len(r.kernel.fitted.Parts) > 1 || r.stage%3 != 2 {
		return false
	}
	var points []float64
	for _, c := range r.chains {
		points = append(points, c.trace.points[len(c.trace.logs)*2/3*r.size:]...)
	}
	draws := mat.NewDense(len(points)/r.size, r.size, points)
	covariance, center := mat.NewSymDense(r.size, nil), make([]float64, r.size)
	stat.CovarianceMatrix(covariance, draws, nil)
	old, far := r.kernel.fitted.Parts[0], false
	for i := range center {
		center[i] = stat.Mean(mat.Col(nil, i, draws), nil)
		ratio := math.Sqrt(covariance.At(i, i)) / old.Scale[i]
		far = far || math.Abs(center[i]-old.Center[i]) > farCenter*old.Scale[i] || ratio > farScale || ratio < 0.25/farScale
		covariance.SetSym(i, i, 1.1*covariance.At(i, i))
	}
	if !far {
		return false
	}
	part := flow.NewPart(center, covariance, 0)
	if part == nil {
		return false
	}
	r.kernel.fitted.Parts = []*flow.Part{part}
	c := r.chains[0]
	part.SetLogWeight(c.log - r.kernel.fitted.LogDensity(c.here, c.x))
	return true
}

// learnMixture fits the mixture to the later proposals, and drops the parts that have proved to be empty.
func (r *run) learnMixture(threads int) {
	const mostSamples = 25_000 // which bounds the time of a fit and the size of a checkpoint
	keep := min(r.stageEnd*7/10, min(2000+500*r.size, mostSamples)/len(r.chains))
	var samples []flow.Sample
	for _, c := range r.chains {
		c.tried.keepLast(max(keep, r.stageSteps()), r.size)
		for i, log := range c.tried.logs {
			samples = append(samples, flow.Sample{X: c.tried.points[i*r.size:][:r.size], Log: log})
		}
	}
	fitted := flow.Fit(r.kernel.fitted, samples, threads)
	_, logMass := fitted.Weights()
	r.kernel.fitted.Parts = nil
	for _, p := range fitted.Parts {
		if r.stage < leastStages || p.LogWeight() > logMass-negligible {
			r.kernel.fitted.Parts = append(r.kernel.fitted.Parts, p)
		}
	}
}
