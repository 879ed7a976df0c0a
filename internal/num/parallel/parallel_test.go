package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestEachTaskRunsOnceOnAtMostSoManyWorkers(t *testing.T) {
	for _, c := range []struct{ count, threads, workers int }{{1000, 4, 4}, {3, 8, 3}, {0, 2, 0}, {1, 0, 1}} {
		runs, workers := make([]int, c.count), 0
		err := Each(t.Context(), c.count, c.threads, func() func(int) {
			workers++
			return func(task int) { runs[task]++ }
		})
		if err != nil || workers != c.workers || !slices.Equal(runs, slices.Repeat([]int{1}, c.count)) {
			t.Errorf("%+v: error %v, %d workers, runs %v", c, err, workers, runs)
		}
	}
}

func TestCancellingStopsBeforeTheNextTask(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := -1
	err := Each(ctx, 100, 1, func() func(int) {
		return func(task int) {
			if last = task; task == 5 {
				cancel()
			}
		}
	})
	if !errors.Is(err, context.Canceled) || last != 5 {
		t.Errorf("error %v after task %d, want a cancellation after task 5", err, last)
	}
}
