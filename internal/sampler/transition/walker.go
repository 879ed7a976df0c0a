package transition

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/internal/sampler/flow"
)

// Free is the Component of a walker that samples the whole density.
const Free = -1

// Walker is one point under a kernel, with its generator and its workspace. It serves one goroutine.
// Call Use, set X and Log, and call Adopt; after that a step allocates nothing.
type Walker struct {
	Counter
	Source rand.PCG
	X      []float64
	Log    float64
	// Component, unless it is Free, holds the walker to one component: its target is then the density
	// times that component's share of the mixture.
	Component int
	// LeapfrogFactor multiplies the kernel's leapfrog step, so that an adaptation can try others.
	LeapfrogFactor float64
	// Observe, if not nil, is shown the points tried, under the walker's own target. It must copy what it keeps.
	Observe func(flow.Sample)

	random *rand.Rand
	kernel *Kernel
	// here and there are the passes of X and of the proposal through the mixture, whose log density at X is logMixture.
	here, there                            []*flow.Pass
	logMixture                             float64
	proposal, z, momentum, force, observed []float64
}

// Outcome says how a step went.
type Outcome struct {
	Move     Move
	Accepted bool
	// Accuracy is the chance that a Hamiltonian trajectory is accepted, as far as that depends on the leapfrog step.
	// It is NaN for other moves, and where the trajectory met a point without density.
	Accuracy float64
}

// NewWalker returns a free walker in the given number of dimensions.
func NewWalker(size int) *Walker {
	w := &Walker{Component: Free, LeapfrogFactor: 1}
	for _, v := range []*[]float64{&w.X, &w.proposal, &w.z, &w.momentum, &w.force, &w.observed} {
		*v = make([]float64, size)
	}
	w.random = rand.New(&w.Source)
	return w
}

// Seed restarts the generator from up to four numbers, which it scrambles so that near ones share nothing.
func (w *Walker) Seed(numbers ...uint64) {
	var key [32]byte
	for i, v := range numbers {
		binary.LittleEndian.PutUint64(key[8*i:], v)
	}
	scrambled := rand.NewChaCha8(key)
	w.Source.Seed(scrambled.Uint64(), scrambled.Uint64())
}

// Random is the walker's generator.
func (w *Walker) Random() *rand.Rand { return w.random }

// Adopt readies the walker for a prepared kernel.
func (w *Walker) Adopt(k *Kernel) {
	w.kernel = k
	if len(w.here) != len(k.weights) {
		w.here, w.there = k.proposal.NewPasses(), k.proposal.NewPasses()
	}
	w.Place(w.X, w.Log)
}

// Place moves the walker to a point whose log density is known.
func (w *Walker) Place(x []float64, log float64) {
	copy(w.X, x)
	w.Log, w.logMixture = log, w.mixtureAt(w.here, w.X)
}

// LogWeight is the log of the density over the mixture at X.
func (w *Walker) LogWeight() float64 { return w.Log - w.logMixture }

func (w *Walker) mixtureAt(passes []*flow.Pass, x []float64) float64 {
	if len(passes) == 0 {
		return 0
	}
	return w.kernel.proposal.LogDensity(passes, x)
}

// Step makes one Metropolis-Hastings step, by a move drawn from the kernel's shares.
func (w *Walker) Step() Outcome {
	shares := w.kernel.sharesAt(w.LogWeight())
	return w.step(Move(pick(w.random.Float64(), shares[:])), shares)
}

// StepBy makes one step by the given move.
func (w *Walker) StepBy(move Move) Outcome { return w.step(move, nil) }

// step takes the shares from which the move was drawn, if it was.
func (w *Walker) step(move Move, shares *[Moves]float64) Outcome {
	k, out := w.kernel, Outcome{Move: move, Accuracy: math.NaN()}
	var path trajectory
	switch out.Move {
	case RandomWalk:
		w.Perturb(w.proposal, w.X, k.Scale, k.Root)
	case ShortPCN:
		w.pcn(0.15 + 0.4*w.random.Float64())
	case PCN:
		w.pcn(1)
	case Independence:
		w.Draw(w.proposal)
	case Transport:
		w.transport()
	case Hamiltonian:
		if path = w.hamiltonian(); path.diverged() {
			out.Accuracy = path.accuracy(math.Inf(-1))
			return out
		}
	}
	log, logMixture := w.Evaluate(w.proposal), w.mixtureAt(w.there, w.proposal)
	ratio := log - w.Log
	if out.Move == RandomWalk {
		ratio += w.logShare(w.there, logMixture) - w.logShare(w.here, w.logMixture)
	} else {
		ratio -= logMixture - w.logMixture
	}
	if out.Move == Hamiltonian {
		ratio -= path.work
		path.outside = path.outside || math.IsInf(log, -1)
		if path.visit(-ratio); path.diverged() {
			ratio = math.Inf(-1)
		}
		out.Accuracy = path.accuracy(ratio)
	} else if w.Observe != nil {
		w.Observe(flow.Sample{X: w.proposal, Log: log + w.logShare(w.there, logMixture)})
	}
	// The choice of move depends on the point, so it enters the ratio too.
	if back := k.sharesAt(log - logMixture); shares != nil && back != shares {
		ratio += math.Log(back[out.Move] / shares[out.Move])
	}
	if out.Accepted = ratio > -w.random.ExpFloat64(); out.Accepted {
		w.X, w.proposal, w.here, w.there = w.proposal, w.X, w.there, w.here
		w.Log, w.logMixture = log, logMixture
	}
	return out
}

// logShare is the log of the walker's own component's share of the mixture at a point.
func (w *Walker) logShare(passes []*flow.Pass, logMixture float64) float64 {
	if w.Component == Free {
		return 0
	}
	return passes[w.Component].Log() - logMixture
}

// latent draws the component and the normal deviation that X may have come from. Given both, the mixture
// is a normal density in that component's latent space.
func (w *Walker) latent() (component int, deviation float64) {
	component = w.origin()
	freedom := w.kernel.proposal.Freedom
	return component, math.Sqrt((freedom + w.here[component].Radius2()) / w.chiSquared(freedom+float64(len(w.X))))
}

// origin draws the component that X may have come from.
func (w *Walker) origin() (component int) {
	if w.Component != Free {
		return w.Component
	}
	for u := w.random.Float64(); component < len(w.here)-1; component++ {
		if u -= math.Exp(w.here[component].Log() - w.logMixture); u < 0 {
			break
		}
	}
	return component
}

func (w *Walker) chiSquared(freedom float64) float64 {
	return distuv.ChiSquared{K: freedom, Src: &w.Source}.Rand()
}
