package watch

import (
	"cmp"
	"context"
	"errors"
	"os"
	"sync/atomic"
	"time"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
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

	since   time.Time              // when this version was first seen
	inPlace bool                   // the results go into the workbook itself
	state   atomic.Pointer[string] // what the job is doing or waiting for, for the status file

	// Others may read these once it is done.
	again    bool      // the workbook changed under it
	err      error     // why it gave up
	unsteady time.Time // since when the workbook has not stood still; zero once it has
	altered  bool      // the input has changed since the watcher first saw it
	served   string    // the input for which results with this watcher's settings were last seen
	named    namedFiles
	reason   string // for the wait, as last logged
}

// start replaces the last job of a workbook, if it has one.
func (w *watcher) start(ctx context.Context, d drop, last *job) *job {
	j := &job{drop: d, w: w, done: make(chan struct{}), since: time.Now(), unsteady: time.Now()}
	j.setState(stateQueued)
	ctx, j.cancel = context.WithCancel(ctx)
	w.running.Go(func() {
		if last != nil {
			last.cancel()
			<-last.done
			j.unsteady = cmp.Or(last.unsteady, j.unsteady)
			j.served = last.served
			j.reason = last.reason
			j.altered = !last.sameInput(d)
		}
		j.serve(ctx)
		j.cancel()
		close(j.done)
		if j.again || w.Once {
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
		if endedWorker(err) {
			err = j.refuse(ctx, err)
		}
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
		j.explain(err)
		if crowded, ok := errors.AsType[*crowdedError](err); ok {
			crowded.awaitRoom(ctx)
			continue
		}
		// A job that ends a worker even when it only refuses is left until its files change.
		if j.w.Once || endedWorker(err) {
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
	if pipeline.IsCSV(j.Paths[0]) {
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
		return j.Paths[0]
	}
	return j.Output
}

// isDone reports whether the earlier results can stay as they are.
func (j *job) isDone(earlier pipeline.Earlier) bool {
	if earlier.Standing == pipeline.OtherRun && earlier.Input == j.served && !(earlier.OtherWith && j.Settings.InFolder) {
		// Two watchers that differ would otherwise undo each other's work for ever. They do not differ over folder-settings.
		j.w.Log.Warn("the result was replaced by one from another version or with other settings; leaving it", "file", j.Paths[0])
		return true
	}
	if earlier.Standing != pipeline.Current {
		return false
	}
	j.served = earlier.Input
	if j.altered && !j.inPlace {
		xlsx.Share(j.Output, j.Paths[0])
	}
	return true
}

// doubtResult is for an input that cannot be read now, so that its result cannot be checked.
func (j *job) doubtResult(ctx context.Context) {
	if pipeline.IsFile(j.Output) {
		_, _ = j.read(ctx, doubtStep) // failing that, the note speaks for the result
	}
}

// tidy removes what stood in for the results that are now there.
func (j *job) tidy(ctx context.Context) {
	if !j.alone() && pipeline.IsFile(asideOf(j.Output)) {
		_, _ = j.read(ctx, tidyStep) // the next job tries again
	}
	_ = os.Remove(j.note())
	j.reason = ""
}
