package report_test

import (
	"log"
	"os"

	"dsgo/estimate"
	"dsgo/report"
)

func ExampleTable() {
	// A result usually comes from estimate.Run.
	result := &estimate.Result{
		MaximumLikelihood: true,
		Parameters: []estimate.Parameter{
			{Label: estimate.Label{Name: "rho"}, Mode: 0.8124, StandardError: 0.0561},
			{Label: estimate.Label{Name: "stderr_e"}, Mode: 0.00713, StandardError: 0.00052},
		},
		Modes: []estimate.Mode{{LogLikelihood: 351.204}},
	}
	if err := report.Table(os.Stdout, result); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Parameter  Estimate  Std. error
	// rho           0.812       0.056
	// stderr_e     0.0071      0.0005
	//
	// Log likelihood: 351.20
	//
	// These are maximum likelihood estimates. The model file gives no priors, so no
	// chains were run. Standard errors come from the curvature at the maximum.
}
