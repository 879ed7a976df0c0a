package mcmc

import (
	"math"

	"dsgo/mcmc/internal/flow"
)

// move is a kind of Metropolis step.
type move int

const (
	walk  move = iota // a normal random walk
	creep             // a short glide
	glide             // a Crank-Nicolson step within one part of the mixture
	leap              // an independent draw from the mixture
	moves
)

// kernel is the transition that all chains share. Only warm-up changes it, between rounds.
type kernel struct {
	// shares are the probabilities of the moves.
	shares [moves]float64
	// A walk has covariance scale² root root'.
	scale float64
	root  flow.Triangle
	// A glide turns the point by this angle towards a fresh draw.
	angle float64
	// fitted approximates the density. It has no parts under RandomWalk.
	fitted flow.Mixture

	// proposal is fitted with no part rarer than leastShare; weights are its parts' shares.
	proposal flow.Mixture
	weights  []float64
}

// leastShare keeps a minor mode in view, even if its mass was underrated.
const leastShare = 0.05

// prepare derives the rest of the kernel from what a checkpoint holds.
func (k *kernel) prepare() {
	var logMass, sum float64
	k.proposal = k.fitted.Clone()
	k.weights, logMass = k.fitted.Weights()
	for i, w := range k.weights {
		k.weights[i] = max(w, leastShare)
		sum += k.weights[i]
	}
	for i, p := range k.proposal.Parts {
		k.weights[i] /= sum
		p.SetLogWeight(logMass + math.Log(k.weights[i]))
	}
}

// Where the density exceeds the mixture by more than strandedAbove log points,
// leaps and glides are nearly always refused, so a chain makes short moves instead.
const strandedAbove = 5

var strandedShares = [moves]float64{walk: 0.15, creep: 0.6, glide: 0.15, leap: 0.1}

// sharesAt returns the probabilities of the moves where the density exceeds the mixture by the given log.
func (k *kernel) sharesAt(excess float64) *[moves]float64 {
	if len(k.weights) > 0 && excess > strandedAbove {
		return &strandedShares
	}
	return &k.shares
}

// pick returns the index on which u, from 0 to 1, falls among probabilities.
func pick(u float64, probabilities []float64) int {
	for i, p := range probabilities {
		if u -= p; u < 0 {
			return i
		}
	}
	return 0
}
