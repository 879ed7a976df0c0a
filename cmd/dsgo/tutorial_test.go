package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

// The tutorial's indented commands must succeed and print the text blocks after them, and the files that it names must exist.
func TestTutorial(t *testing.T) {
	docs, dir := filepath.Join(testenv.Root(t), "docs"), t.TempDir()
	for _, name := range []string{"nk.mod", "czech.xlsx", "latest.csv"} {
		writeFile(t, dir, name, fileText(t, docs, "tutorial", name))
	}
	page := strings.ReplaceAll(fileText(t, docs, "start", "tutorial.md"), "\r", "")
	t.Chdir(dir)
	var last outcome
	steps := regexp.MustCompile("(?m)^    dsgo (.*)$|^```text\n([^`]*)\n```|`([a-z-]+/[a-z.]+)`").FindAllStringSubmatch(page, -1)
	for _, step := range steps {
		switch command, printed, path := step[1], step[2], step[3]; {
		case command != "":
			if last = dsgo(t, strings.Fields(command)...); last.code != exitDone {
				t.Fatalf("dsgo %s: exit %d\n%s", command, last.code, last.stderr)
			}
		case !strings.Contains(last.stdout+last.stderr, printed):
			t.Errorf("%q is not in\n%s%s", printed, last.stdout, last.stderr)
		case path != "":
			if _, err := os.Stat(path); err != nil {
				t.Error(err)
			}
		}
	}
	if len(steps) < 15 {
		t.Errorf("only %d steps were found", len(steps))
	}
}
