package runfolder

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"dsgo/internal/files/text"
)

// Format is the version of the folder's layout. It rises only when an older dsgo could misread a folder.
const Format = 2

const manifestName = "manifest.json"

// ErrNewerFormat means that a later dsgo wrote the folder.
var ErrNewerFormat = errors.New("was written by a newer dsgo")

// A Manifest says how to repeat a run from the folder alone.
type Manifest struct {
	Format   int      `json:"format"`
	Version  string   `json:"dsgo_version"`
	Input    Input    `json:"input"`
	Settings Settings `json:"settings"`
	Files    []File   `json:"files"`

	Recovery *Recovery `json:"recovery,omitempty"` // nil for an estimation
	Backtest *Backtest `json:"backtest,omitempty"` // likewise
}

// Input is what the command line said about the model and the data.
type Input struct {
	Model  string            `json:"model"`
	Data   string            `json:"data,omitempty"`
	Macros []string          `json:"macros,omitempty"`
	Set    []ParameterChange `json:"set,omitempty"`
	Skip   []string          `json:"skip,omitempty"`

	// Joined says that Data is an update's whole sample, to which the file's first_obs, nobs and logs do not apply again.
	Joined bool `json:"joined,omitempty"`

	// Earlier holds, for a file's later estimation command, the estimates that each one before it put in force.
	Earlier [][]float64 `json:"earlier_estimates,omitempty"`

	Sheet      string `json:"sheet,omitempty"`
	Range      string `json:"range,omitempty"`
	Encoding   string `json:"encoding,omitempty"`
	Decimal    string `json:"decimal,omitempty"`
	DateOrder  string `json:"date_order,omitempty"`
	DateOrigin string `json:"date_origin,omitempty"`
	Frequency  string `json:"frequency,omitempty"`
}

// A ParameterChange is one --set. Its value is text, because JSON has no infinity.
type ParameterChange struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Settings are the choices that the draws depend on.
type Settings struct {
	Seed           uint64 `json:"seed"`
	Starts         int    `json:"starts"`
	Chains         int    `json:"chains"`
	Draws          int    `json:"draws"`
	MaxDraws       int    `json:"max_draws"`
	RandomWalk     bool   `json:"random_walk"`
	SkipModeSearch bool   `json:"skip_mode_search"`
	SkipSampling   bool   `json:"skip_sampling"`
	SMC            bool   `json:"smc,omitempty"`
	Particles      int    `json:"particles,omitempty"`
}

// A File is the copy of one input.
type File struct {
	Name   string `json:"name"`   // the path it was read by; only ever compared, never opened
	Stored string `json:"stored"` // inside the folder
	SHA256 string `json:"sha256"`
}

// WriteManifest marks the folder as a run. The files that it lists must be stored already.
func (f *Folder) WriteManifest(m *Manifest) error {
	m.Format = Format
	content, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	if err := f.replace(manifestName, "", fillWith(append(content, '\n'))); err != nil {
		return err
	}
	return f.root.RemoveAll(startingName)
}

// ReadManifest returns the manifest of a folder, and leaves the folder closed.
func ReadManifest(path string) (*Manifest, error) {
	files, manifest, err := Open(path)
	if err != nil {
		return nil, err
	}
	files.Close()
	return manifest, nil
}

func (f *Folder) readManifest() (*Manifest, error) {
	content, err := f.read(manifestName)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no run: it has no %s\n  'dsgo estimate' starts one", f.path, manifestName)
	}
	// The format is read alone first, as a later one may change all the rest.
	var head struct {
		Format int `json:"format"`
	}
	if err == nil {
		err = json.Unmarshal(content, &head)
	}
	if err == nil && head.Format > Format {
		return nil, fmt.Errorf("%s %w: its format is %d, and this one reads up to %d\n  install a newer dsgo", f.path, ErrNewerFormat,
			head.Format, Format)
	}
	var m Manifest
	if err == nil {
		err = json.Unmarshal(content, &m)
	}
	if err == nil && (m.Format < 1 || m.Version == "" || m.Input.Model == "") {
		err = errors.New("it names no format, version or model")
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged or is not dsgo's (%w)\n  restore it from a copy, or estimate again", f.full(manifestName),
			cause(err))
	}
	return &m, nil
}

// Store copies an input into the folder and lists it in the manifest.
func (f *Folder) Store(m *Manifest, name string, content []byte) error {
	name = Portable(name)
	taken := map[string]bool{}
	for _, file := range m.Files {
		if file.Name == name {
			return nil
		}
		taken[strings.ToLower(file.Stored)] = true // some file systems ignore case
	}
	extension := path.Ext(name)
	stem := text.FileName(strings.TrimSuffix(path.Base(name), extension))
	if len(extension) > 1 {
		extension = "." + text.FileName(extension[1:])
	} else {
		extension = ""
	}
	stored := path.Join(inputsDir, stem+extension)
	for n := 2; taken[strings.ToLower(stored)]; n++ {
		stored = path.Join(inputsDir, fmt.Sprintf("%s-%d%s", stem, n, extension))
	}
	m.Files = append(m.Files, File{name, stored, digest(content)})
	return f.WriteBytes(stored, content)
}

// Inputs checks the stored inputs, and returns a stand-in for os.ReadFile that
// finds them by their original names and finds nothing else.
func (f *Folder) Inputs(m *Manifest) (func(name string) ([]byte, error), error) {
	contents := map[string][]byte{}
	for _, file := range m.Files {
		if !fs.ValidPath(file.Stored) || path.Dir(file.Stored) != inputsDir {
			return nil, fmt.Errorf("%s is damaged: it lists %s, which is not in the run's %s folder", f.full(manifestName),
				text.Quote(file.Stored), inputsDir)
		}
		content, err := f.read(file.Stored)
		if err == nil && digest(content) != file.SHA256 {
			err = errors.New("it has changed since the run began")
		}
		if err != nil {
			return nil, fmt.Errorf("%s is damaged (%w)\n  copy the original %s over it, or estimate again", f.full(file.Stored), cause(err),
				text.Line(file.Name))
		}
		contents[file.Name] = content
	}
	return func(name string) ([]byte, error) {
		if content, ok := contents[Portable(name)]; ok {
			return content, nil
		}
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}, nil
}

// Portable spells a path so that it survives JSON and a move to another system.
func Portable(name string) string {
	if name == "" {
		return ""
	}
	return strings.ToValidUTF8(filepath.ToSlash(filepath.Clean(name)), "\uFFFD")
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
