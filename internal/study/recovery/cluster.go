package recovery

import (
	"context"
	"slices"
	"strconv"

	"dsgo/internal/run/runfolder"
	"dsgo/internal/run/slurm"
)

// submit has Slurm do the estimations that the folder lacks. Task i of n does every n-th, from number i on.
func (s *Study) submit(ctx context.Context, o Options) error {
	tasks, done := min(o.Tasks, s.size()), 0
	return o.Cluster.Complete(ctx, slurm.Work{
		Folder: s.Path(),
		Args:   []string{"--tasks=" + strconv.Itoa(tasks)},
		Survey: func() (slurm.Survey, error) {
			left, err := s.missing()
			done = s.size() - len(left)
			for i := range left {
				left[i] %= tasks
			}
			slices.Sort(left)
			return slurm.Survey{Unfinished: slices.Compact(left), Mark: int64(done)}, err
		},
		Progress: func(queue string) { o.Progress(done, s.size(), "; "+queue) },
	})
}

func (s *Study) missing() (left []int, err error) {
	stored, err := s.pieces.List()
	for k := range s.size() {
		if !stored[s.pieceName(k)] {
			left = append(left, k)
		}
	}
	return left, err
}

// RunTask does the missing estimations of one Slurm task. It does not take the folder's lock, which the submitter holds.
func RunTask(ctx context.Context, path string, task, tasks, threads int) error {
	s, err := open(runfolder.Open(path))
	if err != nil {
		return err
	}
	defer s.Close()
	left, err := s.missing()
	if err != nil {
		return err
	}
	return s.work(ctx, slices.DeleteFunc(left, func(k int) bool { return k%tasks != task }), threads, func() {})
}
