// Package watch serves a drop folder: each workbook that is in it, arrives or
// changes is given back with its results.
//
// A result is a place to work in too. One that is saved with changed input or
// answers is "revised", and is recalculated into the same file. A result for other
// input is "set aside" until the new one is written, and is then "kept" under a
// name of its own if it holds someone's work.
//
// A "job" sees one version of a workbook through to its answer. All that opens a
// workbook is a "step", which a "worker" performs: a child process, if Options name one.
//
// It keeps no state on disk. What is done is known from the Run record of each
// result, so a watcher can be stopped at any moment, and several can share a folder.
package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"creditsheet/workbook/internal/pipeline"
)

// Options says how to watch. The zero value writes book.results.xlsx beside
// each book.xlsx until the context ends.
type Options struct {
	InPlace  bool          // write the results into each workbook itself
	Once     bool          // serve what is there, and return
	Poll     time.Duration // between listings of the folder; 0 is two seconds
	Limit    time.Duration // of estimated CPU time for one workbook; 0 is ten minutes
	Settings []string      // "Name=Value", which override each Settings sheet
	With     string        // the settings workbook of the folders that have no folder-settings.xlsx
	Log      *slog.Logger  // nil is slog's default
	Threads  int           // the most cores to use; 0 is all
	Exclude  []string      // folders to leave out: patterns of path.Match for a name, or for a path below dir
	Status   string        // a file to keep up to date with the queue and the last answer, as JSON

	// Worker is the path and arguments of a program that calls [Work]. Workbooks are then
	// opened only in such child processes, so that none can end the watcher. With no
	// Worker they are opened in this process, and memory is not bounded.
	Worker []string
	// Memory bounds the bytes that all workers hold together. 0 is half of what the machine has.
	Memory int64
}

// Run watches dir and the folders below it until the context ends, and then
// returns nil. It fails at the start if dir cannot be listed, a setting is
// bad, or the With file cannot be read.
//
// With Once it returns an error unless every workbook was answered. An answer
// that lists the workbook's errors is an answer too.
func Run(ctx context.Context, dir string, o Options) error {
	w, err := newWatcher(dir, o)
	if err != nil {
		return err
	}
	defer w.close()
	_, err = w.perform(ctx, step{Kind: checkStep, Drop: drop{Settings: w.defaultSettings()}})
	if endedWorker(err) && o.With != "" {
		return fmt.Errorf("the settings in %s cannot be read: %w", o.With, err)
	}
	if err != nil && ctx.Err() == nil {
		return err
	}
	if err := w.writeStatus(stateWatching); err != nil {
		return fmt.Errorf("the status file %s cannot be written: %w", o.Status, err)
	}
	if !o.Once {
		defer w.listen()()
	}
	return w.run(ctx)
}

// watcher is owned by the goroutine in run. Jobs use only what stands above jobs.
type watcher struct {
	Options
	root      string
	wake      chan struct{} // asks for a listing sooner than the next poll
	reading   *lane
	lanes     lanes
	pool      *pool      // nil if there is no Worker
	performer *performer // of steps, if there is no Worker
	board     board

	jobs     map[string]*job // the latest of each workbook, by its first path
	running  sync.WaitGroup
	follow   func(dir string)   // asks for a folder's events
	glanced  map[string]stamp   // the folders, and some workbooks, as last listed
	joinings map[string]joining // by folder
	unlisted map[string]error   // folders whose last listing failed
}

func newWatcher(dir string, o Options) (*watcher, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if _, err := os.ReadDir(dir); err != nil {
		return nil, fmt.Errorf("the folder %s cannot be watched: %w", dir, errors.Unwrap(err))
	}
	o.Poll = cmp.Or(o.Poll, 2*time.Second)
	o.Limit = cmp.Or(o.Limit, 10*time.Minute)
	o.Log = cmp.Or(o.Log, slog.Default())
	w := &watcher{
		Options: o, root: filepath.Clean(dir), wake: make(chan struct{}, 1),
		reading: &lane{free: 4, newestFirst: true}, lanes: newLanes(), performer: newPerformer(), board: board{started: time.Now()},
		jobs: make(map[string]*job), joinings: make(map[string]joining), follow: func(string) {},
	}
	if len(o.Worker) > 0 {
		w.Memory = cmp.Or(o.Memory, defaultMemory())
		w.pool = &pool{command: o.Worker, bound: w.Memory, cores: o.Threads}
	}
	return w, nil
}

