package mcmc

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

const stageSteps = 100

func (r *run) stages() int { return 10 + 2*r.size }

// start spreads the chains around the modes at twice their deviations.
func (r *run) start(modes []Mode) error {
	roots := make([]triangle, len(modes))
	for i, m := range modes {
		if len(m.At) != r.size || m.Covariance == nil || m.Covariance.SymmetricDim() != r.size {
			return fmt.Errorf("mode %d needs a point and a covariance of size %d", i+1, r.size)
		}
		if roots[i] = cholesky(m.Covariance); roots[i] == nil {
			return fmt.Errorf("the covariance of mode %d is not positive definite", i+1)
		}
	}
	r.kernel = kernel{scale: 2.38 / math.Sqrt(float64(r.size)), root: roots[0]}
	for _, c := range r.chains {
		c.log = math.Inf(-1)
		for spread := 2.0; math.IsInf(c.log, -1); spread *= 0.8 {
			if spread < 1e-6 {
				spread = 0
			}
			c.walk(modes[0].At, spread, roots[0])
			copy(c.x, c.proposal)
			if c.log = c.evaluate(c.x); spread == 0 && math.IsInf(c.log, -1) {
				return errors.New("the density is zero at its mode")
			}
		}
	}
	r.stageEnd = stageSteps
	return nil
}

// adapt ends a stage of warm-up.
func (r *run) adapt() {
	stage := r.stageEnd / stageSteps
	accepted := 0
	for _, c := range r.chains {
		accepted += c.accepted
		c.accepted = 0
	}
	rate := (float64(accepted) + 0.5) / float64(stageSteps*len(r.chains)+1)
	goal := 0.234 + 0.2/float64(r.size)
	ratio := mathext.NormalQuantile(goal/2) / mathext.NormalQuantile(rate/2)
	r.kernel.scale *= math.Pow(min(ratio, 10), 1/math.Sqrt(float64(min(stage, 9))))
	if stage%(r.stages()/4) == 0 && stage < r.stages()-2 {
		var points []float64
		for _, c := range r.chains {
			points = append(points, c.trace.points[len(c.trace.logs)/3*r.size:]...)
		}
		rows := len(points) / r.size
		var seen mat.SymDense
		stat.CovarianceMatrix(&seen, mat.NewDense(rows, r.size, points), nil)
		effective := float64(rows*r.chains[0].trace.thin) * 0.3 / float64(r.size)
		share := effective / (effective + 2*float64(r.size))
		old := r.kernel.root.square(r.size)
		old.ScaleSym(1-share, old)
		seen.ScaleSym(share, &seen)
		seen.AddSym(&seen, old)
		if root := cholesky(&seen); root != nil {
			r.kernel.root = root
		}
	}
	if stage < r.stages() {
		r.stageEnd += stageSteps
		return
	}
	r.warmupSteps, r.stageEnd = r.stageEnd, 0
	for _, c := range r.chains {
		c.steps = 0
		c.trace.reset()
	}
}
