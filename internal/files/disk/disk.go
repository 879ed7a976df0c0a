// Package disk has the file handling that several readers and writers share.
package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// mostBytes is past the limits of every reader, so that they can name theirs; it keeps a device
// or a pipe from filling the memory.
const mostBytes = 256<<20 + 1

// Read is os.ReadFile with a limit on size. To it a folder is a file that does not exist.
func Read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, &fs.PathError{Op: "read", Path: path, Err: fmt.Errorf("it is a folder, and such a %w", fs.ErrNotExist)}
	}
	return io.ReadAll(io.LimitReader(file, mostBytes))
}

// ForwardOnly answers the one Seek that Arrow's file writer makes, to learn where it starts.
func ForwardOnly(w io.Writer) io.WriteSeeker { return &forwardOnly{w: w} }

type forwardOnly struct {
	w       io.Writer
	written int64
}

func (f *forwardOnly) Write(b []byte) (int, error) {
	n, err := f.w.Write(b)
	f.written += int64(n)
	return n, err
}

func (f *forwardOnly) Seek(int64, int) (int64, error) { return f.written, nil }

// MkdirFresh makes the first folder of stem, stem-2, stem-3... that does not exist, and returns its path.
// Processes that start together get different folders.
func MkdirFresh(stem string) (string, error) {
	for n, path := 2, stem; ; n, path = n+1, fmt.Sprintf("%s-%d", stem, n) {
		if err := os.Mkdir(path, 0o777); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
	}
}

// Interruptible returns a writer that fails once ctx has ended, so that Ctrl-C need not wait for a long file.
func Interruptible(ctx context.Context, w io.Writer) io.Writer { return interruptible{ctx, w} }

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(b []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(b)
}
