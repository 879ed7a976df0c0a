package estimate

import (
	"cmp"
	"errors"
	"slices"

	"dsgo/internal/modlang/interp"
	"dsgo/internal/modlang/results"
	"dsgo/internal/modlang/source"
	"dsgo/model/modfile"
	"dsgo/solve"
)

// Join is Load for a set-up met while running a file, after estimations that put the earlier values in force.
// Only faults of the data give a nil posterior. It serves dsgo's own commands; some of its types are internal and may change.
func (in Input) Join(files *source.Files, file *modfile.File, setup *modfile.Estimation, earlier [][]float64) (*Posterior, error) {
	in.earlier = slices.Clone(earlier)
	return newPosterior(in, files, file, setup)
}

// setup runs a file up to the estimation that is meant.
func (in Input) setup(file *modfile.File) (setup *modfile.Estimation, err error) {
	if len(in.earlier) == 0 {
		return file.Estimation(solve.SteadyState)
	}
	earlier, replay := in.earlier, &results.Replay{}
	err = file.Script().Run(func(command interp.Command) error {
		switch c := command.(type) {
		case *interp.Steady:
			return c.Solve(solve.SteadyState)
		case *interp.Estimate:
			if c.Err != nil || len(earlier) == 0 {
				setup = c.Setup
				return cmp.Or(c.Err, interp.ErrStop)
			} else if len(earlier[0]) != len(c.Setup.Parameters) {
				return errOtherEstimations
			}
			results.Estimated(&c.Step, c.Setup, earlier[0])
			earlier = earlier[1:]
		case *interp.End:
			return errOtherEstimations
		}
		return replay.Visit(command)
	})
	return setup, err
}

var errOtherEstimations = errors.New("the run's manifest is damaged: its earlier estimates do not fit the model file's estimation commands")
