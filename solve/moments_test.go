package solve_test

import (
	"fmt"
	"log"

	"dsgo/model/modfile"
	"dsgo/solve"
)

func ExampleSolution_Autocovariances() {
	text := "var y; varexo e; model; y = 0.5*y(-1) + e; end; shocks; var e = 3; end;"
	file, err := modfile.Load("ar.mod", modfile.Options{ReadFile: func(string) ([]byte, error) { return []byte(text), nil }})
	if err != nil {
		log.Fatal(err)
	}
	values, err := file.Calibration(solve.SteadyState)
	if err != nil {
		log.Fatal(err)
	}
	solution, err := solve.FirstOrder(file.Model, values)
	if err != nil {
		log.Fatal(err)
	}
	lagged, err := solution.Autocovariances(1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g %.4g\n", lagged[0].At(0, 0), lagged[1].At(0, 0))
	// Output: 4 2
}
