package modfile

import (
	"dsgo/internal/modlang/script"
	"dsgo/model"
)

type (
	// Options adjust how a file is read: Macros ("name=value", as Dynare's -D), Set, and ReadFile, which replaces the
	// disk if it is not nil. ReadFile must report a missing file with fs.ErrNotExist.
	Options = script.Options

	// A Setting gives a Value to the parameter, stderr_e or corr_a_b that Name names. It acts where the file assigns
	// that name, so values derived from it follow.
	Setting = script.Setting

	// A Source is the Path and Content of a file that was read.
	Source = script.Source

	// A SteadyFunc replaces the guess in a calibration with the steady state, as solve.SteadyState does.
	SteadyFunc = script.SteadyFunc
)

// A File is a loaded .mod file. Its methods add to Notes and Sources, so they must not run at the same time.
type File struct {
	Model   *model.Model
	Notes   []*model.Error // warnings for the user
	Sources []Source       // every file read, the .mod file first

	script *script.Script
}

// Load reads a file and builds its model.
func Load(path string, options Options) (*File, error) {
	s, err := script.Load(path, options)
	if err != nil {
		return nil, err
	}
	return &File{s.Model, s.Notes, s.Sources, s}, nil
}

// Script returns the file's commands, for dsgo's own use. Its type is internal and may change.
func (f *File) Script() *script.Script { return f.script }

// runTo runs the file until pick returns a command. On the way it solves each steady, and skips all else.
func (f *File) runTo(steady SteadyFunc, pick func(script.Command) script.Command) error {
	defer func() { f.Notes, f.Sources = f.script.Notes, f.script.Sources }()
	return f.script.Run(func(c script.Command) error {
		if s, ok := c.(*script.Steady); ok {
			return s.Solve(steady)
		} else if s, ok := c.(*script.SaveData); ok {
			f.script.Note(&model.Error{Pos: s.Pos, Message: "only dsgo run carries out datatomfile; here " + s.Path + " is left as it is"})
		}
		if c = pick(c); c == nil {
			return nil
		} else if c.Head().Err != nil {
			return c.Head().Err
		}
		for _, note := range c.Head().Notes {
			f.script.Note(note)
		}
		return script.ErrStop
	})
}

// Foresight returns the file's first perfect-foresight problem.
func (f *File) Foresight(steady SteadyFunc) (scenario *model.Scenario, err error) {
	err = f.runTo(steady, func(c script.Command) script.Command {
		switch c := c.(type) {
		case *script.Foresight:
			scenario = c.Scenario
			return c
		case *script.End:
			c.Err = &model.Error{Pos: c.Pos, Message: "the file has no perfect-foresight problem",
				Details: []string{"add: perfect_foresight_setup(periods=200); perfect_foresight_solver;"}}
			return c
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return scenario, nil
}
