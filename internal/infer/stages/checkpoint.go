package stages

import (
	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/run/runfolder"
)

// The checkpoints of a run, in the order of its stages.
const (
	earlierCheckpoint     = "earlier"     // what an update starts from
	journalCheckpoint     = "search"      // the first release's mode search under way, which is now begun afresh
	explorationCheckpoint = "exploration" // a mode search under way
	modeCheckpoint        = "mode"        // a finished mode search
	chainsCheckpoint      = "chains"      // the Metropolis sampler's state
	particlesCheckpoint   = "particles"   // that of sequential Monte Carlo
	resultCheckpoint      = "result"      // the findings
)

func (j *Job) save(name string, content []byte) error {
	if j.Folder == nil {
		return nil
	}
	return j.Folder.Save(name, content)
}

func (j *Job) discard(names ...string) (err error) {
	for _, name := range names {
		if j.Folder != nil && err == nil {
			err = j.Folder.Discard(name)
		}
	}
	return err
}

// restore hands accept the last good checkpoint of a stage. Damage costs only
// time, since the work is done again with the same outcome, so it is told but not kept.
func (j *Job) restore(name string, accept func([]byte) error) bool {
	if j.Folder == nil {
		return false
	}
	found, damage := j.Folder.Load(name, accept)
	remedy := "that stage is done again"
	if found {
		remedy = "the checkpoint before it is used"
	}
	for _, problem := range damage {
		j.Tell(infer.Note{Warning: true, Message: problem.Error() + ": " + remedy + "."})
	}
	return found
}

// Finished returns the findings that the folder holds for chains of the length that is asked for, or nil.
func (j *Job) Finished() (found *Findings) {
	if !j.restore(resultCheckpoint, func(content []byte) (err error) {
		found, err = decodeFindings(content, j.p)
		return err
	}) || found.Draws != j.settings.Draws || found.MaxDraws != j.settings.MaxDraws {
		return nil
	}
	j.Tell(found.ModeSearch.Notes...)
	j.Tell(found.Notes...)
	return found
}

// ReadFindings returns those of a finished run, or nil if it has not finished.
// An older checkpoint would disagree with the folder's tables, so here damage is an error.
func ReadFindings(folder *runfolder.Folder, p *likelihood.Posterior) (found *Findings, err error) {
	_, damage := folder.Load(resultCheckpoint, func(content []byte) (err error) {
		found, err = decodeFindings(content, p)
		return err
	})
	if damage != nil {
		return nil, damage[0]
	}
	return found, nil
}
