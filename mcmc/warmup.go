package mcmc

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/sampler/transition"
)

// Warm-up goes in stages. Within one the kernel is fixed and the chains run apart; between two it is learnt again from
// all of them. Under Mixed each chain of the warm-up is held to one component, so that a minor mode is learnt as well
// as a major one, and none depends on jumps that do not work yet.
const leastStages, mostStages = 3, 14 // with gradients, two stages may do

// stageCost is the budget of a heavy component in the present stage, in evaluations.
func (r *run) stageCost() float64 {
	return (500 + 30*float64(r.size)) * math.Pow(1.4, float64(min(r.stage, mostStages)))
}

// beginStage shares out the stage's budget. Chains linger in a component in proportion to its weight over its rate of
// accepted independence proposals, so a poor fit gets more. The rates may be nil.
func (r *run) beginStage(rates []float64) {
	r.warming = true
	weights, _ := r.kernel.Fitted.Weights()
	shares := make([]float64, len(weights))
	for k, w := range weights {
		shares[k] = max(math.Sqrt(w), 0.15)
	}
	if total := floats.Sum(shares); rates != nil {
		for k, w := range weights {
			shares[k] = max(math.Sqrt(w/max(rates[k], 0.02)), 0.15)
		}
		floats.Scale(total/floats.Sum(shares), shares)
	}
	for _, c := range r.chains {
		c.restart()
		share := 1 / float64(len(r.chains))
		if c.Component != transition.Free {
			share = shares[c.Component] / float64(len(chainsOf(r.chains, c.Component)))
		}
		c.budget = c.Cost() + share*r.stageCost()
	}
	switch {
	case r.method == RandomWalk:
		r.kernel.Shares = [transition.Moves]float64{transition.RandomWalk: 1}
	case r.hasGradient():
		r.kernel.Shares = [transition.Moves]float64{transition.Hamiltonian: 0.4, transition.PCN: 0.3, transition.Independence: 0.3}
	default:
		r.kernel.Shares = [transition.Moves]float64{
			transition.RandomWalk: 0.05, transition.ShortPCN: 0.1, transition.PCN: 0.55, transition.Independence: 0.3}
	}
	r.adopt()
}

func (r *run) hasGradient() bool { return transition.HasCheapGradient(r.densities[0], r.size) }

// adopt puts the kernel to use.
func (r *run) adopt() {
	r.kernel.Prepare()
	for _, c := range r.chains {
		if c.Adopt(&r.kernel); r.warming && r.method == Mixed {
			c.Observe = c.keep
		}
	}
}

// cost is the work so far, in evaluations.
func (r *run) cost() float64 {
	total := r.counts()
	return total.Cost()
}

func (r *run) counts() transition.Counter {
	total := r.retired
	total.Use(r.densities[0])
	for _, c := range r.chains {
		total.Add(&c.Counter)
	}
	return total
}

// adapt ends a stage of warm-up. If it is cancelled it changes nothing.
func (r *run) adapt(ctx context.Context, threads int) error {
	next := r.kernel
	settled := r.adaptRandomWalk(&next)
	r.expectedCost = 0
	var rates []float64
	if r.method == Mixed {
		fitted, err := r.adaptMixture(ctx, &next, threads)
		if err != nil {
			return err
		}
		settled = fitted.settled
		r.adaptStepSizes(&next)
		r.expectedCost = r.adaptShares(&next, fitted.acceptance)
		r.kernel = next
		rates = r.dropEmptyComponents(fitted.acceptance)
	} else {
		r.kernel = next
		r.expectedCost = r.randomWalkCost()
	}
	var steps int
	for _, c := range r.chains {
		steps += c.steps
	}
	r.warmupSteps += steps / r.wanted
	if r.stage++; r.stage < r.leastStage || r.stage < mostStages && (!settled || r.cost() < r.enough()) {
		r.beginStage(rates)
	} else {
		r.release()
	}
	return nil
}

// enough is the cost of warm-up beyond which more would save less in sampling than it costs.
func (r *run) enough() float64 { return r.expectedCost / 2 }

func (r *run) warmupFraction() float64 {
	byStages := float64(r.stage) / mostStages
	return min(0.99, max(byStages, min(float64(r.stage)/leastStages, r.cost()/max(r.enough(), 1))))
}

// dropEmptyComponents ends the components that have proved to hold next to no mass, and their chains.
// It returns the others' rates.
func (r *run) dropEmptyComponents(rates []float64) []float64 {
	k := &r.kernel
	weights, _ := k.Fitted.Weights()
	// The first estimates of the masses are rough.
	least := floats.Max(weights) * math.Exp(-max(negligible-1-float64(r.stage), 7))
	for j := len(weights) - 1; j >= 0; j-- {
		if weights[j] >= least {
			continue
		}
		k.Fitted.Components, k.StepSizes = slices.Delete(k.Fitted.Components, j, j+1), slices.Delete(k.StepSizes, j, j+1)
		rates = slices.Delete(rates, j, j+1)
		r.retire(chainsOf(r.chains, j))
		r.chains = slices.DeleteFunc(r.chains, func(c *chain) bool { return c.Component == j })
		for _, c := range r.chains {
			if c.Component > j {
				c.Component--
			}
		}
	}
	return rates
}
