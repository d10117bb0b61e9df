//go:build !windows

package watch

import (
	"context"
	"testing"
	"time"

	"github.com/fsnotify/fsnotify"
)

func TestLostEventsLeadToAListing(t *testing.T) {
	inFolder(t, func(f *folder) {
		w, failures := f.watcher(Options{Poll: time.Hour}), make(chan error)
		defer close(failures)
		ctx, stop := context.WithTimeout(f.Context(), time.Minute)
		defer stop()
		go w.relay(nil, failures)
		go func() {
			f.pass(time.Second)
			f.put(input, f.book(100))
			failures <- fsnotify.ErrEventOverflow
		}()
		f.must(w.run(ctx))
		f.holds(input, result)
	})
}
