package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

// withOneEstimatedParameter leaves one to maximum likelihood, and sets the others to their prior means.
func withOneEstimatedParameter(model string) string {
	block := regexp.MustCompile(`(?s)\nestimated_params;.*?\nend;`)
	var values, deviations string
	prior := regexp.MustCompile(`(?m)^\s*(stderr )?(\w+),\s*\w+_pdf,\s*([^,]+),`)
	for _, line := range prior.FindAllStringSubmatch(block.FindString(model), -1) {
		if line[1] == "" {
			values += line[2] + " = " + line[3] + ";\n"
		} else {
			deviations += "var " + line[2] + "; stderr " + line[3] + ";\n"
		}
	}
	return block.ReplaceAllLiteralString(model, "\n"+values+"shocks;\n"+deviations+"end;\nestimated_params; stderr e_g, 1; end;")
}

// The guide's commands must succeed, and the pages that it names must exist. To be quick, its estimation is replaced by a run
// at the prior means on eight years of data, and its backtest is short.
func TestGuideToTheRound(t *testing.T) {
	page := strings.ReplaceAll(fileText(t, testenv.Root(t), "docs", "guide", "round.md"), "\r", "")
	t.Chdir(t.TempDir())
	quicker := map[string]string{"forecast": "--format svg", "revise": "--format svg",
		"report": "--format svg --shock e_g", "backtest": "--from 2025Q3 --to 2025Q4 --periods 2 --fixed --format svg"}
	word := regexp.MustCompile(`'([^']*)'|(\S+)`)
	steps := regexp.MustCompile("(?m)^    dsgo (.*)$|Write `(.*)`:\n\n```\n([^`]*)```|`([a-z-]+/report.html)`").
		FindAllStringSubmatch(page, -1)
	for _, step := range steps {
		switch command, file, path := step[1], step[2], step[4]; {
		case file != "":
			writeFile(t, ".", file, step[3])
		case path != "":
			if _, err := os.Stat(path); err != nil {
				t.Error(err)
			}
		default:
			var args []string
			for _, w := range word.FindAllStringSubmatch(command, -1) {
				args = append(args, w[1]+w[2])
			}
			if args[0] == "estimate" {
				writeFile(t, filepath.Dir(args[1]), filepath.Base(args[1]), withOneEstimatedParameter(fileText(t, args[1])))
				recipe := filepath.Join(filepath.Dir(args[1]), "observables.recipe")
				writeFile(t, ".", recipe, strings.Replace(fileText(t, recipe), "sample 2000Q2", "sample 2018Q1", 1))
				writeRunAtStart(t, args[1], args[3])
				args = []string{"report", args[3], "--variable", "y"}
			}
			got := dsgo(t, append(args, strings.Fields(quicker[args[0]])...)...)
			if got.code != exitDone || strings.Contains(got.stderr, "is left out") {
				t.Fatalf("dsgo %s: exit %d\n%s", command, got.code, got.stderr)
			}
		}
	}
	if len(steps) < 15 {
		t.Errorf("only %d steps were found", len(steps))
	}
}
