package runfolder

import (
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"
)

// ledgerName lists what dsgo has written for people and scripts, one line "SIZE-CRC NAME" for each version of a file.
// A file that matches no line is the user's, or holds the user's changes, and is never removed or replaced.
const ledgerName = ".dsgo.files"

type ledger struct {
	sync.Mutex
	lines map[string]bool // nil until it has been read
}

// fingerprint tells one content from another. It is empty for anything but a plain file that can be read.
func (f *Folder) fingerprint(name string) string {
	if info, err := f.root.Lstat(name); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := f.root.Open(name)
	if err != nil {
		return ""
	}
	defer file.Close()
	sum := crc32.New(castagnoli)
	size, err := io.Copy(sum, file)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%d-%08x", size, sum.Sum32())
}

// readLedger starts one in a folder that has none, with the files that can be recognised as dsgo's.
func (f *Folder) readLedger() error {
	if f.ledger.lines != nil {
		return nil
	}
	f.ledger.lines = map[string]bool{}
	content, err := f.read(ledgerName)
	for line := range strings.Lines(string(content)) {
		f.ledger.lines[strings.TrimSpace(line)] = true
	}
	if err != nil && f.Has(manifestName) {
		for _, name := range f.recognisedFiles() {
			if err := f.record(f.fingerprint(name), name); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Folder) record(fingerprint, name string) error {
	line := fingerprint + " " + name
	if fingerprint == "" || f.ledger.lines[line] {
		return nil
	}
	file, err := f.root.OpenFile(ledgerName, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	defer file.Close()
	f.ledger.lines[line] = true
	_, err = fmt.Fprintln(file, line)
	return err
}

// admit prepares the move of a whole file to its name: it records the file, and sets aside whatever of the user's is in the way.
func (f *Folder) admit(whole, name string) error {
	f.ledger.Lock()
	defer f.ledger.Unlock()
	if err := f.readLedger(); err != nil {
		return err
	}
	if err := f.record(f.fingerprint(whole), name); err != nil {
		return err
	}
	if f.Has(name) && !f.ledger.lines[f.fingerprint(name)+" "+name] {
		return f.setAside(name)
	}
	return nil
}

// setAside renames NAME.EXT to NAME-yours.EXT, or to NAME-yours-2.EXT and so on.
func (f *Folder) setAside(name string) error {
	ending := path.Ext(name)
	stem := strings.TrimSuffix(name, ending) + "-yours"
	free := stem + ending
	for n := 2; f.Has(free); n++ {
		free = fmt.Sprintf("%s-%d%s", stem, n, ending)
	}
	return f.root.Rename(name, free)
}

// clear removes what dsgo wrote. The manifest goes last, so that a replacement cut short can be asked for again.
func (f *Folder) clear() error {
	if err := f.readLedger(); err != nil {
		return err
	}
	for _, dir := range ownFolders {
		if info, err := f.root.Lstat(dir); err == nil && !info.IsDir() { // such as a link to another disk
			if err := f.setAside(dir); err != nil {
				return err
			}
		}
	}
	names := []string{piecesDir, SlurmDir}
	for _, name := range f.filesIn(stateDir) {
		if content, _ := f.read(name); isCheckpoint(name, content) {
			names = append(names, name)
		}
	}
	for line := range f.ledger.lines {
		if fingerprint, name, _ := strings.Cut(line, " "); fingerprint != "" && fingerprint == f.fingerprint(name) {
			names = append(names, name)
		}
	}
	for _, name := range append(names, ledgerName, manifestName) {
		if err := f.root.RemoveAll(name); err != nil {
			return f.writeError(name, err)
		}
	}
	for _, dir := range ownFolders {
		_ = f.root.Remove(dir) // only if it is empty
	}
	clear(f.ledger.lines)
	return nil
}

// filesIn lists the plain files directly in a folder.
func (f *Folder) filesIn(dir string) (names []string) {
	entries, _ := fs.ReadDir(f.root.FS(), dir) // a folder that cannot be read has nothing to remove
	for _, entry := range entries {
		if entry.Type().IsRegular() {
			names = append(names, path.Join(dir, entry.Name()))
		}
	}
	return names
}
