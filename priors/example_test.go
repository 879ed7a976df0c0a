package priors_test

import (
	"fmt"
	"log"

	"dsgo/priors"
)

func Example() {
	prior, err := priors.New(priors.Moments(priors.Beta, 0.5, 0.2))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v has 90%% of its mass between %.2f and %.2f\n", prior, prior.Quantile(0.05), prior.Quantile(0.95))
	fmt.Printf("log density at 0.7: %.4f\n", prior.LogDensity(0.7))
	// Output:
	// beta(0.5, 0.2) has 90% of its mass between 0.17 and 0.83
	// log density at 0.7: 0.2727
}
