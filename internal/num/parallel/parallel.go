// Package parallel spreads numbered tasks over threads.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Each runs tasks 0 to count-1, on every core if threads is 0. It calls
// newWorker once for each thread, which may thus own a workspace. It returns
// the context's error if that cut the work short.
func Each(ctx context.Context, count, threads int, newWorker func() func(task int)) error {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(threads, count) {
		work := newWorker()
		group.Go(func() {
			for task := int(next.Add(1)) - 1; task < count && ctx.Err() == nil; task = int(next.Add(1)) - 1 {
				work(task)
			}
		})
	}
	group.Wait()
	return ctx.Err()
}
