package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"dsgo/internal/sampler/flow"
	"dsgo/internal/sampler/transition"
)

// neededDraws is about the effective sample size at which every R-hat passes.
const neededDraws = 1000

// acceptance is a move's rate in the stage, never quite 0 or 1.
func acceptance(chains []*chain, move transition.Move) float64 {
	made, accepted := 1.0, 0.3
	for _, c := range chains {
		made, accepted = made+float64(c.tally[move].made), accepted+float64(c.tally[move].accepted)
	}
	return accepted / made
}

// resize is the factor on a step that takes its acceptance rate most of the way to the goal.
func resize(rate, goal float64) float64 {
	if rate < goal/10 {
		return 0.2 // the step may be too long by any amount
	}
	return math.Pow(min(mathext.NormalQuantile(goal/2)/mathext.NormalQuantile(rate/2), 20), 0.8)
}

// randomWalkGain is the share of the way to an independent draw that a step goes on average.
func (r *run) randomWalkGain() float64 {
	return acceptance(r.chains, transition.RandomWalk) * min(1, r.kernel.Scale*r.kernel.Scale/2, 4/float64(r.size))
}

// randomWalkCost estimates the evaluations that sampling will take.
func (r *run) randomWalkCost() float64 { return (1000 + 280*float64(r.size)) / r.randomWalkGain() }

// adaptRandomWalk tunes the scale, and moves the covariance towards that within the chains as far as their length
// warrants. It reports whether the scale was about right.
func (r *run) adaptRandomWalk(next *transition.Kernel) (settled bool) {
	if r.kernel.Shares[transition.RandomWalk] == 0 {
		return true
	}
	factor := resize(acceptance(r.chains, transition.RandomWalk), 0.234+0.2/float64(r.size))
	next.Scale *= factor
	seen := mat.NewSymDense(r.size, nil)
	var effective float64
	for _, c := range r.chains {
		_, covariance := flow.Moments(c.trace.rows(r.size))
		seen.AddSym(seen, covariance)
		effective += float64(c.steps) * r.randomWalkGain() / 2
	}
	share := effective / (effective + 5*float64(r.size))
	old := next.Root.Square(r.size)
	old.ScaleSym(1-share, old)
	seen.ScaleSym(share/float64(len(r.chains)), seen)
	seen.AddSym(seen, old)
	if root := flow.Cholesky(seen); root != nil {
		// The scale has been tuned to the old size, so only the shape is new.
		next.Scale *= math.Exp((next.Root.LogDet(r.size) - root.LogDet(r.size)) / float64(r.size))
		next.Root = root
	}
	return factor > 0.5 && factor < 2
}

// adaptStepSizes tunes each component's pCN angle, and takes over the leapfrog steps that its chains have found.
func (r *run) adaptStepSizes(next *transition.Kernel) {
	const widestPCN, shortestLeapfrog, longestLeapfrog = 1.1, 1e-4, 1.8
	next.StepSizes = slices.Clone(next.StepSizes)
	for k := range next.StepSizes {
		size, chains := &next.StepSizes[k], chainsOf(r.chains, k)
		size.PCN = min(size.PCN*resize(acceptance(chains, transition.PCN), 0.3), widestPCN)
		for _, c := range chains {
			size.Leapfrog *= math.Pow(c.LeapfrogFactor, 1/float64(len(chains)))
			c.LeapfrogFactor = 1
		}
		size.Leapfrog = min(max(size.Leapfrog, shortestLeapfrog), longestLeapfrog)
	}
}

// adaptShares divides the work of sampling among the moves by what each gains for an evaluation, and estimates that
// work. A gain is the share of the way to an independent draw; independent is each component's rate of such draws.
func (r *run) adaptShares(next *transition.Kernel, independent []float64) (expectedCost float64) {
	weights, _ := next.Fitted.Weights()
	var pcnGain, hamiltonianGain, hamiltonianCost float64
	for k, w := range weights {
		chains, size := chainsOf(r.chains, k), next.StepSizes[k]
		pcnGain += w * acceptance(chains, transition.PCN) * (1 - math.Cos(r.kernel.StepSizes[k].PCN))
		if sloped, ok := r.densities[0].(transition.Differentiable); ok && r.hasGradient() {
			leapfrogs := min(1.1*math.Pi/2/size.Leapfrog+0.6, transition.MostLeapfrogs)
			hamiltonianCost += w * (1 + leapfrogs*sloped.GradientCost())
			hamiltonianGain += w * acceptance(chains, transition.Hamiltonian) * (1 - math.Cos(min(leapfrogs*size.Leapfrog, math.Pi/2)))
		}
	}
	rate := floats.Dot(weights, independent)
	// Independence proposals are refused in runs, so they gain less than their rate.
	independenceGain := rate * math.Sqrt(rate)
	fresh := min(max(independenceGain/(independenceGain+pcnGain), 0.15), 0.8)
	several := 1 - floats.Max(weights) // the mass outside the heaviest component
	var cheap [transition.Moves]float64
	if len(weights) > 1 {
		cheap[transition.Transport] = 0.25 * min(1, 0.3+10*several)
		fresh = max(fresh, min(0.6, 10*several))
	}
	rest := 1 - cheap[transition.Transport]
	cheap[transition.Independence], cheap[transition.PCN] = rest*fresh, rest*(1-fresh)
	gain := fresh*independenceGain + (1-fresh)*pcnGain
	next.Shares = cheap
	if hamiltonianCost == 0 {
		floats.Scale(0.9, next.Shares[:])
		next.Shares[transition.RandomWalk], next.Shares[transition.ShortPCN] = 0.03, 0.07
	} else {
		// Only Hamiltonian moves leave the tails, where the fit is too thin, so they always get a good part of the work.
		hamiltonianGain /= hamiltonianCost
		work := min(max(hamiltonianGain/(hamiltonianGain+gain), 0.5), 0.9-min(0.4, 4*several))
		next.Shares[transition.Hamiltonian] = work / (1 - work) / hamiltonianCost
		floats.Scale(1/floats.Sum(next.Shares[:]), next.Shares[:])
		gain = work*hamiltonianGain + (1-work)*gain
	}
	if several > 0.02 {
		gain = min(gain, rate/4) // the draws must also pass between the modes
	}
	return 2 * neededDraws / max(gain, 1e-6)
}
