package runfolder

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"
)

const (
	piecesDir = stateDir + "/pieces"
	// A piece is this header, the run's identity, the content, and the SHA-256 of the last two.
	pieceHeader = "dsgo piece 1\n"
)

// Pieces are the parts of a run that many goroutines, or the tasks of a cluster, write at
// once. They need no lock: whoever writes a piece writes one that will do.
type Pieces struct {
	folder *Folder
	// identity keeps out what a task of an earlier run in the same folder may still write.
	identity [sha256.Size]byte
}

// Pieces gives access to them, also in a folder that was opened for reading.
func (f *Folder) Pieces(m *Manifest) *Pieces {
	// Listed one by one, so that a later field of the manifest leaves stored pieces valid.
	in, s := m.Input, m.Settings
	parts := []string{in.Model, in.Data, fmt.Sprintf("%q %v", in.Macros, in.Earlier), in.Sheet, in.Range, in.Encoding, in.Decimal,
		in.DateOrder, in.Frequency,
		fmt.Sprint(s.Seed, s.Starts, s.Chains, s.RandomWalk, s.SkipModeSearch)}
	if s.SMC {
		parts = append(parts, "smc", fmt.Sprint(s.Particles))
	}
	if in.DateOrigin != "" {
		parts = append(parts, "date-origin", in.DateOrigin)
	}
	for _, change := range in.Set {
		parts = append(parts, "set", change.Name, change.Value)
	}
	for _, skip := range in.Skip {
		parts = append(parts, "skip", skip)
	}
	if b := m.Backtest; b != nil {
		parts = append(parts, "backtest", b.Digest, b.From, b.To, fmt.Sprint(b.Periods, b.Fixed, b.Restart, b.Draws, b.VAR))
	}
	for _, file := range m.Files {
		parts = append(parts, file.SHA256)
	}
	if m.Recovery != nil {
		parts = append(parts, fmt.Sprint(s.Draws, s.MaxDraws))
		for _, held := range m.Recovery.Truth {
			parts = append(parts, "truth", held.Name, held.Value)
		}
	}
	listed, _ := json.Marshal(parts) // strings cannot fail
	return &Pieces{f, sha256.Sum256(listed)}
}

// Put stores a piece, whole or not at all.
func (p *Pieces) Put(name string, content []byte) error {
	body := slices.Concat(p.identity[:], content)
	sum := sha256.Sum256(body)
	// Two tasks may write one piece at once, so each has a partial file of its own.
	return p.folder.install(path.Join(piecesDir, name), "."+rand.Text(), fillWith(slices.Concat([]byte(pieceHeader), body, sum[:])), nil)
}

// Get returns a piece. If there is none, the error is fs.ErrNotExist; any other means damage.
func (p *Pieces) Get(name string) ([]byte, error) {
	file, err := p.folder.read(path.Join(piecesDir, name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	rest, ok := bytes.CutPrefix(file, []byte(pieceHeader))
	end := len(rest) - sha256.Size
	switch {
	case err != nil:
	case !ok || end < sha256.Size || sha256.Sum256(rest[:end]) != [sha256.Size]byte(rest[end:]):
		err = errors.New("its checksum does not match")
	case !bytes.HasPrefix(rest, p.identity[:]):
		err = errors.New("it belongs to another run")
	default:
		return rest[sha256.Size:end], nil
	}
	return nil, p.Damaged(name, cause(err))
}

// Damaged names a piece's file in the error that says why it cannot be used.
func (p *Pieces) Damaged(name string, why error) error {
	return fmt.Errorf("%s is damaged (%w)", p.folder.full(path.Join(piecesDir, name)), why)
}

// List returns the names of the pieces that are there, sound or not.
func (p *Pieces) List() (map[string]bool, error) {
	entries, err := fs.ReadDir(p.folder.root.FS(), piecesDir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read %s: %w", p.folder.full(piecesDir), cause(err))
	}
	names := map[string]bool{}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			names[entry.Name()] = true
		}
	}
	return names, nil
}

// Written tells when a piece was last put, and is zero if there is none.
func (p *Pieces) Written(name string) time.Time {
	info, err := p.folder.root.Stat(path.Join(piecesDir, name))
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

// Remove takes away a piece, or with an empty name all of them.
func (p *Pieces) Remove(name string) error {
	name = path.Join(piecesDir, name)
	if err := p.folder.root.RemoveAll(name); err != nil {
		return p.folder.writeError(name, err)
	}
	return nil
}
