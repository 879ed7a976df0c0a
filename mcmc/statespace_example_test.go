package mcmc_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/kalman"
	"dsgo/mcmc"
	"dsgo/priors"
)

// persistence is the posterior of rho in x(t) = rho x(t-1) + e(t), which is observed with noise.
type persistence struct {
	prior  *priors.Prior
	filter *kalman.Filter
}

var unit = priors.Interval{Lower: 0, Upper: 1}

// LogDensity takes rho on the real line, where the sampler works.
func (p persistence) LogDensity(x []float64) float64 {
	rho := unit.FromReal(x[0])
	a, one := mat.NewDense(1, 1, []float64{rho}), mat.NewDense(1, 1, []float64{1})
	likelihood, err := p.filter.LogLikelihood(&kalman.System{A: a, B: one, C: a, D: one,
		Q: mat.NewSymDense(1, []float64{0.25}), H: mat.NewSymDense(1, []float64{0.04})})
	if err != nil {
		return math.Inf(-1)
	}
	return likelihood + p.prior.LogDensity(rho) + unit.LogJacobian(x[0])
}

// Estimate a state space with kalman, priors and mcmc, and no model file.
func Example_stateSpace() {
	data := mat.NewDense(10, 1, []float64{0.6, 1.3, 1.1, math.NaN(), 0.9, 0.2, -0.4, -1.1, -0.8, -0.9})
	prior, err := priors.New(priors.Moments(priors.Beta, 0.5, 0.2))
	if err != nil {
		log.Fatal(err)
	}
	result, err := mcmc.Run(context.Background(), mcmc.Problem{
		NewDensity: func(int) mcmc.Density { return persistence{prior, kalman.NewFilter(1, 1, data)} }, // a filter for each chain
		Modes:      []mcmc.Mode{{At: []float64{0}, Covariance: mat.NewSymDense(1, []float64{1})}},      // a rough guess will do
		Natural:    func(dst, x []float64) { dst[0] = unit.FromReal(x[0]) },
	}, mcmc.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	var sum, count float64
	for _, chain := range result.Chains {
		for _, draw := range chain.Draws {
			sum, count = sum+draw[0], count+1
		}
	}
	fmt.Printf("converged %t, rho is about %.1f\n", result.Converged, sum/count)
	// Output: converged true, rho is about 0.7
}
