package watch

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"
)

// lane lets a bounded number of jobs work at a time.
type lane struct {
	stay        time.Duration // how long a job may work in it; 0 is no bound
	newestFirst bool          // so that a burst does not hold up the workbook dropped after it

	mu      sync.Mutex
	free    int
	waiting []chan struct{}
}

func (l *lane) tryEnter() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.free == 0 {
		return false
	}
	l.free--
	return true
}

func (l *lane) enter(ctx context.Context) error {
	turn := make(chan struct{})
	l.mu.Lock()
	l.waiting = append(l.waiting, turn)
	l.admit()
	l.mu.Unlock()
	select {
	case <-turn:
		return nil
	case <-ctx.Done():
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if i := slices.Index(l.waiting, turn); i >= 0 {
		l.waiting = slices.Delete(l.waiting, i, i+1)
	} else { // its turn came at the same moment
		l.free++
		l.admit()
	}
	return ctx.Err()
}

func (l *lane) leave() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.free++
	l.admit()
}

// admit gives a free place to one who waits. The lock must be held.
func (l *lane) admit() {
	if l.free == 0 || len(l.waiting) == 0 {
		return
	}
	next := 0
	if l.newestFirst {
		next = len(l.waiting) - 1
	}
	close(l.waiting[next])
	l.free = l.free - 1
	l.waiting = slices.Delete(l.waiting, next, next+1)
}

// lanes keeps long jobs out of the way of short ones without knowing which is
// which. All start in the first lane. One that outstays a lane moves on to the
// next, or, if that is full, is stopped and starts again when its turn comes there.
type lanes []*lane

// quickStay is the time after which a job counts as long.
const quickStay = 2 * time.Second

func newLanes() lanes {
	return lanes{
		{stay: quickStay, free: min(max(runtime.GOMAXPROCS(0), 4), 8), newestFirst: true},
		{stay: 30 * time.Second, free: 2},
		{free: 2},
	}
}

// run does the work in its turn. It calls long when the work leaves the first lane.
func (ls lanes) run(ctx context.Context, work func(context.Context) error, long func()) error {
	long = sync.OnceFunc(long)
	for {
		if err := ls[0].enter(ctx); err != nil {
			return err
		}
		var err error
		ls, err = ls.supervise(ctx, work, long)
		if ls == nil {
			return err
		}
	}
}

// supervise does the work, which has a place in the first lane. If it has to
// stop it for want of a place, it returns the lanes that are left.
func (ls lanes) supervise(ctx context.Context, work func(context.Context) error, long func()) (rest lanes, err error) {
	defer func() { ls[0].leave() }()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- work(ctx) }()
	for ls[0].stay > 0 {
		select {
		case err := <-ended:
			return nil, err
		case <-time.After(ls[0].stay):
		}
		long()
		if !ls[1].tryEnter() {
			stop()
			if <-ended == nil {
				return nil, nil
			}
			return ls[1:], nil
		}
		ls[0].leave()
		ls = ls[1:]
	}
	return nil, <-ended
}
