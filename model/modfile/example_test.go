package modfile_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"dsgo/model/modfile"
)

func ExampleLoad() {
	folder := fstest.MapFS{"ar.mod": {Data: []byte(`
		var y; varexo e; parameters half_life rho;
		half_life = 4;
		rho = 0.5^(1/half_life);
		model; y = rho*y(-1) + e; end;
		shocks; var e; stderr 0.1; end;
		stoch_simul(order=1);`)}}

	file, err := modfile.Load("ar.mod", modfile.Options{Set: []modfile.Setting{{Name: "half_life", Value: 2}}, ReadFile: folder.ReadFile})
	if err != nil {
		log.Fatal(err)
	}
	calibration, err := file.Calibration(nil) // a file with a steady command needs solve.SteadyState here
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s = %.4f\n", file.Model.Parameters[1].Name, calibration.Parameters[1])
	// Output: rho = 0.7071
}
