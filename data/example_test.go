package data_test

import (
	"log"
	"os"
	"testing/fstest"

	"dsgo/data"
)

// A recipe turns a monthly export, newest first and with decimal commas, into a quarterly observable.
func ExampleOpen() {
	folder := fstest.MapFS{
		"repo.csv": {Data: []byte(`Období;2T repo sazba (%)
30.6.2022;7,0
31.5.2022;5,75
30.4.2022;5,25
31.3.2022;4,5
28.2.2022;4,5
31.1.2022;3,75
`)},
		"observables.recipe": {Data: []byte(`read "repo.csv" as repo
r_obs = quarterly(repo) / 4
`)},
	}
	table, err := data.Open("observables.recipe", data.Options{ReadFile: folder.ReadFile})
	if err != nil {
		log.Fatal(err)
	}
	if err := table.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// date,r_obs
	// 2022Q1,1.0625
	// 2022Q2,1.5
}
