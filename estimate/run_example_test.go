package estimate_test

import (
	"context"
	"fmt"
	"log"
	"testing/fstest"

	"dsgo/estimate"
)

func ExampleRun() {
	files := fstest.MapFS{
		"ar.mod": {Data: []byte(`
			var y; varexo e; parameters rho;
			model; y = rho*y(-1) + e; end;
			shocks; var e; stderr 0.5; end;
			estimated_params; rho, beta_pdf, 0.5, 0.2; end;
			varobs y;`)},
		"y.csv": {Data: []byte("y\n0.62\n1.31\n0.48\n0.95\n-0.37\n-1.12\n-0.44\n0.21\n")},
	}
	// Without ReadFile, Load reads from the disk.
	posterior, err := estimate.Load(estimate.Input{Model: "ar.mod", Data: "y.csv", ReadFile: files.ReadFile})
	if err != nil {
		log.Fatal(err)
	}
	result, err := estimate.Run(context.Background(), posterior, estimate.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	rho, response := result.Parameters[0], result.Responses[0]
	fmt.Printf("converged: %v; %s is about %.1f\n", result.Converged, rho.Name, rho.Mean)
	fmt.Printf("%s moves %s by %.1f on impact\n", response.Shock.Name, response.Variable.Name, response.Median[0])
	// Output:
	// converged: true; rho is about 0.5
	// e moves y by 0.5 on impact
}
