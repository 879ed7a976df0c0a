package runfolder

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
)

// ErrWrite marks a failure to write, such as a full disk. What the folder held before is intact.
var ErrWrite = errors.New("cannot write")

// Write replaces a file with what fill writes. A reader, or a process that
// starts after a crash, finds the old content or the new and never a part.
// A file that dsgo did not write is set aside first. Names are separated by slashes.
func (f *Folder) Write(name string, fill func(io.Writer) error) error {
	f.mustBeLocked()
	return f.install(name, ".partial", fill, func(partial string) error { return f.admit(partial, name) })
}

// WriteBytes is Write for content that is already in memory.
func (f *Folder) WriteBytes(name string, content []byte) error {
	return f.Write(name, fillWith(content))
}

func fillWith(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

func (f *Folder) mustBeLocked() {
	if f.lock == nil {
		panic("runfolder: write to a folder that was opened for reading")
	}
}

// replace is Write for the files that are for dsgo alone. It keeps the old file under the name backup, unless that is empty.
func (f *Folder) replace(name, backup string, fill func(io.Writer) error) error {
	f.mustBeLocked()
	return f.install(name, ".partial", fill, func(string) error {
		if backup == "" || !f.Has(name) {
			return nil
		}
		return f.root.Rename(name, backup)
	})
}

// install writes a hidden file beside name, which ends in suffix, and renames it once it is whole and makeWay has run.
func (f *Folder) install(name, suffix string, fill func(io.Writer) error, makeWay func(partial string) error) error {
	partial := path.Join(path.Dir(name), "."+path.Base(name)+suffix)
	err := f.root.MkdirAll(path.Dir(name), 0o777)
	if err == nil {
		err = f.writeThrough(partial, fill)
	}
	if err == nil && makeWay != nil {
		err = makeWay(partial)
	}
	if err == nil {
		err = f.root.Rename(partial, name)
	}
	if err != nil {
		_ = f.root.Remove(partial) // gives back the space; the first error is the one to report
		return f.writeError(name, err)
	}
	return nil
}

// writeThrough syncs before it returns, so that a rename never outlives the content in a power cut.
func (f *Folder) writeThrough(name string, fill func(io.Writer) error) error {
	file, err := f.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err = fill(buffer); err == nil {
		err = buffer.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return err
}

// Stage lets fill write files into an empty directory, and moves them into the
// folder only once all are whole. Like Write, it sets the user's files aside.
func (f *Folder) Stage(fill func(dir string) error) error {
	if err := f.root.MkdirAll(stagingDir, 0o777); err != nil {
		return f.writeError(stagingDir, err)
	}
	defer func() { _ = f.root.RemoveAll(stagingDir) }() // the next lock holder tries again
	if err := fill(f.full(stagingDir)); err != nil {
		if _, ok := errors.AsType[*fs.PathError](err); ok {
			return fmt.Errorf("%w in %s: %w", ErrWrite, f.path, cause(err))
		}
		return err
	}
	return fs.WalkDir(f.root.FS(), stagingDir, func(staged string, entry fs.DirEntry, err error) error {
		name := path.Clean("." + staged[len(stagingDir):])
		if err == nil && entry.IsDir() {
			err = f.root.MkdirAll(name, 0o777)
		} else if err == nil {
			if err = f.admit(staged, name); err == nil {
				err = f.root.Rename(staged, name)
			}
		}
		if err != nil {
			return f.writeError(name, err)
		}
		return nil
	})
}

func (f *Folder) writeError(name string, err error) error {
	return fmt.Errorf("%w %s: %w", ErrWrite, f.full(name), cause(err))
}
