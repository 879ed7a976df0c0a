package calibrate_test

import (
	"context"
	"fmt"
	"log"

	"dsgo/estimate"
	"dsgo/estimate/calibrate"
)

func ExampleSolve() {
	result, err := calibrate.Solve(context.Background(), calibrate.Problem{
		Input:    estimate.Input{Model: "testdata/growth.mod"},
		Unknowns: []string{"delta in [0, 1]", "beta"},
		Targets:  []string{"k/y = 10", "i/y = 0.2"},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, u := range result.Unknowns {
		fmt.Printf("%s = %.6f\n", u.Name, u.Value)
	}
	// Output:
	// delta = 0.020000
	// beta = 0.987167
}
