package main

import (
	"flag"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"dsgo/estimate"
)

const asCommand = "DSGO_TEST_AS_COMMAND"

// TestMain lets the test binary stand in for dsgo, so that tests can kill it.
func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

// signalAfter runs dsgo in a process of its own, and signals it if it outlasts the delay.
func signalAfter(t *testing.T, delay time.Duration, signal os.Signal, args ...string) outcome {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	cmd := exec.Command(self, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), asCommand+"=1"), &stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(delay, func() { _ = cmd.Process.Signal(signal) }).Stop()
	_ = cmd.Wait()
	return outcome{code: cmd.ProcessState.ExitCode(), stderr: stderr.String()}
}

func wantSameRun(t *testing.T, got, want string) {
	t.Helper()
	for _, name := range []string{"draws.csv", "draws.arrow", "summary.json", "tables/irf.csv", "tables/smoothed_shocks.csv",
		"tables/decomposition.csv", "report.html"} {
		if fileText(t, got, name) != fileText(t, want, name) {
			t.Errorf("%s differs between %s and %s", name, got, want)
		}
	}
}

func wantDone(t *testing.T, got outcome) outcome {
	t.Helper()
	if got.code != exitDone {
		t.Fatalf("exit %d\n%s", got.code, got.stderr)
	}
	return got
}

func TestARunKilledAtRandomMomentsEqualsAnUnbrokenOne(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent Ctrl-C on Windows")
	}
	t.Chdir(t.TempDir())
	command := []string{"estimate", writeSmallEstimation(t, "."), "--draws", "30000", "--out"}
	began := time.Now()
	wantDone(t, dsgo(t, append(command, "unbroken")...))
	whole := time.Since(began)

	// So short a run reaches no timed checkpoint, so Ctrl-C takes turns with the kills and moves it on.
	random, stops := rand.New(rand.NewPCG(1, 2)), 0
	for turn, finished := 0, false; !finished; turn++ {
		args := []string{"resume", "broken"}
		if _, err := os.Stat("broken/manifest.json"); err != nil {
			args = append(command, "broken")
		}
		delay := time.Duration(random.Float64() * float64(whole) * float64(turn+1) / 16)
		got := signalAfter(t, delay, []os.Signal{os.Kill, os.Interrupt}[turn%2], args...)
		if finished = got.code == exitDone; !finished {
			stops++
		}
		if strings.Contains(got.stderr, "damaged") || got.code > 0 && !strings.Contains(got.stderr, "interrupted") {
			t.Fatalf("exit %d after %v\n%s", got.code, delay, got.stderr)
		}
	}
	if stops < 2 {
		t.Errorf("the run was stopped only %d times", stops)
	}
	wantSameRun(t, "broken", "unbroken")
}

func TestAnExtendedRunEqualsALongerOne(t *testing.T) {
	t.Chdir(t.TempDir())
	source := t.TempDir()
	command := []string{"estimate", writeSmallEstimation(t, source), "-D", "lag=2", "--set", "share=0.3", "--seed", "7", "--chains", "3"}
	wantDone(t, dsgo(t, append(command, "--draws", "4000", "--out", "long")...))
	wantFailure(t, dsgo(t, append(command, "--draws", "40", "--out", "short")...), exitUnconverged)
	if err := os.RemoveAll(source); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename("short", "moved"); err != nil {
		t.Fatal(err)
	}
	wantDone(t, dsgo(t, "resume", "moved", "--draws", "4000"))
	wantSameRun(t, "moved", "long")

	wantFailure(t, dsgo(t, "resume", "moved", "--draws", "100"), exitInput, "4000 steps")
	for _, name := range []string{"result", "chains", "mode"} {
		writeFile(t, "moved/checkpoints", name, fileText(t, "moved/checkpoints", name)[:50])
	}
	if _, _, err := estimate.Open("moved"); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("opening a damaged result: %v", err)
	}
	wantFailure(t, dsgo(t, "resume", "moved"), exitDone, filepath.FromSlash("moved/checkpoints/chains is damaged"), "before it is used",
		"done again")
	wantSameRun(t, "moved", "long")
}

func TestResumeAfterAFailedWrite(t *testing.T) {
	t.Chdir(t.TempDir())
	wantDone(t, dsgo(t, "estimate", writeSmallEstimation(t, "."), "--draws", "3000", "--out", "unbroken"))
	wantFailure(t, dsgo(t, "estimate", "ar.mod", "--draws", "10", "--out", "blocked"), exitUnconverged)
	// A directory where the new file should go fails the write as a full disk would, and on every system.
	for _, partial := range []string{"blocked/checkpoints/.chains.partial", "blocked/checkpoints/.result.partial",
		"blocked/.draws.csv.partial"} {
		if err := os.Mkdir(partial, 0o777); err != nil {
			t.Fatal(err)
		}
		wantFailure(t, dsgo(t, "resume", "blocked", "--draws", "3000"), exitInput, "cannot write", "dsgo resume blocked")
	}
	wantDone(t, dsgo(t, "resume", "blocked"))
	wantSameRun(t, "blocked", "unbroken")
}

var makeStoredRun = flag.Bool("make-stored-run", false, "make the sample of the present format afresh; never after its release")

// Every later version must open this folder, and carry it on.
func TestStoredRunOfFormat1(t *testing.T) {
	stored, _ := filepath.Abs("testdata/run-format-1")
	t.Chdir(t.TempDir())
	if err := os.CopyFS("run", os.DirFS(stored)); err != nil {
		t.Fatal(err)
	}
	posterior, result, err := estimate.Open("run")
	if err != nil {
		t.Fatal(err)
	}
	if posterior.Data.Len() != 12 || len(result.Chains) != 2 || len(result.Chains[1].Draws) != 50 || len(result.Responses) != 2 {
		t.Errorf("opened %d periods, %d chains, %d responses", posterior.Data.Len(), len(result.Chains), len(result.Responses))
	}
	wantFailure(t, dsgo(t, "resume", "run"), exitUnconverged)
	if fileText(t, "run/draws.csv") != fileText(t, stored, "draws.csv") {
		t.Error("the draws were not read back as they were written")
	}
	if got := wantDone(t, dsgo(t, "resume", "run", "--draws", "5000")); strings.Contains(got.stderr, "damaged") {
		t.Errorf("the checkpoints were not understood:\n%s", got.stderr)
	}

	folder, err := estimate.OpenFolder("run")
	if err != nil {
		t.Fatal(err)
	}
	wantFailure(t, signalAfter(t, time.Minute, os.Kill, "resume", "run"), exitInput, "in use")
	folder.Close()
	writeFile(t, "run", "manifest.json", strings.Replace(fileText(t, "run/manifest.json"), `"format": `, `"format": 9`, 1))
	wantFailure(t, dsgo(t, "resume", "run"), exitInput, "newer dsgo", "format is 9")
}

// keepRun stores what the run in the folder new needs, and draws.csv to check it by.
func keepRun(t *testing.T, stored string) {
	for _, name := range []string{stored, "new/plots", "new/tables", "new/report.html", "new/draws.arrow", "new/results.xlsx",
		"new/.dsgo.lock"} {
		if err := os.RemoveAll(name); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.CopyFS(stored, os.DirFS("new")); err != nil {
		t.Fatal(err)
	}
}
