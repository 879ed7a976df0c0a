package estimate_test

import (
	"context"
	"fmt"
	"log"

	"dsgo/estimate"
)

// Load a model with its spreadsheet, estimate it, and read a band.
func Example() {
	ctx := context.Background()
	posterior, err := estimate.Load(estimate.Input{Model: "../docs/tutorial/nk.mod"})
	if err != nil {
		log.Fatal(err)
	}
	result, err := estimate.Run(ctx, posterior, estimate.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("converged:", result.Converged)
	for _, r := range result.Responses {
		if r.Shock.Name == "e_i" && r.Variable.Name == "y" {
			fmt.Println("a rate rise lowers output, across the whole 90% band:", r.Low[0] < r.High[0] && r.High[0] < 0)
		}
	}
	forecast, err := estimate.Predict(ctx, posterior, result, estimate.ForecastChoices{
		Conditions: []estimate.Condition{{Variable: "rate", Values: []float64{1, 1}}}, Shocks: []string{"e_i"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("a rate of 1 in", forecast.Periods[0].Date, "is a surprise tightening:", forecast.Shocks[0].Low[0] > 0)
	// Output:
	// converged: true
	// a rate rise lowers output, across the whole 90% band: true
	// a rate of 1 in 2019Q1 is a surprise tightening: true
}
