package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

// inOctave runs MATLAB code in a folder, with this test's program as dsgo.
func inOctave(t *testing.T, dir, code string) string {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "octave-cli"), "--quiet", "--no-init-file", "--eval", code)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "DSGO="+self, asCommand+"=1", "OPENBLAS_NUM_THREADS=1")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out[max(0, len(out)-3000):])
	}
	return string(out)
}

func TestADriverScriptGetsTheSameNumbersFromDynareAndFromDsgo(t *testing.T) {
	const dynare = "/usr/lib/dynare/matlab"
	if _, err := os.Stat(dynare); err != nil {
		testenv.Missing(t, "Debian's dynare")
	}
	client, search := filepath.Join(testenv.Root(t), "clients", "matlab"), t.TempDir()
	project := filepath.Join(client, "testdata")
	if got := dsgo(t, "run", filepath.Join(project, "fit.mod"), "-D", "search=1", "--out", search); got.code != exitDone {
		t.Fatal(got.stderr)
	}
	mode, modeErr := os.ReadFile(filepath.Join(search, "fit_mode.mat"))
	driver, err := os.ReadFile(filepath.Join(project, "study.m"))
	if modeErr != nil || err != nil {
		t.Fatal(modeErr, err)
	}
	values := func(command string) [][]string {
		dir := filepath.Join(t.TempDir(), map[string]string{"dynare": "project", "dsgo": "a user's $project"}[command])
		if err := os.CopyFS(dir, os.DirFS(project)); err != nil {
			t.Fatal(err)
		}
		writeFile(t, dir, "found_mode.mat", string(mode))
		writeFile(t, dir, "study.m", strings.ReplaceAll(string(driver), "dynare", command))
		out := inOctave(t, dir, "addpath('"+client+"'); addpath "+dynare+"; study")
		return regexp.MustCompile(`(?m)^VALUE (\S+ \S+) (.*)$`).FindAllStringSubmatch(out, -1)
	}
	got, want := values("dsgo"), values("dynare")
	if len(got) != len(want) || len(want) < 60 {
		t.Fatalf("%d values, and %d from Dynare", len(got), len(want))
	}
	for i := range want {
		ours, theirs := strings.Fields(got[i][2]), strings.Fields(want[i][2])
		same := got[i][1] == want[i][1]
		for k := 0; same && k < len(theirs); k++ {
			x, _ := strconv.ParseFloat(ours[k], 64)
			y, _ := strconv.ParseFloat(theirs[k], 64)
			same = ours[k] == theirs[k] || math.Abs(x-y) <= 1e-9+2e-5*math.Abs(y)
		}
		if !same {
			t.Errorf("dsgo gives\n%s\nand Dynare\n%s", got[i][0], want[i][0])
		}
	}
}
