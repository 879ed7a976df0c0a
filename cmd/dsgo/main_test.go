package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The exit codes that scripts depend on.
const exitDone, exitInput, exitUsage, exitUnconverged = 0, 1, 2, 3

type outcome struct {
	code           int
	stdout, stderr string
}

// dsgo runs a command line in this process.
func dsgo(t testing.TB, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	code := execute(t.Context(), args, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// dsgoJSON runs a command that must succeed, with --json, and decodes what it prints.
func dsgoJSON[T any](t testing.TB, args ...string) T {
	t.Helper()
	got := dsgo(t, append(args, "--json")...)
	if got.code != exitDone {
		t.Fatalf("dsgo %v: exit %d\n%s", args, got.code, got.stderr)
	}
	var v T
	if err := json.Unmarshal([]byte(got.stdout), &v); err != nil {
		t.Fatalf("dsgo %v: %v", args, err)
	}
	return v
}

// wantFailure checks the exit code, and that the message has each of the parts.
func wantFailure(t testing.TB, got outcome, code int, parts ...string) {
	t.Helper()
	if got.code != code {
		t.Errorf("exit %d, want %d\n%s", got.code, code, got.stderr)
	}
	for _, part := range parts {
		if !strings.Contains(got.stderr, part) {
			t.Errorf("the message lacks %q:\n%s", part, got.stderr)
		}
	}
}

// writeFile writes a file into dir and returns its path.
func writeFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestUsageErrorsExitTwo(t *testing.T) {
	wantFailure(t, dsgo(t, "modles"), exitUsage, "unknown command", "models")
	wantFailure(t, dsgo(t, "models", "--colour"), exitUsage, "--colour", "dsgo models --help")
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range newRootCommand().Commands() {
		if help := dsgo(t, cmd.Name(), "--help"); help.code != exitDone || !strings.Contains(help.stdout, "Examples:\n  dsgo ") {
			t.Errorf("%s --help shows no example:\n%s", cmd.Name(), help.stdout)
		}
	}
}

func TestVersion(t *testing.T) {
	if got := dsgo(t, "--version"); got.code != exitDone || !strings.HasPrefix(got.stdout, "dsgo version 0.") {
		t.Errorf("got %+v", got)
	}
}
