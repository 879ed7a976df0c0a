package mcmc_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/mcmc"
)

// logGamma is the density of the logarithm of a gamma variable with shape 3.
type logGamma struct{}

func (logGamma) LogDensity(x []float64) float64 { return 3*x[0] - math.Exp(x[0]) }

func ExampleRun() {
	result, err := mcmc.Run(context.Background(), mcmc.Problem{
		NewDensity: func(int) mcmc.Density { return logGamma{} },
		Modes:      []mcmc.Mode{{At: []float64{1}, Covariance: mat.NewSymDense(1, []float64{0.3})}},
		Natural:    func(dst, x []float64) { dst[0] = math.Exp(x[0]) },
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
	fmt.Printf("converged %t, mean %.0f\n", result.Converged, sum/count)
	// Output: converged true, mean 3
}
