package watch

import (
	"cmp"
	"context"
	"errors"
	"time"

	"creditsheet/workbook/internal/pipeline"
)

const (
	// How long a file must stay the same before it is read. A workbook that is cut
	// short does not read, but a CSV file does.
	settleWorkbook, settleCSV = 200 * time.Millisecond, time.Second
	// patience is how long a copy may stall before it is answered as incomplete.
	patience = 10 * time.Second
	// longestRetry bounds the wait between tries at a result that cannot be written.
	longestRetry = 4 * time.Second
	// longestCopy is how long Once waits for a file to stand still.
	longestCopy = time.Minute
)

var (
	errArriving = errors.New("it is still being copied")
	errAtWork   = errors.New("it is being calculated")
)

// job sees one version of a workbook through to its answer. It is cancelled when
// the workbook changes.
type job struct {
	drop
	w      *watcher
	cancel context.CancelFunc
	done   chan struct{}

	inPlace bool // the results go into the workbook itself

	// Others may read these once it is done.
	again    bool      // the workbook changed under it
	err      error     // why it gave up, which only Once lets it do
	unsteady time.Time // since when the workbook has not stood still; zero once it has
	altered  bool      // the input has changed since the watcher first saw it
	served   string    // the input for which results with this watcher's settings were last seen
	reason   string    // for the wait, as last logged
}

// start replaces the last job of a workbook, if it has one.
func (w *watcher) start(ctx context.Context, d drop, last *job) *job {
	j := &job{drop: d, w: w, done: make(chan struct{}), unsteady: time.Now()}
	ctx, j.cancel = context.WithCancel(ctx)
	w.running.Go(func() {
		if last != nil {
			last.cancel()
			<-last.done
			j.unsteady, j.served, j.reason = cmp.Or(last.unsteady, j.unsteady), last.served, last.reason
			j.altered = !last.sameInput(d)
		}
		j.serve(ctx)
		j.cancel()
		if close(j.done); j.again || w.Once {
			w.hint()
		}
	})
	return j
}

func (j *job) ended() bool {
	select {
	case <-j.done:
		return true
	default:
		return false
	}
}

func (j *job) serve(ctx context.Context) {
	if !j.settle(ctx) {
		return
	}
	for retry := time.Second; ; {
		began := time.Now()
		err := j.attempt(ctx)
		switch {
		case err == nil:
			j.tidy(ctx)
			return
		case errors.Is(err, pipeline.ErrChanged):
			j.again = true
			return
		case ctx.Err() != nil:
			return
		}
		if j.explain(err); j.w.Once {
			j.err = err
			return
		}
		if errors.Is(err, pipeline.ErrInUse) {
			j.awaitClosed(ctx)
		} else { // a long calculation is not repeated without pause
			sleep(ctx, max(retry, 5*time.Since(began)))
			retry = min(2*retry, longestRetry)
		}
	}
}

// settle waits for a moment, and reports whether the files have stayed the same.
func (j *job) settle(ctx context.Context) bool {
	if time.Since(j.unsteady) > quickStay {
		j.doubtResult(ctx)
		j.explain(errArriving)
	}
	if j.w.Once && time.Since(j.unsteady) > longestCopy {
		j.err = errArriving
		return false
	}
	wait := settleWorkbook
	if pipeline.IsCSV(j.paths[0]) {
		wait = settleCSV
	}
	j.again = !sleep(ctx, wait) || !j.steady()
	if !j.again {
		j.unsteady = time.Time{}
	}
	return !j.again
}

// awaitClosed spares the folder a reading of the files at each try.
func (j *job) awaitClosed(ctx context.Context) {
	for sleep(ctx, min(j.w.Poll, 500*time.Millisecond)) {
		if pipeline.InUse(j.target()) == nil {
			return
		}
	}
}

// target is the file that the results go into.
func (j *job) target() string {
	if j.inPlace {
		return j.paths[0]
	}
	return j.output
}
