package stages

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/run/runfolder"
	"dsgo/internal/run/slurm"
	"dsgo/mcmc"
)

// RemoteChains run as the tasks of a job array. A task leaves its chain's state at every step at
// which a local run checks for convergence, so that the run can end where that one would.
type RemoteChains struct {
	cluster  *slurm.Cluster
	progress func(steps int, queue string)
	folder   string
	pieces   *runfolder.Pieces
	used     []string // the pieces that the run has taken in
}

// NewRemoteChains hands the chains of the run in a folder to a cluster, and tells progress of the queue.
func NewRemoteChains(cluster *slurm.Cluster, progress func(steps int, queue string), folder string,
	pieces *runfolder.Pieces) *RemoteChains {
	return &RemoteChains{cluster: cluster, progress: progress, folder: folder, pieces: pieces}
}

func startPiece(chain int) string      { return fmt.Sprintf("chain-%d-start", chain) }
func latestPiece(chain int) string     { return fmt.Sprintf("chain-%d-latest", chain) }
func stopPiece(chain, step int) string { return fmt.Sprintf("chain-%d-%d", chain, step) }

// end takes the sampler's error, and removes the pieces unless they may still serve.
func (r *RemoteChains) end(err error) error {
	if errors.Is(err, mcmc.ErrCheckpoint) {
		// A warm-up that was done again on another kind of processor makes the pieces useless.
		return errors.Join(fmt.Errorf("%w: %w", slurm.ErrStopped, err), r.pieces.Remove(""))
	} else if err != nil {
		return err
	}
	return r.pieces.Remove("")
}

// advance is the mcmc.Delegate.
func (r *RemoteChains) advance(ctx context.Context, chains [][]byte, stops []int) ([][]byte, error) {
	const mostPasses = 3 // only damage takes more than one
	for pass := 0; ; pass++ {
		reached, err := r.gather(len(chains), stops[0])
		if reached != nil || err != nil {
			return reached, err
		} else if pass == mostPasses {
			return nil, fmt.Errorf("%w: the chains keep coming back damaged", slurm.ErrStopped)
		}
		if err := r.submit(ctx, chains, stops); err != nil {
			return nil, err
		}
	}
}

// gather returns the chains at a step, or nil unless all have reached it.
func (r *RemoteChains) gather(chains, step int) (reached [][]byte, err error) {
	for i := range chains {
		state, err := r.pieces.Get(stopPiece(i, step))
		if err == nil {
			reached = append(reached, state)
		} else if !errors.Is(err, fs.ErrNotExist) {
			r.cluster.Note(err.Error() + ": those steps are made again.")
			if err := r.pieces.Remove(stopPiece(i, step)); err != nil {
				return nil, err
			}
		}
	}
	if len(reached) < chains {
		return nil, nil
	}
	for i := range chains {
		r.used = append(r.used, stopPiece(i, step))
	}
	return reached, nil
}

func (r *RemoteChains) submit(ctx context.Context, chains [][]byte, stops []int) error {
	for _, name := range r.used {
		if err := r.pieces.Remove(name); err != nil {
			return err
		}
	}
	r.used = nil
	for i, state := range chains {
		if err := r.pieces.Put(startPiece(i), state); err != nil {
			return err
		}
	}
	listed := make([]string, len(stops))
	for i, stop := range stops {
		listed[i] = strconv.Itoa(stop)
	}
	return r.cluster.Complete(ctx, slurm.Work{
		Folder:   r.folder,
		Args:     []string{"--stops=" + strings.Join(listed, ",")},
		Survey:   func() (slurm.Survey, error) { return r.survey(len(chains), stops) },
		Progress: func(queue string) { r.progress(stops[len(stops)-1], queue) },
	})
}

func (r *RemoteChains) survey(chains int, stops []int) (s slurm.Survey, err error) {
	stored, err := r.pieces.List()
	s.Mark = int64(len(stored))
	for i := range chains {
		if slices.ContainsFunc(stops, func(step int) bool { return !stored[stopPiece(i, step)] }) {
			s.Unfinished = append(s.Unfinished, i)
		}
		s.Mark += r.pieces.Written(latestPiece(i)).UnixMilli()
	}
	return s, err
}

// RunTask is what a task does: it takes one chain through the stops.
func RunTask(ctx context.Context, p *likelihood.Posterior, pieces *runfolder.Pieces, chain int, stops []int) error {
	density := newDensity(p, samplingSpace(p), true)
	state, err := pieces.Get(startPiece(chain))
	if err != nil {
		return err
	}
	// What an earlier try saved only spares steps, so it may as well be missing or damaged.
	latest, _ := pieces.Get(latestPiece(chain))
	save := func(state []byte) error { return pieces.Put(latestPiece(chain), state) }
	for _, stop := range stops {
		earlier, missing := pieces.Get(stopPiece(chain, stop))
		if state, err = mcmc.Advance(ctx, density, state, stop, save, earlier, latest); err != nil {
			return err
		}
		if missing != nil {
			if err := pieces.Put(stopPiece(chain, stop), state); err != nil {
				return err
			}
		}
	}
	return nil
}
