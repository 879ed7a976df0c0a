package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// inBackground starts a command line in this process; wait returns its outcome.
func inBackground(ctx context.Context, args ...string) (wait func() outcome) {
	done := make(chan outcome, 1)
	go func() {
		var stdout, stderr strings.Builder
		code := execute(ctx, args, &stdout, &stderr)
		done <- outcome{code, stdout.String(), stderr.String()}
	}()
	return func() outcome { return <-done }
}

func awaitPiece(t *testing.T, run, name string) {
	t.Helper()
	await(t, name, func() bool {
		_, err := os.Stat(filepath.Join(run, "checkpoints", "pieces", name))
		return err == nil
	})
}

func await(t *testing.T, what string, arrived func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !arrived(); time.Sleep(30 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
