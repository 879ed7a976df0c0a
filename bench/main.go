// Command bench measures dsgo beside Dynare in one run, and prints tables in Markdown.
//
//	go run ./bench -sw PATH/Smets_Wouters_2007.mod
//
// Run it in the repository's root, on a machine that does nothing else. It needs Debian's
// dynare, octave-io and octave-statistics.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"

	"dsgo/internal/linalg"
)

func main() {
	smetsWouters := flag.String("sw", "", "the `path` of Smets_Wouters_2007.mod in a copy of JohannesPfeifer/DSGE_mod")
	whole := flag.Bool("estimate", true, "also time whole estimations")
	flag.Parse()
	log.SetFlags(0)
	if err := run(*smetsWouters, *whole); err != nil {
		log.Fatal(err)
	}
}

func run(smetsWouters string, whole bool) error {
	dir, err := os.MkdirTemp("", "dsgo-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	cases, err := writeCases(dir, smetsWouters)
	if err != nil {
		return err
	}
	fmt.Printf("Kernels: %s\n", linalg.Kernels())
	sections := []func() error{
		func() error { return compareEvaluations(cases) },
		func() error { return showStages(cases) },
		func() error { return showSampleLengths(dir) },
	}
	if whole {
		sections = append(sections, func() error { return showEstimations(dir, cases) })
	}
	for _, section := range sections {
		fmt.Println()
		if err := section(); err != nil {
			return err
		}
	}
	return nil
}
