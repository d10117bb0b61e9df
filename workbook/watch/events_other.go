//go:build !windows

package watch

import (
	"path/filepath"

	"github.com/fsnotify/fsnotify"
)

// listen turns the system's events into hints, until stop is called. They only
// make the watcher look sooner: network shares send none, and any may be lost.
func (w *watcher) listen() (stop func()) {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		w.Log.Warn("no events; polling only", "reason", err)
		return func() {}
	}
	// Each listing asks again, as the watch on a folder ends when it is removed.
	w.follow = func(dir string) { _ = events.Add(dir) }
	go w.relay(events.Events, events.Errors)
	return func() { _ = events.Close() }
}

func (w *watcher) relay(events <-chan fsnotify.Event, failures <-chan error) {
	for {
		select {
		case e, open := <-events:
			if !open {
				return
			}
			if !isHidden(filepath.Base(e.Name)) {
				w.hint()
			}
		case err, open := <-failures:
			if !open {
				return
			}
			w.Log.Warn("events were lost; listing the folder", "reason", err)
			w.hint()
		}
	}
}
