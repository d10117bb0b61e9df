package watch

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
	"syscall"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// order is a message to a worker.
type order struct {
	Version string // of the watcher
	Step    *step  // nil cancels the step that is being performed
}

// progress is a report from a worker.
type progress struct {
	Memory  int64 // the bytes that the worker holds
	Done    bool  // the step has ended, with Outcome and Err
	Outcome outcome
	Err     *sentError
}

// reportEvery is the time between reports of memory during a step.
const reportEvery = 10 * time.Millisecond

// Work is all that the program named by Options.Worker has to do. It serves the
// watcher that started the program, through standard input and output.
//
// It returns when that watcher ends, even in the middle of a calculation. The
// program must then exit at once, so that a killed watcher leaves no job running.
func Work() error { return newPerformer().work() }

func (p *performer) work() error {
	// Ctrl-C and service managers signal all processes. The watcher decides what becomes of a step.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM)
	becomeWorker()
	orders := gob.NewDecoder(os.Stdin)
	reports := gob.NewEncoder(os.Stdout)
	steps := make(chan func(), 1)
	defer close(steps)
	go func() {
		for perform := range steps {
			perform()
		}
	}()
	cancel := func() {}
	for {
		var o order
		err := orders.Decode(&o)
		cancel()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("a worker takes orders only from a watcher: %w", err)
		}
		if o.Step != nil {
			ctx, stop := context.WithCancel(context.Background())
			cancel = stop
			steps <- func() { p.obey(ctx, o, reports) }
		}
	}
}

// obey performs a step, and reports on its memory until it ends. A report fails only if the watcher is gone.
func (p *performer) obey(ctx context.Context, o order, reports *gob.Encoder) {
	if o.Version != pipeline.Version {
		err := fmt.Errorf("the program was replaced by version %s. Ask for the watcher to be restarted", pipeline.Version)
		_ = reports.Encode(progress{Done: true, Err: sendable(err)})
		return
	}
	o.Step.Rules.apply()
	collectAsUsual := collectSeldom(o.Step.Rules.Memory)
	defer collectAsUsual()
	ended := make(chan progress)
	go func() {
		out, err := p.perform(ctx, *o.Step)
		ended <- progress{Memory: heldMemory(), Done: true, Outcome: out, Err: sendable(err)}
	}()
	ticker := time.NewTicker(reportEvery)
	defer ticker.Stop()
	var reported int64
	for {
		select {
		case last := <-ended:
			_ = reports.Encode(last)
			return
		case <-ticker.C:
		}
		held := heldMemory()
		if held > maxIdleMemory/2 {
			collectAsUsual()
		}
		if held>>20 != reported>>20 {
			reported = held
			_ = reports.Encode(progress{Memory: held})
		}
	}
}

// apply holds this process to the rules.
func (r rules) apply() {
	// Garbage is collected sooner near the bound, so that a workbook is refused only for what it needs.
	debug.SetMemoryLimit(r.Memory / 10 * 8)
	if r.Threads > 0 && r.Threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(r.Threads)
	}
}

// collectSeldom spares a small workbook most of its garbage collections, which in so
// small a heap take much of the time. It does so only where the bound leaves room.
func collectSeldom(bound int64) (collectAsUsual func()) {
	if bound < 1<<30 {
		return func() {}
	}
	usual := debug.SetGCPercent(400)
	return sync.OnceFunc(func() { debug.SetGCPercent(usual) })
}

// heldMemory gives the bytes that this process has from the system, but for its program text.
func heldMemory() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// sentinels are the errors that a job tells apart, and that must therefore outlast the way from a worker.
var sentinels = []error{
	errArriving, errSaving, pipeline.ErrChanged, pipeline.ErrInUse, pipeline.ErrHoldsNotes,
	xlsx.ErrDamaged, xlsx.ErrTooManyStyles, analysis.ErrInternal,
}

// sentError is an error as it travels.
type sentError struct {
	Text  string
	Wraps []string // the texts of the sentinels that the error wraps
}

func sendable(err error) *sentError {
	if err == nil {
		return nil
	}
	sent := &sentError{Text: err.Error()}
	for _, sentinel := range sentinels {
		if errors.Is(err, sentinel) {
			sent.Wraps = append(sent.Wraps, sentinel.Error())
		}
	}
	return sent
}

func (e *sentError) Error() string { return e.Text }

// Is lets errors.Is find the sentinels.
func (e *sentError) Is(target error) bool { return slices.Contains(e.Wraps, target.Error()) }
