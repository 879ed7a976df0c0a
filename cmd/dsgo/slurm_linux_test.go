package main

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// awaitJob returns the number of the first job that a run submits.
func awaitJob(t *testing.T, run string) string {
	t.Helper()
	var job struct{ ID string }
	await(t, "a job", func() bool {
		content, _ := os.ReadFile(filepath.Join(run, "checkpoints", "slurm", "job.json"))
		return json.Unmarshal(content, &job) == nil
	})
	return job.ID
}

func TestOnARealSlurm(t *testing.T) {
	startSlurm(t)
	t.Setenv(asCommand, "1") // the tasks inherit it, and so this binary is dsgo to them
	// Neither a shell nor Slurm's file patterns may read this name.
	dir := filepath.Join(t.TempDir(), `it's $(touch hit) 100%j "x"`)
	must(t, os.Mkdir(dir, 0o755))
	model := writeSmallEstimation(t, dir)
	in := func(name string) string { return filepath.Join(dir, name) }
	study := func(out string, more ...string) []string {
		return slices.Concat([]string{"recover", model, "--replications", "60", "--periods", "30", "--out", in(out)}, more)
	}
	wantDone(t, dsgo(t, study("local")...))

	t.Run("a study with a cancelled task", func(t *testing.T) {
		const comment = "a b; $(touch hit) 'c'"
		wait := inBackground(t.Context(),
			study("cancelled", "--slurm", "--tasks", "2", "--sbatch=--partition=p", "--sbatch=--time=7", "--sbatch=--comment="+comment)...)
		job := awaitJob(t, in("cancelled"))
		awaitPiece(t, in("cancelled"), "replication-2-30")
		slurmSays(t, "scancel", job+"_1")
		first, err := os.Stat(in("cancelled/checkpoints/pieces/replication-2-30"))
		must(t, err)
		if got := slurmSays(t, "squeue", "--noheader", "--states=all", "--jobs="+job+"_0", "--format=%P|%l|%k"); got != "p|7:00|"+comment {
			t.Errorf("the options arrived as %s", got)
		}
		wantFailure(t, wait(), exitDone, "left 1 of its tasks unfinished", "CANCELLED", "an array of 1")
		wantSameStudy(t, in("cancelled"), in("local"))
		if last, err := os.Stat(in("cancelled/checkpoints/pieces/replication-2-30")); err != nil || !os.SameFile(first, last) {
			t.Error("the task did a finished estimation again")
		}
	})

	t.Run("a backtest", func(t *testing.T) {
		wantDone(t, dsgo(t, "estimate", model, "--out", in("tested")))
		backtest := []string{"backtest", in("tested"), "--from", "2002Q1", "--restart", "2", "--draws", "200", "--out"}
		wantDone(t, dsgo(t, append(backtest, in("backtest-local"))...))
		wantFailure(t, dsgo(t, append(backtest, in("backtest"), "--slurm")...), exitDone, "an array of 2")
		if fileText(t, in("backtest/tables/forecasts.csv")) != fileText(t, in("backtest-local/tables/forecasts.csv")) {
			t.Error("the cluster's forecasts differ from this machine's")
		}
	})

	t.Run("chains until they converge", func(t *testing.T) {
		// A random walk on this ridge needs more steps than the first array makes.
		ridge := writeFile(t, dir, "ridge.mod", `var y; varexo e; parameters a b; a = 1; b = 1; model(linear); y = a - b^2 + e; end;
			shocks; var e; stderr 1; end; estimated_params; a, normal_pdf, 1, 1; b, normal_pdf, 0, 1; end; varobs y; estimation(datafile='y.csv');`)
		run := []string{"estimate", ridge, "--random-walk", "--chains", "2", "--out"}
		wantDone(t, dsgo(t, append(run, in("ridge-local"))...))
		if got := wantDone(t, dsgo(t, append(run, in("ridge"), "--slurm")...)); strings.Count(got.stderr, "Submitted") < 2 {
			t.Errorf("one array was enough:\n%s", got.stderr)
		}
		wantSameRun(t, in("ridge"), in("ridge-local"))
	})

	t.Run("groups of particles", func(t *testing.T) {
		run := []string{"estimate", model, "--sampler", "smc", "--chains", "2", "--particles", "1400", "--out"}
		wantDone(t, dsgo(t, append(run, in("smc-local"))...))
		wantFailure(t, dsgo(t, append(run, in("smc"), "--slurm")...), exitDone, "an array of 2")
		wantSameRun(t, in("smc"), in("smc-local"))
	})

	t.Run("chains with a killed task and a requeued one", func(t *testing.T) {
		run := []string{"estimate", model, "--chains", "2", "--draws", "400000", "--out"}
		wait := inBackground(t.Context(), append(run, in("killed"), "--slurm")...)
		job := awaitJob(t, in("killed"))
		await(t, "both tasks' logs", func() bool { logs, _ := os.ReadDir(in("killed/checkpoints/slurm")); return len(logs) == 4 })
		slurmSays(t, "scancel", "--batch", "--signal=KILL", job+"_0")
		slurmSays(t, "scontrol", "requeue", job+"_1")
		wantDone(t, dsgo(t, append(run, in("killed-local"))...))
		wantFailure(t, wait(), exitDone, "left 1 of its tasks unfinished")
		wantSameRun(t, in("killed"), in("killed-local"))
	})

	t.Run("Ctrl-C cancels our job alone", func(t *testing.T) {
		other := slurmSays(t, "sbatch", "--parsable", "--hold", "--job-name=dsgo", "--chdir="+dir, "--wrap=true")
		// The first dsgo is killed, so the second must find its job.
		self, err := os.Executable()
		must(t, err)
		first := exec.Command(self, study("interrupted", "--slurm", "--sbatch=--hold")...)
		must(t, first.Start())
		job := awaitJob(t, in("interrupted"))
		must(t, first.Process.Kill())
		_ = first.Wait()
		ctx, interrupt := context.WithCancel(t.Context())
		interrupt()
		wantFailure(t, inBackground(ctx, "resume", in("interrupted"), "--slurm", "--sbatch=--time=5")(), exitInput,
			"job "+job+" is still at work", "Cancelled Slurm job "+job, "--slurm --sbatch=--time=5")
		if left := slurmSays(t, "squeue", "--noheader", "--states=PENDING,RUNNING", "--format=%F"); left != other {
			t.Errorf("the queue holds %q, want only job %s", left, other)
		}
	})

	t.Run("a refusal keeps finished work", func(t *testing.T) {
		must(t, os.CopyFS(in("refused"), os.DirFS(in("local"))))
		must(t, os.Remove(in("refused/checkpoints/pieces/replication-7-30")))
		wantFailure(t, dsgo(t, "resume", in("refused"), "--slurm", "--sbatch=--partition=none"), exitInput,
			"sbatch: error: invalid partition specified: none", "dsgo resume")
		wantFailure(t, dsgo(t, "resume", in("refused"), "--slurm"), exitDone, "59 of 60", "an array of 1")
		wantSameStudy(t, in("refused"), in("local"))
	})

	t.Run("tasks that cannot start are given up", func(t *testing.T) {
		wantFailure(t, dsgo(t, study("hopeless", "--slurm", "--tasks", "1",
			"--sbatch=--output="+filepath.Join(t.TempDir(), "no", "such", "log"))...),
			exitInput, "3 arrays in a row ended with nothing saved", "JobLaunchFailure", "left no log")
	})
}

func TestSlurmFlagsAreChecked(t *testing.T) {
	dir := t.TempDir()
	model, out := writeSmallEstimation(t, dir), filepath.Join(dir, "run")
	wantFailure(t, dsgo(t, "estimate", model, "--sbatch=--time=5"), exitUsage, "need --slurm")
	wantFailure(t, dsgo(t, "estimate", model, "--slurm", "--sbatch=short"), exitUsage, "--sbatch=--partition=short")
	wantFailure(t, dsgo(t, "recover", model, "--slurm", "--sbatch=--array=1-3"), exitUsage, "the array itself")
	t.Setenv("PATH", dir)
	wantFailure(t, dsgo(t, "estimate", model, "--slurm", "--out", out), exitInput, "sbatch", "not found", "leave out --slurm")
	if _, err := os.Stat(out); err == nil {
		t.Error("a run without sbatch left a folder")
	}
}
