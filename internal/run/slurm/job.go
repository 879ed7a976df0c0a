package slurm

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/run/runfolder"
)

// A job is a submitted array. It is stored, so that a later dsgo can find it again.
type job struct {
	Format  int    `json:"format"`
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`

	folder string
}

const (
	jobName = "job.json"
	// The script never changes: whatever a user wrote reaches it as arguments, and no shell reads those.
	script = "#!/bin/sh\nexec \"$@\"\n"
)

// submitted is a line of sbatch --parsable. A site may print other lines around it.
var submitted = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?$`)

func (c *Cluster) submit(folder string, tasks []int, taskArgs []string) (*job, error) {
	dir := filepath.Join(folder, runfolder.SlurmDir)
	scriptPath := filepath.Join(dir, "task.sh")
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		err = os.WriteFile(scriptPath, []byte(script), 0o777)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", runfolder.ErrWrite, err)
	}
	// Slurm reads the whole path of a log as a pattern, in which a backslash switches the numbering off.
	logs := strings.ReplaceAll(dir, "%", "%%") + "/%A_%a.log"
	if strings.Contains(dir, `\`) {
		return nil, fmt.Errorf("%w: Slurm cannot write logs to a path with a backslash, so move %s", ErrStopped, text.Line(folder))
	}
	// Of two values sbatch takes the later, so the user's options override those before them.
	// One that lacks its value swallows the first --parsable, and not the array.
	args := slices.Concat([]string{"--job-name=dsgo", "--output=" + logs, "--open-mode=append"}, c.options,
		[]string{"--parsable", "--parsable", "--chdir=" + folder, "--array=" + ranges(tasks), scriptPath, c.program, TaskCommand, folder},
		taskArgs)
	// Not even Ctrl-C cuts this short, or there could be a job whose number nobody knows.
	output, err := run(context.Background(), "sbatch", args...)
	if err != nil {
		return nil, fmt.Errorf("%w: Slurm refused the job\n  %w", ErrStopped, err)
	}
	j := &job{Format: 1, folder: folder}
	if parts := submitted.FindStringSubmatch(output); parts != nil {
		j.ID, j.Cluster = parts[1], parts[2]
	} else if j.ID = workingIn(folder); j.ID == "" {
		return nil, fmt.Errorf("%w: sbatch gave no job number, but: %s\n  if squeue shows a job for this folder, end it with scancel",
			ErrStopped, text.Quote(output))
	}
	content, err := json.Marshal(j)
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, jobName), content, 0o666)
	}
	if err != nil {
		c.cancel(j)
		return nil, fmt.Errorf("%w: %w", runfolder.ErrWrite, err)
	}
	return j, nil
}

// ranges writes 0, 1, 2, 5 as "0-2,5".
func ranges(tasks []int) string {
	var parts []string
	for i := 0; i < len(tasks); i++ {
		first := tasks[i]
		for i+1 < len(tasks) && tasks[i+1] == tasks[i]+1 {
			i++
		}
		if tasks[i] == first {
			parts = append(parts, fmt.Sprint(first))
		} else {
			parts = append(parts, fmt.Sprintf("%d-%d", first, tasks[i]))
		}
	}
	return strings.Join(parts, ",")
}

// leftRunning returns the job of a dsgo that was killed, if it is still in the queue.
func leftRunning(folder string) (*job, error) {
	j := &job{folder: folder}
	content, _ := os.ReadFile(filepath.Join(folder, runfolder.SlurmDir, jobName)) // without it, work is at worst done twice
	if json.Unmarshal(content, j) != nil || j.ID == "" || strings.Trim(j.ID, "0123456789") != "" {
		return nil, nil
	}
	// Numbers are used again, and folders are copied: only a job that works here is ours.
	output, err := j.list(context.Background(), "%T|%Z")
	if err != nil {
		return nil, fmt.Errorf("%w: the queue cannot be read\n  %w", ErrStopped, err)
	}
	for line := range strings.Lines(output) {
		if state, dir, _ := strings.Cut(line, "|"); !ended(state) && dir == folder+"\n" {
			return j, nil
		}
	}
	return nil, nil
}

// workingIn finds the number of a live job by its folder, for a site whose sbatch does not print it.
func workingIn(folder string) (id string) {
	output, _ := run(context.Background(), "squeue", "--me", "--noheader", "--all", "--states=all", "--format=%T|%F|%Z")
	for line := range strings.Lines(output) {
		if parts := strings.SplitN(line, "|", 3); len(parts) == 3 && !ended(parts[0]) && parts[2] == folder+"\n" {
			id = parts[1]
		}
	}
	return id
}

// ended lists the final states, because the live ones are many and Slurm keeps adding to them.
func ended(state string) bool {
	return slices.Contains([]string{
		"COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "REVOKED",
	}, state)
}

// address adds the cluster to a command's arguments.
func (j *job) address(args ...string) []string {
	if j.Cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + j.Cluster}, args...)
}

// list has a line for each of the job's tasks that Slurm still knows, in any state.
func (j *job) list(ctx context.Context, format string) (string, error) {
	output, err := run(ctx, "squeue", j.address("--states=all", "--noheader", "--all", "--array", "--jobs="+j.ID, "--format="+format)...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // Slurm soon forgets a job that has ended
		return "", nil
	}
	return strings.TrimPrefix(output, "CLUSTER: "+j.Cluster+"\n"), err
}

// A queue counts a job's tasks by their state.
type queue struct {
	running, waiting, ending int
	reason                   string // for waiting
}

func (j *job) queue(ctx context.Context) (q queue, err error) {
	output, err := j.list(ctx, "%T|%r")
	for line := range strings.Lines(output) {
		switch state, reason, _ := strings.Cut(strings.TrimSpace(line), "|"); {
		case ended(state):
		case state == "RUNNING":
			q.running++
		case state == "COMPLETING":
			q.ending++
		default:
			q.waiting, q.reason = q.waiting+1, reason
		}
	}
	return q, err
}

func (q queue) String() string {
	s := fmt.Sprintf("%d running, %d waiting", q.running+q.ending, q.waiting)
	if q.reason != "" && q.reason != "None" {
		s += " (" + text.Line(q.reason) + ")"
	}
	return s
}

// howEnded tells how a task ended, as far as Slurm still knows.
func (j *job) howEnded(task int) string {
	states, _ := j.list(context.Background(), "%K|%T, reason %r") // the log alone will do
	for _, line := range plainLines(states) {
		if state, ok := strings.CutPrefix(line, fmt.Sprint(task, "|")); ok {
			return fmt.Sprintf("\n  task %d: %s%s", task, strings.TrimSuffix(state, ", reason None"), j.endOfLog(task))
		}
	}
	return j.endOfLog(task)
}

func (j *job) endOfLog(task int) string {
	const bytes, lines = 2000, 4
	path := filepath.Join(j.folder, runfolder.SlurmDir, fmt.Sprintf("%s_%d.log", j.ID, task))
	log, err := os.Open(path)
	if err != nil {
		return fmt.Sprintf("\n  task %d left no log in %s", task, text.Line(filepath.Dir(path)))
	}
	defer log.Close()
	_, _ = log.Seek(-bytes, io.SeekEnd) // a shorter log is read from its start
	end, _ := io.ReadAll(io.LimitReader(log, bytes))
	said := plainLines(string(end))
	if said == nil {
		return "\n  " + text.Line(path) + " is empty"
	}
	return "\n  " + text.Line(path) + " ends with:\n    " + strings.Join(said[max(len(said)-lines, 0):], "\n    ")
}
