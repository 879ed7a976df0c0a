package transition

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/sampler/flow"
)

// Perturb sets dst to a normal draw around a point, with the covariance scale² root root'.
func (w *Walker) Perturb(dst, from []float64, scale float64, root flow.Triangle) {
	for i := range w.z {
		w.z[i] = scale * w.random.NormFloat64()
	}
	root.Times(dst, w.z)
	floats.Add(dst, from)
}

// Draw sets dst to a draw from the kernel's mixture, or from the walker's own component.
func (w *Walker) Draw(dst []float64) {
	mixture, component := w.kernel.proposal, w.Component
	if component == Free {
		component = pick(w.random.Float64(), w.kernel.weights)
	}
	deviation := math.Sqrt(mixture.Freedom / w.chiSquared(mixture.Freedom))
	for i := range w.z {
		w.z[i] = deviation * w.random.NormFloat64()
	}
	mixture.Components[component].Invert(dst, w.z, w.there[component])
}

// pcn turns the latent point towards a fresh normal draw, by a multiple of the component's angle.
func (w *Walker) pcn(factor float64) {
	component, deviation := w.latent()
	sine, cosine := math.Sincos(factor * w.kernel.StepSizes[component].PCN)
	for i, z := range w.here[component].Z() {
		w.z[i] = cosine*z + sine*deviation*w.random.NormFloat64()
	}
	w.kernel.proposal.Components[component].Invert(w.proposal, w.z, w.there[component])
}

// transport keeps the latent point and draws the component afresh. Modes often differ in a few parameters only, and
// then the two flows share most of their errors, which cancel in the ratio.
func (w *Walker) transport() {
	from, to := w.origin(), w.Component
	if to == Free {
		to = pick(w.random.Float64(), w.kernel.weights)
	}
	if to == from {
		// The same point again would waste the step. A pCN step leaves each component unchanged, so it may stand in.
		free := w.Component
		w.Component = from
		w.pcn(1)
		w.Component = free
		return
	}
	w.kernel.proposal.Components[to].Invert(w.proposal, w.here[from].Z(), w.there[to])
}
