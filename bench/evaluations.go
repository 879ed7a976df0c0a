package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"

	"dsgo/estimate"
)

// timeDsgo is timeDynare for dsgo, except that no two evaluations are at the same point.
func timeDsgo(p *estimate.Posterior) (seconds, logPosterior float64, err error) {
	e, start, theta, rng := p.NewEvaluator(), p.Start(), p.Start(), rand.New(rand.NewPCG(1, 1))
	seconds = math.Inf(1)
	for range 10 {
		began, calls := time.Now(), 0.0
		for ; time.Since(began) < 300*time.Millisecond; calls++ {
			for i, v := range start {
				theta[i] = v * (1 - 0.002*rng.Float64())
			}
			e.LogPrior(theta)
			if _, err := e.LogLikelihood(theta); err != nil {
				return 0, 0, e.Explain(err)
			}
		}
		seconds = min(seconds, time.Since(began).Seconds()/calls)
	}
	value, err := e.LogLikelihood(start)
	return seconds, value + e.LogPrior(start), err
}

func compareEvaluations(cases []benchCase) error {
	fmt.Println("| model | equations | observables | periods | Dynare, ms | dsgo, ms | ratio | log posteriors differ by |\n" +
		"|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, c := range cases {
		p, err := estimate.Load(estimate.Input{Model: c.path})
		if err != nil {
			return err
		}
		ours, value, err := timeDsgo(p)
		if err != nil {
			return err
		}
		theirs, reference, err := timeDynare(c.path)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %d | %d | %d | %.1f | %.3f | %.0f | %.0e |\n", c.name, len(p.Model.Equations), len(p.Data.Names()), p.Data.Len(),
			1e3*theirs, 1e3*ours, theirs/ours, math.Abs(value-reference))
	}
	return nil
}

var stageLine = regexp.MustCompile(`(?m)^BenchmarkStages/([a-z-]*[a-z])\S*\s+\d+\s+([\d.]+) ns/op`)

func showStages(cases []benchCase) error {
	fmt.Println("| model | parameters | steady state | Jacobian | solution | state space | initial covariance | filter |\n" +
		"|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, c := range cases {
		cmd := exec.Command("go", "test", "./internal/infer/likelihood", "-run", "^$",
			"-bench", "^BenchmarkStages$", "-benchtime", "100ms", "-count", "3")
		cmd.Env = append(os.Environ(), "DSGO_BENCH_MODEL="+c.path)
		out, err := cmd.CombinedOutput()
		if err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
		took := map[string]float64{}
		for _, m := range stageLine.FindAllStringSubmatch(string(out), -1) {
			if v, _ := strconv.ParseFloat(m[2], 64); took[m[1]] == 0 || v < took[m[1]] {
				took[m[1]] = v
			}
		}
		stages := []float64{took["parameters"], took["steady-state"], took["jacobian"], took["solution"], took["state-space"],
			took["start"], took["start-and-filter"] - took["start"]}
		total := 0.0
		for _, v := range stages {
			total += v
		}
		fmt.Printf("| %s |", c.name)
		for _, v := range stages {
			fmt.Printf(" %.0f%% |", 100*v/total)
		}
		fmt.Println()
	}
	return nil
}

func showSampleLengths(dir string) error {
	fmt.Println("| periods, in a model of 45 equations | dsgo, ms |\n|--:|--:|")
	for _, periods := range []int{200, 2000} {
		path, err := writeSectors(dir, fmt.Sprint("long", periods), 8, periods)
		if err != nil {
			return err
		}
		p, err := estimate.Load(estimate.Input{Model: path})
		if err != nil {
			return err
		}
		seconds, _, err := timeDsgo(p)
		if err != nil {
			return err
		}
		fmt.Printf("| %d | %.3f |\n", periods, 1e3*seconds)
	}
	return nil
}
