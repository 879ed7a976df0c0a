package foresight_test

import (
	"context"
	"fmt"
	"log"

	"dsgo/model/modfile"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

// A dividend that is announced for period 3 raises the price at once.
func ExampleSolve() {
	const source = `
		var price; varexo dividend;
		model; price = dividend + 0.5*price(+1); end;
		shocks; var dividend; periods 3; values 8; end;
		perfect_foresight_setup(periods=4);
		perfect_foresight_solver;`
	file, err := modfile.Load("asset.mod", modfile.Options{ReadFile: func(string) ([]byte, error) { return []byte(source), nil }})
	if err != nil {
		log.Fatal(err)
	}
	scenario, err := file.Foresight(solve.SteadyState)
	if err != nil {
		log.Fatal(err)
	}
	path, err := foresight.Solve(context.Background(), file.Model, scenario)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(path.Variables[0])
	// Output: [2 4 8 0]
}
