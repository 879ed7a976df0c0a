//go:build unix

package slurm

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOptionsThatWouldHideTheJobAreRefused(t *testing.T) {
	for _, option := range strings.Fields(`--quiet --quie --qu -Q -HQ -vvQ --array=1-3 --arr=1 -a1 -Ha1 --wait -W -OW --wrap=ls --wr=ls
		--chdir=/ --chd=/ -D/ --test-only --test --help -h --usage --version -V short - --`) {
		if CheckOption(option) == nil {
			t.Errorf("%s was accepted", option)
		}
	}
	for _, option := range strings.Fields(`--qos=high -qhigh -pQueue -JWave -H -Hpa --hold --wait-all-nodes=1 --time=5 --account=a
		--comment=--quiet --verbose -v --use-min-nodes`) {
		if err := CheckOption(option); err != nil {
			t.Errorf("%s: %v", option, err)
		}
	}
}

func TestRanges(t *testing.T) {
	if got := ranges([]int{0, 1, 2, 5, 7, 8}); got != "0-2,5,7-8" {
		t.Error(got)
	}
}

// fakeSlurm puts scripts for Slurm's commands on the path. Its queue holds job 7, which works in the returned folder.
// Like the real squeue, it hides a job whose state a --states list does not name.
func fakeSlurm(t *testing.T, state, sbatch string) (c *Cluster, folder string, notes *[]string) {
	t.Helper()
	bin, folder := t.TempDir(), t.TempDir()
	t.Setenv("PATH", bin)
	t.Setenv("FOLDER", folder)
	t.Setenv("STATE", state)
	for name, body := range map[string]string{
		"sbatch":  sbatch,
		"scancel": `echo "$@" > "$FOLDER/cancelled"`,
		"squeue": `case "$*" in *--states=all*|*$STATE*) ;; *) exit ;; esac
			case "$*" in
			*"%T|%F|%Z"*) echo "RUNNING|6|$FOLDER/other"; echo "$STATE|7|$FOLDER" ;;
			*"%T|%Z"*) echo "$STATE|$FOLDER" ;;
			*) echo "$STATE|None" ;;
			esac`,
	} {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+body+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	c, err := New(nil)
	if err != nil {
		t.Fatal(err)
	}
	notes = new([]string)
	c.Note = func(message string) { *notes = append(*notes, message) }
	return c, folder, notes
}

func TestAJobInAnyLiveStateIsFoundAgain(t *testing.T) {
	const live = "PENDING RUNNING SUSPENDED CONFIGURING COMPLETING REQUEUED REQUEUE_HOLD REQUEUE_FED RESIZING RESV_DEL_HOLD SIGNALING " +
		"SPECIAL_EXIT STAGE_OUT STOPPED SOMETHING_NEW "
	for _, state := range strings.Fields(live + "COMPLETED CANCELLED FAILED TIMEOUT NODE_FAIL OUT_OF_MEMORY PREEMPTED BOOT_FAIL DEADLINE") {
		c, folder, _ := fakeSlurm(t, state, "echo 7")
		submitted, err := c.submit(folder, []int{0}, nil)
		if err != nil {
			t.Fatal(err)
		}
		found, err := leftRunning(folder)
		q, queueErr := submitted.queue(t.Context())
		want := strings.Contains(" "+live, " "+state+" ")
		if err != nil || queueErr != nil || (found != nil) != want || (q.running+q.waiting+q.ending == 1) != want {
			t.Errorf("%s: found %v, queue %+v, errors %v and %v", state, found, q, err, queueErr)
		}
	}
}

func TestAJobWhoseNumberSbatchWithholdsIsWatchedAndCancelled(t *testing.T) {
	c, folder, notes := fakeSlurm(t, "CONFIGURING", "echo Thank you")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	err := c.Complete(ctx, Work{
		Folder:   folder,
		Survey:   func() (Survey, error) { return Survey{Unfinished: []int{0}}, nil },
		Progress: func(string) { interrupt() },
	})
	if cancelled, _ := os.ReadFile(filepath.Join(folder, "cancelled")); !errors.Is(err, context.Canceled) || string(cancelled) != "7\n" {
		t.Errorf("%v; cancelled %q; notes %q", err, cancelled, *notes)
	}
}
