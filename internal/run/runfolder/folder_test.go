package runfolder

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func content(t *testing.T, path ...string) string {
	t.Helper()
	b, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(b)
}

func put(t *testing.T, dir, name, content string) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
	check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
}

func newRun(t *testing.T, dir string) (*Folder, *Manifest) {
	t.Helper()
	f, err := Create(dir, false)
	check(t, err)
	t.Cleanup(func() { f.Close() })
	m := &Manifest{Version: "0.1.0", Input: Input{Model: "a.mod"}}
	check(t, f.Store(m, "a.mod", []byte("var y;")))
	check(t, f.WriteManifest(m))
	return f, m
}

func TestAnEarlierRunIsReplacedOnlyWhenAsked(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "notes.txt", "mine")
	f, _ := newRun(t, dir)
	check(t, f.WriteBytes(DrawsCSV, []byte("draws")))
	if _, err := Create(dir, true); !errors.Is(err, ErrInUse) {
		t.Errorf("replacing a run in progress: %v", err)
	}
	if _, _, err := OpenLocked(dir); !errors.Is(err, ErrInUse) {
		t.Errorf("a second writer: %v", err)
	}
	f.Close()
	if _, err := Create(dir, false); !errors.Is(err, ErrHoldsRun) || content(t, dir, DrawsCSV) != "draws" {
		t.Errorf("replacing unasked: %v", err)
	}
	f, err := Create(dir, true)
	check(t, err)
	defer f.Close()
	if f.Has(DrawsCSV) || content(t, dir, "notes.txt") != "mine" {
		t.Error("replacing should remove the run's files and no others")
	}
}

func TestALockThatIsAboutToEndIsWaitedFor(t *testing.T) {
	dying, _ := newRun(t, t.TempDir())
	time.AfterFunc(lockTimeout/20, func() { dying.Close() })
	f, _, err := OpenLocked(dying.Path())
	check(t, err)
	f.Close()
}

func TestAUsersFilesAreNeverReplaced(t *testing.T) {
	for _, name := range []string{"plots/figure.png", "data.csv", "inputs/a.mod", "manifest.json"} {
		dir := t.TempDir()
		put(t, dir, name, "{}")
		for range 2 {
			if _, err := Create(dir, true); !errors.Is(err, ErrOccupied) || content(t, dir, name) != "{}" {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestALeftoverLockFileMakesNoFileARuns(t *testing.T) {
	dir := t.TempDir()
	f, _ := newRun(t, dir)
	f.Close()
	check(t, errors.Join(os.RemoveAll(f.full(inputsDir)), os.Remove(f.full(manifestName))))
	put(t, dir, DataName, "mine")
	if _, err := Create(dir, true); !errors.Is(err, ErrOccupied) || content(t, dir, DataName) != "mine" {
		t.Errorf("got %v", err)
	}
}

func TestAFolderKilledBeforeItsManifestIsUsedAgain(t *testing.T) {
	dir := t.TempDir()
	f, err := Create(dir, false)
	check(t, err)
	check(t, f.Store(&Manifest{}, "a.mod", nil))
	f.Close()
	newRun(t, dir)
}

func TestFreshNamesCountUp(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "nk-run")
	for _, want := range []string{stem, stem + "-2", stem + "-3"} {
		f, err := CreateFresh(stem)
		check(t, err)
		if f.Close(); f.Path() != want {
			t.Errorf("got %s, want %s", f.Path(), want)
		}
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	f, _ := newRun(t, t.TempDir())
	check(t, f.WriteBytes("tables/irf.csv", []byte("old")))
	err := f.Write("tables/irf.csv", func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<17))
		return syscall.ENOSPC
	})
	if entries, _ := os.ReadDir(f.full("tables")); !errors.Is(err, ErrWrite) || len(entries) != 1 ||
		content(t, f.full("tables/irf.csv")) != "old" {
		t.Errorf("error %v, files %v", err, entries)
	}
}

func TestStagedFilesArriveOnlyWhenAllAreWritten(t *testing.T) {
	f, _ := newRun(t, t.TempDir())
	for _, failure := range []error{errors.New("stopped"), nil} {
		err := f.Stage(func(dir string) error {
			put(t, dir, "plots/a.svg", "a")
			return failure
		})
		if !errors.Is(err, failure) || f.Has("plots/a.svg") != (failure == nil) || f.Has(stagingDir) {
			t.Errorf("after %v: error %v, plot %v", failure, err, f.Has("plots/a.svg"))
		}
	}
}

func TestADamagedCheckpointGivesWayToTheOneBefore(t *testing.T) {
	for _, damage := range []func(string) string{
		func(s string) string { return s[:len(s)-3] },
		func(s string) string { return strings.Replace(s, "second", "secund", 1) },
		func(string) string { return "" },
	} {
		f, _ := newRun(t, t.TempDir())
		load := func() (got string, problems []error) {
			_, problems = f.Load("chains", func(b []byte) error { got = string(b); return nil })
			return got, problems
		}
		spoil := func() { put(t, f.path, "checkpoints/chains", damage(content(t, f.full("checkpoints/chains")))) }
		check(t, f.Save("chains", []byte("first")))
		check(t, f.Save("chains", []byte("sec"), []byte("ond")))
		if got, problems := load(); got != "second" || problems != nil {
			t.Fatalf("got %q, %v", got, problems)
		}
		// Twice, as saving must not put the damaged file in the place of the good one.
		for range 2 {
			spoil()
			if got, problems := load(); got != "first" || len(problems) != 1 ||
				!strings.Contains(problems[0].Error(), f.full("checkpoints/chains")) {
				t.Errorf("got %q, %v", got, problems)
			}
			check(t, f.Save("chains", []byte("second")))
		}
	}
}

func TestInputsStayInsideAndApart(t *testing.T) {
	parent := t.TempDir()
	f, m := newRun(t, filepath.Join(parent, "run"))
	names := []string{"../../a.mod", "/etc/A.mod", "sub/a.mod", "..", "con.mod", "b\xff.c/d", "x."}
	for _, name := range names {
		check(t, f.Store(m, name, []byte(name)))
	}
	check(t, f.WriteManifest(m))
	m, err := f.readManifest()
	check(t, err)
	read, err := f.Inputs(m)
	check(t, err)
	for _, name := range names {
		if got, err := read(name); err != nil || string(got) != name {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
	put(t, parent, "outside", "var y;")
	if _, err := read(filepath.Join(parent, "outside")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a file that was not stored: %v", err)
	}
	outside := []string{"../outside", "inputs/../../outside", filepath.Join(parent, "outside")}
	if os.Symlink(filepath.Join(parent, "outside"), f.full("inputs/link")) == nil {
		outside = append(outside, "inputs/link")
	}
	for _, m.Files[0].Stored = range outside {
		if _, err := f.Inputs(m); err == nil {
			t.Errorf("%s was read", m.Files[0].Stored)
		}
	}
}

func TestAChangedInputIsNamed(t *testing.T) {
	f, m := newRun(t, t.TempDir())
	put(t, f.path, "inputs/a.mod", "var x;")
	if _, err := f.Inputs(m); err == nil || !strings.Contains(err.Error(), f.full("inputs/a.mod")) {
		t.Errorf("got %v", err)
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, manifestName, `{"format": 99, "input": "laid out otherwise"}`)
	if _, _, err := OpenLocked(dir); !errors.Is(err, ErrNewerFormat) {
		t.Errorf("got %v", err)
	}
}