func (o Options) check() error {
	switch {
	case o.Poll < 0 || o.Limit < 0 || o.Threads < 0:
		return errors.New("the time between polls, the limit and the threads cannot be negative")
	case o.Memory != 0 && len(o.Worker) == 0:
		return errors.New("memory can be bounded only if there is a Worker")
	case o.Memory != 0 && o.Memory < minMemory:
		return fmt.Errorf("the bound on memory must be at least %s", spellBytes(minMemory))
	case kindOf(o.Status) >= 0:
		return fmt.Errorf("the status file %s has the name of a workbook. Let it end in .json", o.Status)
	}
	return cmp.Or(checkPatterns(o.Exclude), pipeline.CheckOverrides(o.Settings))
}

// close ends the workers, once no job is left.
func (w *watcher) close() {
	if w.pool != nil {
		w.pool.close()
	}
}

func (w *watcher) run(ctx context.Context) error {
	defer w.beat(stateStopped)
	defer w.running.Wait()
	w.Log.Info("watching", "folder", w.root, "in_place", w.InPlace, "version", pipeline.Version)
	for first := true; ctx.Err() == nil; first = false {
		began := time.Now()
		busy := w.reconcile(ctx, w.survey(ctx), first || !w.Once)
		if w.Once && !busy && ctx.Err() == nil {
			return w.unanswered()
		}
		w.rest(ctx, time.Since(began))
	}
	if w.Once {
		return ctx.Err()
	}
	w.Log.Info("stopped", "folder", w.root)
	return nil
}

// rest waits until the folder should be listed again. Between polls it glances
// at a few stamps, which is cheap and tells of most changes where no events come.
func (w *watcher) rest(ctx context.Context, listing time.Duration) {
	poll := time.After(w.Poll)
	// A storm of events must not keep the watcher listing all the time.
	sleep(ctx, min(max(50*time.Millisecond, 4*listing), w.Poll))
	glances := time.NewTicker(max(w.Poll/4, 1))
	defer glances.Stop()
	for {
		select {
		case <-ctx.Done():
		case <-poll:
		case <-w.wake:
		case <-w.heartbeat():
			continue
		case <-glances.C:
			if !w.glance() {
				continue
			}
		}
		return
	}
}

// hint asks for a listing soon. It never blocks.
func (w *watcher) hint() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// reconcile starts a job for each workbook that is new or has changed, ends
// those of workbooks that are gone, and reports whether any is at work.
func (w *watcher) reconcile(ctx context.Context, found map[string]drop, takeNew bool) (busy bool) {
	for path, j := range w.jobs {
		if _, ok := found[path]; !ok && !w.isUnlisted(path) {
			j.cancel()
			delete(w.jobs, path)
			w.running.Go(func() { <-j.done; j.forget() })
		}
	}
	for path, d := range found {
		last := w.jobs[path]
		ended := last != nil && last.ended()
		switch {
		case last == nil && !takeNew:
		case last == nil || !last.sameInput(d) || ended && (last.again || last.Result != d.Result || last.named.changed()):
			w.jobs[path] = w.start(ctx, d, last)
			busy = true
		case !ended:
			busy = true
		}
	}
	return busy
}

// unanswered gives what kept workbooks from getting a result.
func (w *watcher) unanswered() error {
	var errs []error
	for _, dir := range slices.Sorted(maps.Keys(w.unlisted)) {
		errs = append(errs, w.unlisted[dir])
	}
	for _, path := range slices.Sorted(maps.Keys(w.jobs)) {
		j := w.jobs[path]
		<-j.done
		if j.err != nil {
			errs = append(errs, fmt.Errorf("%s has no results: %w", path, j.err))
		}
	}
	return errors.Join(errs...)
}

// sleep reports whether the time passed before the context ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return ctx.Err() == nil
	}
}
