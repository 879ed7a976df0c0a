package identify_test

import (
	"context"
	"fmt"
	"log"

	"dsgo/estimate"
	"dsgo/estimate/identify"
)

func ExampleRun() {
	p, err := estimate.Load(estimate.Input{Model: "hubert3"})
	if err != nil {
		log.Fatal(err)
	}
	r, err := identify.Run(context.Background(), p.Model, p.Estimation(), identify.Settings{Periods: p.Data.Len()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rank %d of %d\n", r.Spectrum.Rank, len(r.Parameters))
	for _, parameter := range r.Parameters {
		if parameter.Name == "theta_w" && parameter.Weak {
			fmt.Println("theta_w is weak, and most like", parameter.Substitutes[0].Name)
		}
	}
	// Output:
	// rank 45 of 45
	// theta_w is weak, and most like xi_w
}
