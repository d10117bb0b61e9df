package watch

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"

	"creditsheet/workbook/internal/pipeline"
)

// cancelGrace is how long a worker has to give up a step before it is killed.
const cancelGrace = 2 * time.Second

// worker is a child process that performs one step at a time.
type worker struct {
	cmd       *exec.Cmd
	orders    *gob.Encoder
	finished  chan progress // the last report of each step
	exited    chan struct{} // closed once the process is gone
	lastWords lastWords     // may be read once exited is closed

	// The pool's lock guards these.
	memory   int64
	since    time.Time     // of the job that the worker serves
	stepOver chan struct{} // nil while the worker is idle
	retire   *time.Timer   // set while the worker is idle
	killed   error         // why the pool has killed the worker
}

// startWorker starts a process. onMemory is called with each report of the memory that it holds.
func startWorker(command []string, cores int, onMemory func(*worker, int64)) (*worker, error) {
	w := &worker{cmd: exec.Command(command[0], command[1:]...), finished: make(chan progress, 1), exited: make(chan struct{})}
	w.cmd.Stderr = &w.lastWords
	// The worker ends when its input does, and the system closes that if the watcher is killed.
	stdin, errIn := w.cmd.StdinPipe()
	stdout, errOut := w.cmd.StdoutPipe()
	err := errors.Join(errIn, errOut)
	if err == nil {
		err = startOnCores(w.cmd, cores)
	}
	if err != nil {
		return nil, fmt.Errorf("no process could be started for the work: %w", err)
	}
	w.orders = gob.NewEncoder(stdin)
	go w.listen(stdout, onMemory)
	return w, nil
}

func (w *worker) listen(stdout io.Reader, onMemory func(*worker, int64)) {
	reports := gob.NewDecoder(stdout)
	for {
		var r progress
		if reports.Decode(&r) != nil {
			break
		}
		if r.Done {
			w.finished <- r
		} else {
			onMemory(w, r.Memory)
		}
	}
	w.kill()
	_ = w.cmd.Wait() // ProcessState says how it ended
	close(w.exited)
}

func (w *worker) kill() { _ = w.cmd.Process.Kill() } // it may have ended already

// perform gives the last report of a step, which is not Done if the worker has died.
func (w *worker) perform(ctx context.Context, s step) progress {
	_ = w.orders.Encode(order{Version: pipeline.Version, Step: &s}) // a failure shows as the worker's exit
	cancelled := ctx.Done()
	var overdue <-chan time.Time
	for {
		select {
		case r := <-w.finished:
			return r
		case <-w.exited:
			if len(w.finished) > 0 {
				return <-w.finished
			}
			return progress{}
		case <-cancelled:
			cancelled = nil
			overdue = time.After(cancelGrace)
			_ = w.orders.Encode(order{Version: pipeline.Version})
		case <-overdue:
			w.kill()
		}
	}
}

// causeOfDeath words, for the workbook's owner, why a worker has ended that the pool did not kill.
func (w *worker) causeOfDeath() error {
	words := string(w.lastWords)
	for _, sign := range []string{"out of memory", "cannot allocate memory"} {
		if strings.Contains(words, sign) {
			return &deathError{"it needs more memory than the machine gives to creditsheet. " + memoryRemedy}
		}
	}
	how := w.cmd.ProcessState.String()
	if line, _, _ := strings.Cut(strings.TrimSpace(words), "\n"); line != "" {
		how += "; " + strings.TrimSpace(line)
	}
	return &deathError{fmt.Sprintf("the process that worked on it ended twice without an answer (%s). The machine may have run out of memory. "+
		"Tell whoever runs creditsheet. To have it tried again, delete this result", how)}
}

// lastWords keeps the start of what a worker writes to standard error, where Go says why a program fails.
type lastWords []byte

func (l *lastWords) Write(p []byte) (int, error) {
	const maxBytes = 400
	*l = append(*l, p[:min(len(p), maxBytes-len(*l))]...)
	return len(p), nil
}

// deathError says why a step has ended its worker. Trying the step again is of no use.
type deathError struct{ cause string }

func (e *deathError) Error() string { return e.cause }

func endedWorker(err error) bool {
	_, ok := errors.AsType[*deathError](err)
	return ok
}
