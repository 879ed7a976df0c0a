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
	"os/exec"
	"path/filepath"

	"dsgo/internal/num/linalg"
)

func main() {
	smetsWouters := flag.String("sw", "", "the `path` of Smets_Wouters_2007.mod in a copy of JohannesPfeifer/DSGE_mod")
	whole := flag.Bool("commands", true, "also time whole estimations and a simulation")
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
	binary := filepath.Join(dir, "dsgo")
	if out, err := exec.Command("go", "build", "-o", binary, "./cmd/dsgo").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	fmt.Printf("Kernels: %s\n", linalg.Kernels())
	sections := []func() error{
		func() error { return compareEvaluations(cases) },
		func() error { return showStages(cases) },
		func() error { return showSampleLengths(dir) },
	}
	if whole {
		sections = append(sections, func() error { return showEstimations(binary, cases) },
			func() error { return compareSimulations(dir, binary) })
	}
	for _, section := range sections {
		fmt.Println()
		if err := section(); err != nil {
			return err
		}
	}
	return nil
}
