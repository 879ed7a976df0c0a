package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// showEstimations times the whole command, report included.
func showEstimations(binary string, cases []benchCase) error {
	fmt.Println("| model | flags | seconds | MB | evaluations | least ESS | evaluations per effective draw |\n|---|---|--:|--:|--:|--:|--:|")
	for _, c := range cases {
		if c.estimate == "" {
			continue
		}
		var draws [][]byte
		for i, flags := range []string{"--seed 1 --threads 1", "--seed 1 --threads 2", "--seed 2 --threads 2", "--seed 3 --threads 2"} {
			out := filepath.Join(filepath.Dir(c.estimate), fmt.Sprint("run", i))
			if err := estimateOnce(binary, c, flags, out); err != nil {
				return err
			}
			content, err := os.ReadFile(filepath.Join(out, "draws.csv"))
			if err != nil {
				return err
			}
			if draws = append(draws, content); i == 1 && !bytes.Equal(draws[0], draws[1]) {
				return fmt.Errorf("%s: the draws depend on the number of threads", c.name)
			}
		}
	}
	return nil
}

func estimateOnce(binary string, c benchCase, flags, out string) error {
	cmd := exec.Command(binary, append([]string{"estimate", c.estimate, "--json", "--out", out}, strings.Fields(flags)...)...)
	var log bytes.Buffer
	cmd.Stderr = &log
	began := time.Now()
	printed, err := cmd.Output()
	took := time.Since(began)
	if err != nil {
		return fmt.Errorf("%s %s: %w\n%s", c.name, flags, err, &log)
	}
	var summary struct {
		Evaluations float64 `json:"evaluations"`
		Parameters  map[string]struct {
			Bulk float64 `json:"ess_bulk"`
			Tail float64 `json:"ess_tail"`
		} `json:"parameters"`
	}
	if err := json.Unmarshal(printed, &summary); err != nil {
		return err
	}
	least := math.Inf(1)
	for _, p := range summary.Parameters {
		least = min(least, p.Bulk, p.Tail)
	}
	fmt.Printf("| %s | `%s` | %.1f | %.0f | %.0f | %.0f | %.0f |\n", c.name, flags, took.Seconds(), peakMegabytes(cmd.ProcessState),
		summary.Evaluations, least, summary.Evaluations/least)
	return nil
}
