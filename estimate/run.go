package estimate

import (
	"context"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"dsgo/internal/run/runfolder"
)

// Run estimates the model: it checks the data against the prior, seeks the
// mode, samples, and computes the marginal densities and the bands. Without
// priors it maximises the likelihood. Chains that do not converge are no
// error: see [Result.Converged].
//
// Run keeps nothing on disk. For a run that survives a crash, see [CreateFolder].
func Run(ctx context.Context, p *Posterior, s Settings) (*Result, error) {
	s, err := s.complete()
	if err != nil {
		return nil, err
	}
	found, err := (&job{p: p, settings: s}).run(ctx)
	if err != nil {
		return nil, err
	}
	return found.result(p), nil
}

// A job is one estimation under way.
type job struct {
	p        *Posterior
	settings Settings
	folder   *runfolder.Folder // nil if nothing is saved
	bare     bool              // see RunChains
	remote   *remoteChains     // nil if the chains run here

	reporting sync.Mutex
}

func (j *job) run(ctx context.Context) (*findings, error) {
	top, err := j.summit(ctx)
	if err != nil {
		return nil, err
	}
	found := newFindings(top, j.settings)
	if !j.settings.SkipSampling && !j.p.core.LacksPriors() {
		if err := j.sample(ctx, found); err != nil {
			return nil, err
		}
	}
	found.Analysis, err = j.analyse(ctx, found.result(j.p), Choices{})
	return found, err
}

func (j *job) progress(p Progress) {
	if j.settings.Progress != nil {
		j.reporting.Lock()
		defer j.reporting.Unlock()
		j.settings.Progress(p)
	}
}

// tell passes notes to the caller, and returns them for keeping.
func (j *job) tell(notes ...Note) []Note {
	if j.settings.Note != nil {
		j.reporting.Lock()
		defer j.reporting.Unlock()
		for _, note := range notes {
			j.settings.Note(note)
		}
	}
	return notes
}

// A purpose keeps apart the random numbers of the stages.
type purpose uint64

const (
	forStarts purpose = iota + 1
	forDataCheck
	forMarginalDensity
	forSmoothing
	forPriorBands
	forChecks
)

// random returns a generator that depends on its arguments and the seed alone.
func (j *job) random(use purpose, index int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], j.settings.Seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	binary.LittleEndian.PutUint64(key[16:], uint64(use))
	return rand.New(rand.NewChaCha8(key))
}

func unknown(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
