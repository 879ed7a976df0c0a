package mcmc

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/sampler/flow"
	"dsgo/internal/sampler/transition"
)

const (
	// maxComponents is the most modes that the mixture covers.
	maxComponents = 64
	// A mode whose mass, relative to the largest, is below e^-negligible is
	// left out, and no chain starts at one below e^-minor.
	negligible, minor = 8.5, 4.0
)

// approximation is a mode with the Cholesky factor of its covariance and the log of its mass.
type approximation struct {
	Mode
	root    flow.Triangle
	logMass float64
}

// approximationsOf returns the modes that matter, the heaviest first.
func approximationsOf(modes []Mode, size int) ([]approximation, error) {
	var all []approximation
	for i, m := range modes {
		if len(m.At) != size || m.Covariance == nil || m.Covariance.SymmetricDim() != size {
			return nil, fmt.Errorf("mode %d needs a point and a covariance of size %d", i+1, size)
		}
		a := approximation{m, flow.Cholesky(m.Covariance), m.LogDensity}
		if a.root == nil {
			return nil, fmt.Errorf("the covariance of mode %d is not positive definite", i+1)
		}
		if a.logMass-a.logMass != 0 {
			return nil, fmt.Errorf("the log density of mode %d is not finite", i+1)
		}
		a.logMass += a.root.LogDet(size)
		all = append(all, a)
	}
	slices.SortStableFunc(all, func(a, b approximation) int { return cmp.Compare(b.logMass, a.logMass) })
	all = within(all, negligible)
	return all[:min(len(all), maxComponents)], nil
}

func within(sorted []approximation, gap float64) []approximation {
	least := sorted[0].logMass - gap
	return slices.DeleteFunc(sorted, func(a approximation) bool { return a.logMass < least })
}

var firstStepSize = transition.StepSize{PCN: 0.5, Leapfrog: 0.3}

var errZeroAtMode = errors.New("the density is zero at a mode")

// start makes the first kernel from the modes, and spreads the chains of the warm-up around them.
func (r *run) start(modes []Mode) error {
	all, err := approximationsOf(modes, r.size)
	if err != nil {
		return err
	}
	n := float64(r.size)
	r.leastStage = leastStages
	r.kernel = transition.Kernel{Scale: 2.38 / math.Sqrt(n), Root: all[0].root}
	if r.method == RandomWalk {
		all = within(all, minor)
		for i := range r.wanted {
			if !r.addChain(transition.Free).disperse(all[i%len(all)], 2, math.Inf(1)) {
				return errZeroAtMode
			}
		}
		r.beginStage(nil)
		return nil
	}
	if r.kernel.Fitted.Freedom = n + 5; r.hasGradient() {
		r.leastStage--
	}
	for _, a := range all {
		component := flow.NewComponent(a.At, a.Covariance, a.logMass)
		if component == nil {
			return errors.New("the covariance of a mode is too close to singular")
		}
		r.kernel.Fitted.Components = append(r.kernel.Fitted.Components, component)
		r.kernel.StepSizes = append(r.kernel.StepSizes, firstStepSize)
	}
	for _, k := range r.allot() {
		// Far below the mode the gradient is so steep that a trajectory gets nowhere.
		if !r.addChain(k).disperse(all[k], 1, 10+n) {
			return errZeroAtMode
		}
	}
	r.beginStage(nil)
	return nil
}

// allot returns the component of each chain of the warm-up. Every component gets one, and the heavy ones share the rest.
func (r *run) allot() (components []int) {
	const least, most = 4, 16
	weights, _ := r.kernel.Fitted.Weights()
	for k, w := range weights {
		components = append(components, slices.Repeat([]int{k}, max(1, int(math.Round(w*float64(min(max(r.wanted, least), most))))))...)
	}
	return components
}

func (r *run) addChain(component int) *chain {
	c := newChain(r.size)
	c.Use(r.densities[0])
	c.Component = component
	c.Seed(r.seed, uint64(len(r.chains)), uint64(r.stage))
	r.chains = append(r.chains, c)
	return c
}

// disperse starts the chain at a multiple of the approximation's deviations, or closer
// while the density there is zero or more than the given number of log points below the mode's.
func (c *chain) disperse(a approximation, spread, drop float64) bool {
	for ; ; spread *= 0.8 {
		if spread < 1e-6 {
			spread = 0
		}
		c.Perturb(c.X, a.At, spread, a.root)
		if c.Log = c.Evaluate(c.X); spread == 0 || c.Log > a.LogDensity-drop {
			return !math.IsInf(c.Log, -1)
		}
	}
}

// release ends the warm-up. The chains that sample start from its last draws, in as many heavy components as they
// can, so that R-hat shows it if they cannot pass between them.
func (r *run) release() {
	warm := r.chains
	r.warming, r.chains = false, nil
	groups := [][]*chain{warm}
	if weights, _ := r.kernel.Fitted.Weights(); weights != nil {
		order := make([]int, len(weights))
		for k := range order {
			order[k] = k
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
		groups = nil
		for _, k := range order {
			if weights[k] >= weights[order[0]]*math.Exp(-minor) {
				groups = append(groups, chainsOf(warm, k))
			}
		}
	}
	for i := range r.wanted {
		group, turn := groups[i%len(groups)], i/len(groups)
		t := &group[turn%len(group)].trace
		row := len(t.logs) - 1 - turn/len(group)*7%len(t.logs)
		c := r.addChain(transition.Free)
		copy(c.X, t.points[row*r.size:])
		c.Log = t.logs[row]
	}
	r.retire(warm)
	r.adopt()
}

// retire keeps the counts of chains that end.
func (r *run) retire(chains []*chain) {
	for _, c := range chains {
		r.retired.Add(&c.Counter)
	}
}

func chainsOf(chains []*chain, component int) []*chain {
	return slices.DeleteFunc(slices.Clone(chains), func(c *chain) bool { return c.Component != component })
}
