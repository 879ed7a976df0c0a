package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// release is the commit whose estimation of HUBERT3 is the unit of cost.
const release = "989ff9e"

// An estimation is a model file, or a shipped model, that is estimated from a cold start.
type estimation struct{ name, model string }

// estimationsOf lists those of the cases, and then the further files, which must run where they are.
func estimationsOf(cases []benchCase, further []string) (all []estimation, err error) {
	for _, c := range cases {
		if c.estimate != "" {
			all = append(all, estimation{c.name, c.estimate})
		}
	}
	if i := slices.IndexFunc(all, func(e estimation) bool { return e.name == "Smets-Wouters" }); i >= 0 {
		wide := estimation{"Smets-Wouters, wide priors", filepath.Join(filepath.Dir(all[i].model), "wide.mod")}
		all, err = append(all, wide), widenPriors(wide.model, all[i].model)
	}
	for _, path := range further {
		all = append(all, estimation{"`" + filepath.Base(path) + "`", path})
	}
	return all, err
}

// widenPriors gives Smets and Wouters's model the diffuse priors of Herbst and Schorfheide (2014), without bounds.
func widenPriors(to, from string) error {
	text, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	for _, prior := range [][2]string{
		{`crho\w+|cmap|cmaw|chabb|cprobw|cprobp|cindw|cindp|czcap|crr|cgy`, "uniform_pdf, , , 0, 1"},
		{"csadjcost", "normal_pdf, 4, 4.5"}, {"csigma", "normal_pdf, 1.5, 1.11"}, {"csigl", "normal_pdf, 2, 2.25"},
		{"cfc", "normal_pdf, 1.25, 0.36"}, {"crpi", "normal_pdf, 1.5, 0.75"}, {"cry|crdy", "normal_pdf, 0.12, 0.15"},
		{"constelab", "normal_pdf, 0, 6"}, {"ctrend", "normal_pdf, 0.4, 0.3"}, {"calfa", "normal_pdf, 0.3, 0.15"},
		{"constepinf", "gamma_pdf, 0.62, 0.3"}, {"constebeta", "gamma_pdf, 0.25, 0.3"},
	} {
		text = regexp.MustCompile(`(?m)^(`+prior[0]+`),([^,]*),.*_PDF.*$`).ReplaceAll(text, []byte("$1,$2, , , "+prior[1]+";"))
	}
	return os.WriteFile(to, text, 0o644)
}

// buildRelease builds the release from the repository's history.
func buildRelease(dir string) (binary string, err error) {
	source, archive := filepath.Join(dir, "release"), filepath.Join(dir, "release.tar")
	binary = filepath.Join(source, "dsgo")
	for _, command := range [][]string{
		{"git", "archive", "--prefix=release/", "-o", archive, release}, {"tar", "-C", dir, "-xf", archive},
		{"go", "-C", source, "build", "-o", binary, "./cmd/dsgo"},
	} {
		if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%s: %w\n%s", command[0], err, out)
		}
	}
	return binary, nil
}

// showEstimations times the whole command, report included, for each of the seeds from 1.
func showEstimations(dir, binary string, all []estimation, seeds int) error {
	old, err := buildRelease(dir)
	if err != nil {
		return err
	}
	unit, err := estimateOnce(dir, old, "hubert3", 1)
	if err != nil {
		return err
	}
	fmt.Printf("One unit is %.1f CPU seconds.\n\n", unit.cpu.Seconds())
	fmt.Println("| model | parameters | converged | units | seconds | MB | thousand evaluations | log marginal density |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, e := range all {
		var runs []timedRun
		converged := 0
		for seed := range seeds {
			run, err := estimateOnce(dir, binary, e.model, seed+1)
			if err != nil {
				return err
			}
			if runs = append(runs, run); run.Converged {
				converged++
			}
		}
		span := func(decimals int, figure func(timedRun) float64) string {
			low, high := math.Inf(1), math.Inf(-1)
			for _, run := range runs {
				low, high = min(low, figure(run)), max(high, figure(run))
			}
			return strings.Join(slices.Compact([]string{fmt.Sprintf("%.*f", decimals, low), fmt.Sprintf("%.*f", decimals, high)}), " to ")
		}
		fmt.Printf("| %s | %d | %d of %d | %s | %s | %s | %s | %s |\n", e.name, len(runs[0].Parameters), converged, seeds,
			span(2, func(r timedRun) float64 { return r.cpu.Seconds() / unit.cpu.Seconds() }),
			span(0, func(r timedRun) float64 { return r.wall.Seconds() }),
			span(0, func(r timedRun) float64 { return r.megabytes }),
			span(0, func(r timedRun) float64 { return r.Evaluations / 1000 }),
			span(2, func(r timedRun) float64 { return r.Density.Harmonic }))
	}
	return nil
}

// A timedRun is a part of an estimation's summary, and what the command took.
type timedRun struct {
	Converged   bool
	Evaluations float64
	Parameters  map[string]json.RawMessage
	Density     struct{ Harmonic float64 } `json:"log_marginal_density"`

	cpu, wall time.Duration
	megabytes float64
}

func estimateOnce(dir, binary, model string, seed int) (run timedRun, err error) {
	const unconverged = 3
	out := filepath.Join(dir, "run")
	cmd := exec.Command(binary, "estimate", model, "--json", "--out", out, "--seed", fmt.Sprint(seed))
	var log bytes.Buffer
	cmd.Stderr = &log
	began := time.Now()
	printed, err := cmd.Output()
	if err != nil && cmd.ProcessState.ExitCode() != unconverged {
		return run, fmt.Errorf("%s, seed %d: %w\n%s", model, seed, err, &log)
	}
	run.wall, run.cpu = time.Since(began), cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()
	run.megabytes = peakMegabytes(cmd.ProcessState)
	return run, errors.Join(json.Unmarshal(printed, &run), os.RemoveAll(out))
}
