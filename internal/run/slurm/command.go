package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"dsgo/internal/files/text"
)

// run runs one of Slurm's commands. Its error is what the command said.
func run(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	// A user's defaults for these commands could hide our job, or wait for it.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") || strings.HasPrefix(variable, "SBATCH_WAIT=")
	})
	ownProcessGroup(cmd)
	err := cmd.Run()
	if said := plainLines(stderr.String()); err != nil && said != nil {
		return "", errors.New(strings.Join(said, "\n  "))
	} else if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return stdout.String(), nil
}

// plainLines splits another program's words into lines that are safe to print.
func plainLines(words string) (lines []string) {
	for line := range strings.Lines(words) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, text.Line(line))
		}
	}
	return lines
}
