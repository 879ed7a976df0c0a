// Package runfolder keeps the files of one estimation run: who may write them,
// how they are replaced without ever being half written, and how damage is
// found. It knows nothing of what they mean.
package runfolder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"dsgo/internal/files/disk"
)

const (
	lockName = ".dsgo.lock"
	// startingName marks a folder whose files are a run's, although it has no manifest yet.
	startingName = ".dsgo.starting"
	inputsDir    = "inputs"
	stateDir     = "checkpoints"
	stagingDir   = ".dsgo.partial"
	DataName     = "data.csv"
	SummaryName  = "summary.json"
	DrawsCSV     = "draws.csv"
	DrawsArrow   = "draws.arrow"
	TablesDir    = "tables"
	plotsDir     = "plots"
	// SlurmDir holds a cluster's script, its last job and the tasks' logs.
	SlurmDir = stateDir + "/slurm"
)

var (
	ownFolders = []string{stateDir, plotsDir, TablesDir, inputsDir}
	// ownNames is all that a run shows in its folder.
	ownNames = append([]string{SummaryName, DrawsCSV, DrawsArrow, "report.html", "results.xlsx", DataName, manifestName}, ownFolders...)
)

var (
	// ErrHoldsRun means that the folder holds an earlier run.
	ErrHoldsRun = errors.New("holds an earlier run")
	// ErrInUse means that another process is writing to the folder.
	ErrInUse = errors.New("is in use by another dsgo process")
	// ErrOccupied means that a run would replace files that are not a run's.
	ErrOccupied = errors.New("is taken")
)

// A Folder is an open run folder. All access goes through an os.Root, so that
// neither a stored path nor a symbolic link leads outside it.
type Folder struct {
	path    string
	root    *os.Root
	lock    *flock.Flock    // nil when only reading
	damaged map[string]bool // checkpoints that must not displace a good one
	ledger  ledger
}

// Create makes a folder ready for a new run, and locks it. The folder may hold
// other files, but none with a name that a run uses, unless they belong to an
// earlier run and replace is set. Then only the files that dsgo wrote are removed.
func Create(path string, replace bool) (*Folder, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the run folder: %w", err)
	}
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	// A stranger's folder is turned down before a lock file is left in it.
	if !f.Has(lockName) {
		err = f.checkVacant(replace)
	}
	if err == nil {
		err = f.acquire()
	}
	if err == nil {
		err = f.checkVacant(replace)
	}
	if err == nil {
		err = f.replace(startingName, "", fillWith(nil))
	}
	if err == nil {
		err = f.clear()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// CreateFresh creates the first of stem, stem-2, stem-3... that does not exist.
func CreateFresh(stem string) (*Folder, error) {
	path, err := disk.MkdirFresh(stem)
	if err != nil {
		return nil, fmt.Errorf("cannot make the run folder: %w", err)
	}
	return Create(path, false)
}

// Open opens a run for reading, which needs no lock and no right to write.
func Open(path string) (*Folder, *Manifest, error) {
	f, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	manifest, err := f.readManifest()
	if err != nil {
		f.Close()
		return nil, nil, err
	}
	return f, manifest, nil
}

// OpenLocked opens a run for writing. The system drops the lock when the process ends, however it ends.
func OpenLocked(path string) (*Folder, *Manifest, error) {
	f, _, err := Open(path)
	if err != nil {
		return nil, nil, err
	}
	var manifest *Manifest
	if err = f.acquire(); err == nil {
		manifest, err = f.readManifest() // the lock's last holder may have changed it
	}
	if err == nil {
		err = f.root.RemoveAll(startingName)
	}
	if err != nil {
		f.Close()
		return nil, nil, err
	}
	return f, manifest, nil
}

// Path returns the folder's path as it was given.
func (f *Folder) Path() string { return f.path }

// Has reports whether the folder holds an entry of this name.
func (f *Folder) Has(name string) bool {
	_, err := f.root.Lstat(name)
	return err == nil
}

// Close gives up the lock.
func (f *Folder) Close() error {
	err := f.root.Close()
	if f.lock != nil {
		err = errors.Join(err, f.lock.Unlock())
	}
	return err
}

func open(path string) (*Folder, error) {
	root, err := os.OpenRoot(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: no such run folder", path)
	} else if err != nil {
		return nil, fmt.Errorf("%s is no run folder: %w", path, cause(err))
	}
	return &Folder{path: path, root: root, damaged: map[string]bool{}}, nil
}

// lockTimeout covers the moment for which a killed process still holds its lock.
const lockTimeout = time.Second

func (f *Folder) acquire() error {
	if info, err := f.root.Lstat(lockName); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file: delete it", f.full(lockName))
	}
	// NFS grants an exclusive lock only on a file that is open for writing.
	lock := flock.New(f.full(lockName), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	ctx, cancel := context.WithTimeout(context.Background(), lockTimeout)
	defer cancel()
	switch _, err := lock.TryLockContext(ctx, 20*time.Millisecond); {
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("%s %w\n  wait for it to end, or stop it first", f.path, ErrInUse)
	case errors.Is(err, errors.ErrUnsupported):
		// Some cluster file systems have no locks. Running unguarded beats not running.
	case err != nil:
		return fmt.Errorf("cannot lock the run folder %s: %w", f.path, cause(err))
	}
	f.lock = lock
	return f.root.RemoveAll(stagingDir)
}

func (f *Folder) checkVacant(replace bool) error {
	taken := slices.DeleteFunc(slices.Clone(ownNames), func(name string) bool { return !f.Has(name) })
	if f.holdsRun() {
		if replace {
			return nil
		}
		return fmt.Errorf("%s %w", f.path, ErrHoldsRun)
	}
	if len(taken) > 0 && !f.Has(startingName) {
		return fmt.Errorf("%s %w: a run would replace its %s", f.path, ErrOccupied, strings.Join(taken, ", "))
	}
	return nil
}

// holdsRun tells a run, even a damaged one, from a folder with another program's manifest.
func (f *Folder) holdsRun() bool {
	if !f.Has(manifestName) {
		return false
	}
	_, err := f.readManifest()
	return err == nil || errors.Is(err, ErrNewerFormat) || f.Has(stateDir) && f.Has(inputsDir)
}

func (f *Folder) full(name string) string { return filepath.Join(f.path, filepath.FromSlash(name)) }

// cause strips an error of a path that the message gives in a better form.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
