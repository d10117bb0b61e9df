package watch

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
)

const (
	// idleStay is how long a worker waits for its next step. A burst is then served without a start for each workbook.
	idleStay = 10 * time.Second
	// maxIdleMemory is the most that a worker may hold and still be used again.
	maxIdleMemory = 64 << 20
)

// pool has steps performed by workers, and holds all of them together to a bound on memory.
// The lanes bound how many workers there are.
type pool struct {
	command []string
	bound   int64
	cores   int // 0 is all

	mu      sync.Mutex
	workers []*worker // that are idle or at work, and have not been killed
	exits   sync.WaitGroup
}

// perform tries a step twice if its worker dies unasked, as the cause may lie outside the workbook.
func (p *pool) perform(ctx context.Context, s step) (outcome, error) {
	for tries := 1; ; tries++ {
		if ctx.Err() != nil {
			return outcome{}, ctx.Err()
		}
		w, err := p.take(s.Since, tries > 1)
		if err != nil {
			return outcome{}, err
		}
		began := time.Now()
		r := w.perform(ctx, s)
		// A step that was cut short or ran out of time may have left work running.
		reusable := r.Done && r.Memory <= maxIdleMemory && ctx.Err() == nil && time.Since(began) < s.Rules.Limit
		killed := p.release(w, r.Memory, reusable)
		switch {
		case r.Done && r.Err == nil:
			return r.Outcome, nil
		case ctx.Err() != nil:
			return r.Outcome, ctx.Err()
		case r.Done:
			return r.Outcome, r.Err
		case killed != nil:
			return outcome{}, killed
		case tries == 2:
			return outcome{}, w.causeOfDeath()
		}
	}
}

// take gives a worker for a step of the job that began at since.
func (p *pool) take(since time.Time, fresh bool) (*worker, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.workers, (*worker).isIdle)
	if i < 0 || fresh {
		started, err := startWorker(p.command, p.cores, p.account)
		if err != nil {
			return nil, err
		}
		p.exits.Go(func() { <-started.exited })
		i = len(p.workers)
		p.workers = append(p.workers, started)
	}
	w := p.workers[i]
	if w.retire != nil {
		w.retire.Stop()
	}
	w.since = since
	w.stepOver = make(chan struct{})
	return w, nil
}

func (w *worker) isIdle() bool { return w.stepOver == nil }

// release takes a worker back after a step. It returns why the pool has killed the worker, if it has.
func (p *pool) release(w *worker, memory int64, reusable bool) (killed error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	close(w.stepOver)
	w.stepOver = nil
	w.memory = memory
	if !reusable {
		p.remove(w)
		return w.killed
	}
	w.retire = time.AfterFunc(idleStay, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if w.isIdle() {
			p.remove(w)
		}
	})
	return w.killed
}

// remove kills a worker. The lock must be held.
func (p *pool) remove(w *worker) {
	w.kill()
	p.workers = slices.DeleteFunc(p.workers, func(other *worker) bool { return other == w })
}

// account notes the memory that a worker holds, and kills workers until all fit within the bound.
func (p *pool) account(w *worker, memory int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	w.memory = memory
	for totalMemory(p.workers) > p.bound {
		victim, why := chooseVictim(p.workers, p.bound)
		victim.killed = why
		p.remove(victim)
	}
}

func totalMemory(workers []*worker) int64 {
	var total int64
	for _, w := range workers {
		total += w.memory
	}
	return total
}

// chooseVictim says which of the workers must go when together they pass the bound: one
// that passes it alone, else an idle one, else the younger of the two largest. The job of
// that last one starts again when the older has ended its step, so each job gets its turn.
func chooseVictim(workers []*worker, bound int64) (victim *worker, why error) {
	bySize := slices.SortedFunc(slices.Values(workers), func(a, b *worker) int { return cmp.Compare(b.memory, a.memory) })
	if bySize[0].memory > bound {
		return bySize[0], tooLarge(bound)
	}
	if i := slices.IndexFunc(bySize, (*worker).isIdle); i >= 0 {
		return bySize[i], nil
	}
	older := bySize[0]
	younger := bySize[1]
	if younger.since.Before(older.since) {
		older, younger = younger, older
	}
	return younger, &crowdedError{room: older.stepOver}
}

// held gives the bytes that all workers hold.
func (p *pool) held() int64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return totalMemory(p.workers)
}

// close returns when all workers are gone. None may be at work.
func (p *pool) close() {
	p.mu.Lock()
	for len(p.workers) > 0 {
		p.remove(p.workers[0])
	}
	p.mu.Unlock()
	p.exits.Wait()
}

// crowdedError means that a step was stopped to leave the memory to an older one.
type crowdedError struct{ room <-chan struct{} }

func (*crowdedError) Error() string {
	return "it is waiting for memory that other workbooks are using"
}

func (e *crowdedError) awaitRoom(ctx context.Context) {
	select {
	case <-e.room:
	case <-ctx.Done():
	}
}
