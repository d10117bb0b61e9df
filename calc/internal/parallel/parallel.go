// Package parallel spreads numbered blocks of work over threads, in a way that
// leaves no trace of their number in the results.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads gives the number of workers for a requested number, where 0 is all cores.
func Threads(requested int) int {
	if requested <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return min(requested, 4*runtime.GOMAXPROCS(0)+8) // more would only take memory
}

// Options says how to run blocks. The zero value uses all cores.
type Options struct {
	Threads  int
	Progress func(done, total int) // in blocks; never called from two threads at once
}

// Each calls do for the blocks 0 to n-1, in no fixed order. worker is below
// Threads(o.Threads), and picks scratch space that no other call is using. Each
// stops between blocks when ctx ends, and raises a worker's panic again in the
// caller's goroutine, where it can be recovered.
func Each(ctx context.Context, n int, o Options, do func(worker, block int)) error {
	return Fold(ctx, n, o, func(worker, block int) struct{} { do(worker, block); return struct{}{} }, func(struct{}) {})
}

// Fold is Each for blocks with a result. add gets the results one at a time in
// the order of the blocks, so that a sum has the same digits on any number of
// threads. A result may wait its turn, so it must not point into scratch space.
func Fold[T any](ctx context.Context, n int, o Options, do func(worker, block int) T, add func(T)) error {
	var (
		next    atomic.Int64
		wg      sync.WaitGroup
		mu      sync.Mutex
		waiting = make(map[int]T)
		added   int
		repanic atomic.Pointer[func()]
	)
	deliver := func(block int, result T) {
		mu.Lock()
		defer mu.Unlock()
		waiting[block] = result
		for r, ok := waiting[added]; ok; r, ok = waiting[added] {
			delete(waiting, added)
			add(r)
			added++
			if o.Progress != nil {
				o.Progress(added, n)
			}
		}
	}
	for worker := range min(Threads(o.Threads), n) {
		wg.Go(func() {
			defer func() {
				if p := recover(); p != nil {
					repanic.Store(new(func() { panic(p) }))
				}
			}()
			for ctx.Err() == nil && repanic.Load() == nil {
				block := int(next.Add(1)) - 1
				if block >= n {
					return
				}
				deliver(block, do(worker, block))
			}
		})
	}
	wg.Wait()
	if again := repanic.Load(); again != nil {
		(*again)()
	}
	return ctx.Err()
}
