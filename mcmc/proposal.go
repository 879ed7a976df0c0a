package mcmc

import (
	"math/rand/v2"

	"dsgo/internal/sampler/transition"
)

// Proposal is the approximation to the density that warm-up fitted. It integrates to one and was fixed before
// the first draw, so it can serve as an importance density beside the draws.
type Proposal struct {
	size   int
	kernel transition.Kernel
}

func (p *Proposal) walker() *transition.Walker {
	kernel := p.kernel
	kernel.Prepare()
	w := transition.NewWalker(p.size)
	w.Adopt(&kernel)
	return w
}

// Draw returns independent points.
func (p *Proposal) Draw(count int, random *rand.Rand) [][]float64 {
	w := p.walker()
	w.Seed(random.Uint64())
	points := make([][]float64, count)
	for i := range points {
		points[i] = make([]float64, p.size)
		w.Draw(points[i])
	}
	return points
}

// LogDensities returns the log density at each of the points.
func (p *Proposal) LogDensities(points [][]float64) []float64 {
	w := p.walker()
	_, logMass := p.kernel.Fitted.Weights()
	logs := make([]float64, len(points))
	for i, x := range points {
		w.Place(x, 0)
		logs[i] = p.kernel.Fitted.LogConstant() - logMass - w.LogWeight()
	}
	return logs
}

// visitsEveryMode reports whether each chain has been in each component that holds a fair part of the mass.
// R-hat cannot see one that no chain gets into.
func (r *run) visitsEveryMode() bool {
	weights, _ := r.kernel.Fitted.Weights()
	if len(weights) < 2 {
		return true
	}
	mixture := r.kernel.Proposal()
	passes := mixture.NewPasses()
	for _, c := range r.chains {
		unseen := map[int]bool{}
		for k, w := range weights {
			if w > min(0.02, 0.5/float64(len(weights))) {
				unseen[k] = true
			}
		}
		for _, x := range c.trace.rows(r.size) {
			if len(unseen) == 0 {
				break
			}
			log := mixture.LogDensity(passes, x)
			for k, pass := range passes {
				if pass.Log() > log-2 {
					delete(unseen, k)
				}
			}
		}
		if len(unseen) > 0 {
			return false
		}
	}
	return true
}
