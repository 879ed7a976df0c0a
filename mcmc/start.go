package mcmc

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/mcmc/internal/flow"
)

const (
	// maxParts is the most modes that the mixture covers.
	maxParts = 6
	// A mode whose mass, relative to the largest, is below e^-negligible is
	// left out, and no chain starts at one below e^-minor.
	negligible, minor = 12.0, 4.0
)

// hump is a mode with the Cholesky factor of its covariance and the log of its mass.
type hump struct {
	Mode
	root    flow.Triangle
	logMass float64
}

// humpsOf returns the modes that matter, the heaviest first.
func humpsOf(modes []Mode, size int) ([]hump, error) {
	var humps []hump
	for i, m := range modes {
		if len(m.At) != size || m.Covariance == nil || m.Covariance.SymmetricDim() != size {
			return nil, fmt.Errorf("mode %d needs a point and a covariance of size %d", i+1, size)
		}
		h := hump{m, flow.Cholesky(m.Covariance), m.LogDensity}
		if h.root == nil {
			return nil, fmt.Errorf("the covariance of mode %d is not positive definite", i+1)
		}
		if h.logMass-h.logMass != 0 {
			return nil, fmt.Errorf("the log density of mode %d is not finite", i+1)
		}
		h.logMass += h.root.LogDet(size)
		humps = append(humps, h)
	}
	slices.SortStableFunc(humps, func(a, b hump) int { return cmp.Compare(b.logMass, a.logMass) })
	least := humps[0].logMass - negligible
	humps = slices.DeleteFunc(humps, func(h hump) bool { return h.logMass < least })
	return humps[:min(len(humps), maxParts)], nil
}

// start makes the first kernel from the modes, and spreads the chains around them.
func (r *run) start(modes []Mode) error {
	humps, err := humpsOf(modes, r.size)
	if err != nil {
		return err
	}
	r.kernel = kernel{scale: 2.38 / math.Sqrt(float64(r.size)), root: humps[0].root}
	r.kernel.shares[walk] = 1
	if r.method == Mixed {
		n := float64(r.size)
		freedom := n + 5
		r.kernel.shares, r.kernel.angle, r.kernel.fitted.Freedom = mixedShares(0.3), 0.5, freedom
		// This makes the Student t level with the normal where the draws are.
		lift := (freedom+n)/2*math.Log1p(n/freedom) - n/2
		for _, h := range humps {
			part := flow.NewPart(h.At, h.Covariance, h.logMass+lift)
			if part == nil {
				return errors.New("the covariance of a mode is too close to singular")
			}
			r.kernel.fitted.Parts = append(r.kernel.fitted.Parts, part)
		}
	}
	least := humps[0].logMass - minor
	humps = slices.DeleteFunc(humps, func(h hump) bool { return h.logMass < least })
	for i, c := range r.chains {
		if !c.disperse(humps[i%len(humps)]) {
			return errors.New("the density is zero at a mode")
		}
	}
	r.stageEnd = r.stageSteps()
	r.adopt()
	return nil
}

// disperse starts the chain at twice the hump's deviations, or closer if the density is zero there.
func (c *chain) disperse(h hump) bool {
	for spread := 2.0; ; spread *= 0.8 {
		if spread < 1e-6 {
			spread = 0
		}
		c.walk(h.At, spread, h.root)
		copy(c.x, c.proposal)
		if c.log = c.evaluate(c.x); spread == 0 || !math.IsInf(c.log, -1) {
			return !math.IsInf(c.log, -1)
		}
	}
}
