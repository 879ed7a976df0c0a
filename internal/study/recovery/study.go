package recovery

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"dsgo/estimate"
	"dsgo/internal/files/text"
	"dsgo/internal/run/runfolder"
	"dsgo/internal/version"
)

// format is the version of the plan and of the outcomes. Every format must stay readable.
const format = 1

// A Study is a plan and its folder.
type Study struct {
	plan      Plan
	model     string
	simulator *estimate.Simulator
	held      []float64

	files    *runfolder.Folder
	manifest *runfolder.Manifest
	pieces   *runfolder.Pieces
}

// New checks that a plan can be carried out on the model that in gave. The study has no folder yet.
func New(in estimate.Input, simulator *estimate.Simulator, plan Plan) (*Study, error) {
	s, err := newStudy(in.Model, simulator, plan)
	if err != nil {
		return nil, err
	}
	settings := plan.Settings
	s.manifest = &runfolder.Manifest{
		Version: version.String(),
		Input:   runfolder.Input{Model: runfolder.Portable(in.Model), Macros: in.Macros, Set: runfolder.Changes(in.Set)},
		Settings: runfolder.Settings{Seed: settings.Seed, Starts: settings.Starts, Chains: settings.Chains, Draws: settings.Draws,
			MaxDraws: settings.MaxDraws, SMC: settings.SMC, Particles: settings.Particles},
		Recovery: &runfolder.Recovery{Format: format, Replications: plan.Replications, Periods: s.plan.Periods,
			Truth: runfolder.Changes(plan.Truth)},
	}
	return s, s.dryRun()
}

func newStudy(model string, simulator *estimate.Simulator, plan Plan) (*Study, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}
	held, err := plan.held(simulator.Parameters)
	base := filepath.Base(model)
	return &Study{plan: plan, model: strings.TrimSuffix(base, filepath.Ext(base)), simulator: simulator, held: held}, err
}

// Create stores a new study in a folder, which stays locked until Close. An empty path picks a name that is free.
func (s *Study) Create(path string, replace bool) (err error) {
	if path == "" {
		s.files, err = runfolder.CreateFresh(text.FileName(s.model) + "-recovery")
	} else {
		s.files, err = runfolder.Create(path, replace)
	}
	if err != nil {
		return err
	}
	for _, source := range s.simulator.Sources {
		if err == nil {
			err = s.files.Store(s.manifest, source.Path, source.Content)
		}
	}
	if err == nil {
		err = s.files.WriteManifest(s.manifest)
	}
	if err != nil {
		s.files.Close()
	}
	s.pieces = s.files.Pieces(s.manifest)
	return err
}

// IsStudy reports whether a folder holds a study.
func IsStudy(path string) bool {
	manifest, err := runfolder.ReadManifest(path)
	return err == nil && manifest.Recovery != nil
}

// Open opens a study to carry it on, and locks it. It reads nothing outside the folder.
func Open(path string) (*Study, error) { return open(runfolder.OpenLocked(path)) }

func open(files *runfolder.Folder, m *runfolder.Manifest, err error) (*Study, error) {
	if err != nil {
		return nil, err
	}
	s, err := load(files, m)
	if err != nil {
		files.Close()
		return nil, err
	}
	s.files, s.manifest, s.pieces = files, m, files.Pieces(m)
	return s, nil
}

func load(files *runfolder.Folder, m *runfolder.Manifest) (*Study, error) {
	if m.Recovery == nil {
		return nil, fmt.Errorf("%s holds no recovery study", files.Path())
	} else if m.Recovery.Format > format {
		return nil, fmt.Errorf("%s %w: its study has format %d, and this one reads up to %d\n  install a newer dsgo",
			files.Path(), runfolder.ErrNewerFormat, m.Recovery.Format, format)
	}
	readFile, err := files.Inputs(m)
	if err != nil {
		return nil, err
	}
	set, setErr := runfolder.ParseChanges(m.Input.Set)
	truth, truthErr := runfolder.ParseChanges(m.Recovery.Truth)
	settings := m.Settings
	plan := Plan{Replications: m.Recovery.Replications, Periods: m.Recovery.Periods, Truth: truth,
		Settings: estimate.Settings{Seed: settings.Seed, Starts: settings.Starts, Chains: settings.Chains, Draws: settings.Draws,
			MaxDraws: settings.MaxDraws, SMC: settings.SMC, Particles: settings.Particles}}
	if err := errors.Join(setErr, truthErr, plan.check()); err != nil {
		return nil, fmt.Errorf("the manifest in %s is damaged: %w", files.Path(), err)
	}
	simulator, err := estimate.LoadSimulator(estimate.Input{Model: m.Input.Model, Macros: m.Input.Macros, Set: set, ReadFile: readFile})
	if err != nil {
		return nil, err
	}
	return newStudy(m.Input.Model, simulator, plan)
}

// Path returns where the folder is.
func (s *Study) Path() string { return s.files.Path() }

// Close lets other processes use the folder.
func (s *Study) Close() error { return s.files.Close() }

// Add lets write put files, such as a report, into an empty directory, and moves them into the folder once all are whole.
func (s *Study) Add(write func(dir string) error) error { return s.files.Stage(write) }
