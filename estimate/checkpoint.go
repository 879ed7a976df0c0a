package estimate

import (
	"bytes"
	"encoding/gob"
	"errors"
	"slices"
)

// The checkpoints of a run, in the order of its stages.
const (
	searchCheckpoint = "search" // the journal of a mode search under way
	modeCheckpoint   = "mode"   // a summit
	chainsCheckpoint = "chains" // the sampler's state
	resultCheckpoint = "result" // the findings
)

func (j *job) save(name string, content []byte) error {
	if j.folder == nil {
		return nil
	}
	return j.folder.Save(name, content)
}

func (j *job) discard(name string) error {
	if j.folder == nil {
		return nil
	}
	return j.folder.Discard(name)
}

// restore hands accept the last good checkpoint of a stage. Damage costs only
// time, since the work is done again with the same outcome, so it is told but not kept.
func (j *job) restore(name string, accept func([]byte) error) bool {
	if j.folder == nil {
		return false
	}
	found, damage := j.folder.Load(name, accept)
	remedy := "that stage is done again"
	if found {
		remedy = "the checkpoint before it is used"
	}
	for _, problem := range damage {
		j.tell(Note{Warning: true, Message: problem.Error() + ": " + remedy + "."})
	}
	return found
}

// encode uses gob, which unlike JSON keeps NaN, and which lets later versions add fields.
func encode[T summit | findings](value *T) []byte {
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(value); err != nil {
		panic(err) // both types are plain data, and a buffer takes any write
	}
	return content.Bytes()
}

var errOtherModel = errors.New("it belongs to another model")

func decodeSummit(content []byte, p *Posterior) (*summit, error) {
	var top summit
	if err := gob.NewDecoder(bytes.NewReader(content)).Decode(&top); err != nil {
		return nil, err
	}
	if !top.fits(len(p.Parameters)) {
		return nil, errOtherModel
	}
	return &top, nil
}

func decodeFindings(content []byte, p *Posterior) (*findings, error) {
	var found findings
	if err := gob.NewDecoder(bytes.NewReader(content)).Decode(&found); err != nil {
		return nil, err
	}
	if !found.fits(len(p.Parameters), p.Data.Len()) {
		return nil, errOtherModel
	}
	return &found, nil
}

func (s *summit) fits(parameters int) bool {
	return s != nil && len(s.Modes) > 0 && len(s.StandardErrors) == parameters &&
		all(s.Modes, func(m Mode) bool { return len(m.At) == parameters }) &&
		all(s.Humps, func(h hump) bool { return len(h.At) == parameters && len(h.Covariance) == parameters*parameters })
}

func (f *findings) fits(parameters, periods int) bool {
	return f.Summit.fits(parameters) && (f.Chains == nil || len(f.Diagnostics) == parameters) &&
		all(f.Chains, func(c Chain) bool {
			return len(c.LogPosterior) == len(c.Draws) && all(c.Draws, func(draw []float64) bool { return len(draw) == parameters })
		}) &&
		(f.Analysis == nil || all(f.Analysis.SmoothedVariables, func(v SmoothedVariable) bool { return v.spans(periods) })) &&
		all(f.Responses, func(r Response) bool { return r.spans(len(r.Median)) }) &&
		all(f.SmoothedShocks, func(s SmoothedShock) bool { return s.spans(periods) })
}

func (b Band) spans(periods int) bool {
	return len(b.Median) == periods && len(b.Low) == periods && len(b.High) == periods
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}
