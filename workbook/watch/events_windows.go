package watch

import "golang.org/x/sys/windows"

// listen turns the system's events into hints, until stop is called. They only
// make the watcher look sooner: network shares may send none, and any may be lost.
//
// There is one watch, on the root and all below it. Windows renames no folder
// that has a watch on a folder below it.
func (w *watcher) listen() (stop func()) {
	const changes = windows.FILE_NOTIFY_CHANGE_FILE_NAME | windows.FILE_NOTIFY_CHANGE_DIR_NAME | windows.FILE_NOTIFY_CHANGE_SIZE | windows.FILE_NOTIFY_CHANGE_LAST_WRITE
	changed, err := windows.FindFirstChangeNotification(w.root, true, changes)
	if err != nil {
		w.Log.Warn("no events; polling only", "reason", err)
		return func() {}
	}
	stopped := make(chan struct{})
	go func() {
		defer func() { _ = windows.FindCloseChangeNotification(changed) }()
		if err := w.relayChanges(changed, stopped); err != nil {
			w.Log.Warn("no more events; polling only", "reason", err)
		}
	}()
	return func() { close(stopped) }
}

func (w *watcher) relayChanges(changed windows.Handle, stopped <-chan struct{}) error {
	const milliseconds = 250
	for {
		select {
		case <-stopped:
			return nil
		default:
		}
		event, err := windows.WaitForSingleObject(changed, milliseconds)
		if event == windows.WAIT_OBJECT_0 {
			w.hint()
			err = windows.FindNextChangeNotification(changed)
		}
		if err != nil {
			return err
		}
	}
}
