package recovery

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"sync"

	"dsgo/internal/num/parallel"
	"dsgo/internal/run/runfolder"
	"dsgo/internal/run/slurm"
)

// Options change no result. The functions are called from one goroutine at a time.
type Options struct {
	Threads  int            // 0 means every core
	Cluster  *slurm.Cluster // does the estimations, unless it is nil
	Tasks    int            // the most in its job array
	Progress func(done, all int, detail string)
	Warn     func(message string)
}

// maxPasses limits how often a study redoes its missing estimations. Only damaged files need a second pass.
const maxPasses = 3

// Run does the estimations that the folder lacks, and writes the summary.
func (s *Study) Run(ctx context.Context, o Options) (*Result, error) {
	outcomes := make([]*Outcome, s.size())
	for pass := 0; ; pass++ {
		left, err := s.loadOutcomes(outcomes, o.Warn)
		if err != nil {
			return nil, err
		} else if len(left) == 0 {
			break
		} else if pass == maxPasses {
			return nil, fmt.Errorf("estimations stored in %s keep coming back damaged\n  check the disk, and that no other study writes there",
				s.Path())
		}
		done := s.size() - len(left)
		o.Progress(done, s.size(), "")
		if o.Cluster != nil {
			err = s.submit(ctx, o)
		} else {
			err = s.work(ctx, left, o.Threads, func() {
				done++
				o.Progress(done, s.size(), "")
			})
		}
		if err != nil {
			return nil, err
		}
	}
	result := s.summarise(outcomes)
	return result, s.files.Write(runfolder.SummaryName, result.WriteSummary)
}

// loadOutcomes reads the outcomes that it does not have yet, and returns the numbers of those that are still to do.
func (s *Study) loadOutcomes(outcomes []*Outcome, warn func(string)) (left []int, err error) {
	for k := range outcomes {
		if outcomes[k] != nil {
			continue
		}
		if outcomes[k], err = s.outcome(k); err == nil {
			continue
		}
		left = append(left, k)
		if !errors.Is(err, fs.ErrNotExist) {
			warn(err.Error() + ": that estimation is done again.")
			if err := s.pieces.Remove(s.pieceName(k)); err != nil {
				return nil, err
			}
		}
	}
	return left, nil
}

// work runs estimations side by side. Threads that would idle go to their chains.
func (s *Study) work(ctx context.Context, estimations []int, threads int, finished func()) error {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	each := (threads + len(estimations) - 1) / max(len(estimations), 1)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var progressLock sync.Mutex
	_ = parallel.Each(ctx, len(estimations), threads, func() func(int) {
		return func(i int) {
			if err := s.replicate(ctx, estimations[i], each); err != nil {
				stop(err)
				return
			}
			progressLock.Lock()
			defer progressLock.Unlock()
			finished()
		}
	})
	return context.Cause(ctx)
}
