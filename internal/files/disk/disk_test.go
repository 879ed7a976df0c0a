package disk

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReadTakesAFolderForAMissingFile(t *testing.T) {
	dir := t.TempDir()
	if _, err := Read(dir); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "it is a folder") {
		t.Error(err)
	}
	path := filepath.Join(dir, "a")
	err := os.WriteFile(path, []byte("x"), 0o666)
	if got, readErr := Read(path); string(got) != "x" {
		t.Errorf("%q, %v, %v", got, err, readErr)
	}
}

func TestMkdirFreshPassesOverFilesAndFolders(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "run")
	if err := os.WriteFile(stem+"-2", nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{stem, stem + "-3"} {
		if got, err := MkdirFresh(stem); got != want || err != nil {
			t.Errorf("got %s, %v, want %s", got, err, want)
		}
	}
	if _, err := MkdirFresh(filepath.Join(stem, "no", "parent")); !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
}

func TestWritersCountAndStop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var got strings.Builder
	w := ForwardOnly(Interruptible(ctx, &got))
	_, before := io.WriteString(w, "abc")
	cancel()
	_, after := io.WriteString(w, "def")
	if at, _ := w.Seek(0, io.SeekCurrent); before != nil || !errors.Is(after, context.Canceled) || got.String() != "abc" || at != 3 {
		t.Errorf("%q at %d; %v, then %v", &got, at, before, after)
	}
}
