// Package slurm has work done by job arrays over a shared folder. Slurm does the scheduling: this
// package submits an array, watches the queue, and submits again the tasks that left work undone.
// It uses sbatch, squeue and scancel, and no accounting database.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"dsgo/internal/files/text"
)

// TaskCommand is the command of this program that a task runs. Its first argument is the folder.
const TaskCommand = "slurm-task"

// A Cluster is the way to Slurm.
type Cluster struct {
	Note    func(message string) // hears of each job, and of what went wrong with it
	options []string
	program string
}

// The options of sbatch that would break the array, hide the job's number, or submit nothing.
var refused = []string{"--array", "--chdir", "--wrap", "--wait", "--test-only", "--quiet", "--help", "--usage", "--version"}

const (
	refusedLetters = "aDWQhV"
	switchLetters  = "HOsv" // take no value, so that more options may follow in the same word
)

// CheckOption refuses what sbatch would take for the script, and the refused options in any spelling that sbatch accepts.
func CheckOption(option string) error {
	if !strings.HasPrefix(option, "-") || strings.Trim(option, "-") == "" {
		return errors.New("give one option of sbatch with its value, as in --sbatch=--partition=short")
	}
	name, _, _ := strings.Cut(option, "=")
	abbreviates := func(long string) bool { return strings.HasPrefix(long, name) }
	if slices.ContainsFunc(refused, abbreviates) || strings.IndexAny(strings.TrimLeft(option[1:], switchLetters), refusedLetters) == 0 {
		return errors.New("dsgo submits and watches the array itself, and cannot pass this option on")
	}
	return nil
}

// New finds Slurm's commands. Each of the options becomes one argument of sbatch.
func New(options []string) (*Cluster, error) {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return nil, fmt.Errorf("--slurm needs Slurm's %s: %w\n  run this on a cluster's login node, "+
				"or leave out --slurm to use this machine", name, err)
		}
	}
	program, err := os.Executable()
	return &Cluster{Note: func(string) {}, options: options, program: program}, err
}

// Work is what the tasks of an array share out.
type Work struct {
	Folder   string
	Args     []string // of TaskCommand, after the folder
	Survey   func() (Survey, error)
	Progress func(queue string) // follows each survey of work under way
}

// A Survey is what the folder shows of the work.
type Survey struct {
	Unfinished []int // tasks, in rising order
	Mark       int64 // changes whenever a task has saved something
}

// ErrStopped marks the errors after which a run is worth carrying on.
var ErrStopped = errors.New("the work on Slurm has stopped")

// mostStalls is how many arrays in a row may end with nothing saved.
const mostStalls = 3

// Complete returns when no task is unfinished. On any other way out, it cancels its job.
func (c *Cluster) Complete(ctx context.Context, w Work) error {
	folder, err := filepath.Abs(w.Folder)
	if err != nil {
		return err
	}
	j, err := leftRunning(folder)
	if err != nil {
		return err
	} else if j != nil {
		c.Note(fmt.Sprintf("Slurm job %s is still at work on this folder, so dsgo waits for it.", j.ID))
	}
	survey, err := w.Survey()
	for stalls := 0; err == nil && (j != nil || len(survey.Unfinished) > 0); j = nil {
		if j == nil {
			if err := ctx.Err(); err != nil {
				return err
			}
			if j, err = c.submit(folder, survey.Unfinished, w.Args); err != nil {
				return err
			}
			c.Note(fmt.Sprintf("Submitted Slurm job %s, an array of %d.", j.ID, len(survey.Unfinished)))
		}
		before := survey.Mark
		if survey, err = c.watch(ctx, j, w); err != nil {
			c.cancel(j)
			return err
		} else if len(survey.Unfinished) == 0 {
			break
		}
		if stalls++; survey.Mark != before {
			stalls = 0
		}
		if stalls == mostStalls {
			return fmt.Errorf("%w: %d arrays in a row ended with nothing saved%s\n  every node must see %s and %s, "+
				"and a task needs time and memory enough",
				ErrStopped, stalls, j.howEnded(survey.Unfinished[0]), text.Line(folder), text.Line(c.program))
		}
		c.Note(fmt.Sprintf("Slurm job %s left %d of its tasks unfinished, which go on from what they saved.%s", j.ID, len(survey.Unfinished),
			j.howEnded(survey.Unfinished[0])))
	}
	return err
}

// queueTimeout is how long squeue may fail, as it does while a controller restarts.
const queueTimeout = 10 * time.Minute

// watch waits until the job has left the queue, and returns a survey from after that.
func (c *Cluster) watch(ctx context.Context, j *job, w Work) (Survey, error) {
	began := time.Now()
	for answered, warned := began, false; ; {
		// Short work is noticed soon, and long work spares the controller.
		select {
		case <-ctx.Done():
			return Survey{}, ctx.Err()
		case <-time.After(min(max(time.Since(began)/20, 300*time.Millisecond), 30*time.Second)):
		}
		q, err := j.queue(ctx)
		switch {
		case err == nil:
			answered, warned = time.Now(), false
		case ctx.Err() != nil:
			return Survey{}, ctx.Err()
		case time.Since(answered) > queueTimeout:
			return Survey{}, fmt.Errorf("%w: the queue cannot be read\n  %w", ErrStopped, err)
		default:
			if !warned {
				c.Note("The queue cannot be read; dsgo keeps trying.\n  " + err.Error())
			}
			warned = true
			continue
		}
		survey, err := w.Survey()
		if err != nil || q.running+q.waiting == 0 && (q.ending == 0 || len(survey.Unfinished) == 0) {
			return survey, err
		}
		w.Progress(q.String())
	}
}

func (c *Cluster) cancel(j *job) {
	if _, err := run(context.Background(), "scancel", j.address(j.ID)...); err != nil {
		c.Note(fmt.Sprintf("Slurm job %s may still be running: end it with scancel.\n  %v", j.ID, err))
	} else {
		c.Note(fmt.Sprintf("Cancelled Slurm job %s.", j.ID))
	}
}
