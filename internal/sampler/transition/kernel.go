// Package transition makes single Metropolis-Hastings steps on a log density. It knows nothing of chains, particles
// or adaptation: its callers choose the [Kernel], and may change it between steps.
//
// All moves but the random walk work in the latent space of a fitted mixture of flows (package flow), where the
// target is close to a standard Student t. Each leaves that mixture unchanged, so only the importance weight, the
// ratio of the target to the mixture, decides whether it is accepted.
package transition

import (
	"math"

	"dsgo/internal/sampler/flow"
)

// Move is a kind of proposal. Checkpoints store these numbers.
type Move int

// The moves.
const (
	RandomWalk   Move = iota // a normal step
	ShortPCN                 // a pCN step at a part of the usual angle
	PCN                      // a preconditioned Crank-Nicolson step within one component (Cotter et al., 2013)
	Independence             // a fresh draw from the mixture
	Transport                // the point with the same latent coordinates in another component
	Hamiltonian              // a trajectory that follows the gradient; the density must be Differentiable
	Moves                    // their number
)

// Kernel is a mix of moves. Goroutines may share it while nobody changes it.
type Kernel struct {
	// Shares are the probabilities of the moves.
	Shares [Moves]float64
	// A random-walk step has the covariance Scale² Root Root'.
	Scale float64
	Root  flow.Triangle
	// Fitted approximates the density. It needs no components if every move is a random walk.
	Fitted flow.Mixture
	// StepSizes has one entry for each component.
	StepSizes []StepSize

	proposal flow.Mixture // Fitted, with no component rarer than a floor
	weights  []float64    // the shares of proposal's components
}

// StepSize holds two angles, of which π/2 leads from a draw of the mixture to an independent one.
type StepSize struct {
	PCN, Leapfrog float64
}

// Prepare must follow every change of Fitted.
func (k *Kernel) Prepare() {
	var logMass, sum float64
	k.weights, logMass = k.Fitted.Weights()
	// The floor keeps a minor mode in view, even if its mass was underrated.
	floor := min(0.05, 0.3/float64(len(k.weights)))
	for i, w := range k.weights {
		k.weights[i] = max(w, floor)
		sum += k.weights[i]
	}
	k.proposal = flow.Mixture{Freedom: k.Fitted.Freedom}
	for i, p := range k.Fitted.Components {
		k.weights[i] /= sum
		p = p.Clone()
		p.SetLogWeight(logMass + math.Log(k.weights[i]))
		k.proposal.Components = append(k.proposal.Components, p)
	}
}

// Proposal is the mixture that the moves use.
func (k *Kernel) Proposal() flow.Mixture { return k.proposal }

// HighWeight is the log importance weight above which independence and pCN proposals are nearly always refused.
// A kernel without Hamiltonian moves makes short steps there instead.
const HighWeight = 5

var highWeightShares = [Moves]float64{RandomWalk: 0.15, ShortPCN: 0.6, PCN: 0.15, Independence: 0.1}

// sharesAt returns the probabilities of the moves at a point with the given log importance weight.
func (k *Kernel) sharesAt(logWeight float64) *[Moves]float64 {
	if len(k.weights) > 0 && k.Shares[Hamiltonian] == 0 && logWeight > HighWeight {
		return &highWeightShares
	}
	return &k.Shares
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
