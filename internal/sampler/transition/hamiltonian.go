package transition

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/sampler/flow"
)

const (
	// MostLeapfrogs bounds the cost of one step. With a shorter leapfrog step, trajectories get shorter too.
	MostLeapfrogs = 24
	// A trajectory whose energy ranges over more than this is given up. The rule reads the same in both directions.
	divergence = 30
)

// A trajectory keeps the accounts of a Hamiltonian move, with energies counted from that at its start.
type trajectory struct {
	work            float64 // what the kicks have added to the kinetic energy
	lowest, highest float64
	outside         bool // it met a point without density
}

func (t *trajectory) visit(energy float64) {
	if !math.IsInf(energy, 1) {
		t.lowest, t.highest = min(t.lowest, energy), max(t.highest, energy)
	}
}

func (t *trajectory) diverged() bool { return !(t.highest-t.lowest <= divergence) }

func (t *trajectory) accuracy(logRatio float64) float64 {
	if t.outside {
		return math.NaN()
	}
	return math.Exp(min(logRatio, 0))
}

// hamiltonian proposes the end of a trajectory in a component's latent space (Hoffman et al., 2019). The motion under
// the normal density is solved exactly, as a rotation, and only the importance weight kicks (Beskos et al., 2011), so
// the step can be as long as the fit is good. The kicks come at mid-step, which needs no gradient at either end.
// Where there is no density there is no kick, and the trajectory may come back.
func (w *Walker) hamiltonian() (path trajectory) {
	component, deviation := w.latent()
	p := w.kernel.proposal.Components[component]
	// Random lengths avoid cycles, and an occasional short step gets through where the curvature is high.
	angle := math.Pi * (0.35 + 0.3*w.random.Float64())
	step := w.LeapfrogFactor * w.kernel.StepSizes[component].Leapfrog * (0.7 + 0.6*w.random.Float64())
	if w.random.Float64() < 0.1 {
		angle, step = angle/2, step/4
	}
	leapfrogs := int(min(math.Ceil(angle/step), MostLeapfrogs))
	step = min(step, angle/float64(leapfrogs))

	copy(w.z, w.here[component].Z())
	for i := range w.momentum {
		w.momentum[i] = deviation * w.random.NormFloat64()
	}
	mass := deviation * deviation
	for range leapfrogs {
		w.rotate(step / 2)
		p.Invert(w.proposal, w.z, w.there[component])
		if log := w.Gradient(w.force, w.proposal); math.IsInf(log, -1) {
			path.outside = true
		} else {
			logMixture := w.weightGradient()
			var sample flow.Sample
			if w.Observe != nil {
				sample = w.sample(log, logMixture)
			}
			p.ToLatent(w.force, w.there[component])
			work := step*floats.Dot(w.momentum, w.force) + step*step*mass/2*floats.Dot(w.force, w.force)
			floats.AddScaled(w.momentum, step*mass, w.force)
			energy := path.work + work/2 - (log - logMixture - w.LogWeight())
			if path.visit(energy); path.diverged() {
				return path
			}
			if path.work += work; w.Observe != nil && energy < observedEnergy {
				w.Observe(sample)
			}
		}
		w.rotate(step / 2)
	}
	p.Invert(w.proposal, w.z, w.there[component])
	return path
}

// observedEnergy is the error up to which a trajectory's points still lie about where draws do.
const observedEnergy = 6

func (w *Walker) rotate(angle float64) {
	sine, cosine := math.Sincos(angle)
	for i, z := range w.z {
		w.z[i], w.momentum[i] = cosine*z+sine*w.momentum[i], cosine*w.momentum[i]-sine*z
	}
}

// weightGradient turns force from the gradient of the log density at the proposal into that of the log importance
// weight, and returns the mixture's log density there.
func (w *Walker) weightGradient() (logMixture float64) {
	logMixture = w.mixtureAt(w.there, w.proposal)
	for k, pass := range w.there {
		if share := math.Exp(pass.Log() - logMixture); share > 1e-9 {
			w.kernel.proposal.AddScore(w.force, -share, k, pass)
		}
	}
	return logMixture
}

// sample describes the proposal under the walker's target, from the force that weightGradient left.
func (w *Walker) sample(log, logMixture float64) flow.Sample {
	copy(w.observed, w.force)
	for k, pass := range w.there {
		if w.Component == Free {
			w.kernel.proposal.AddScore(w.observed, math.Exp(pass.Log()-logMixture), k, pass)
		} else if k == w.Component {
			w.kernel.proposal.AddScore(w.observed, 1, k, pass)
		}
	}
	return flow.Sample{X: w.proposal, Log: log + w.logShare(w.there, logMixture), Gradient: w.observed}
}
