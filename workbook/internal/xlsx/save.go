package xlsx

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// Save writes a file so that, whatever happens, the name holds either all of
// the old content or all of the new. The content goes to a temporary file in
// the same folder, which is synced and then renamed. ready, if not nil, is
// asked just before the rename and may refuse it.
func Save(name string, perm fs.FileMode, write func(io.Writer) error, ready func() error) (err error) {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	// Watchers and sync clients pass over names of this form.
	f, err := os.CreateTemp(filepath.Dir(name), "~creditsheet-*.tmp")
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = f.Close()
			_ = os.Remove(f.Name())
		}
	}()
	w := bufio.NewWriterSize(f, 256<<10)
	if err := write(w); err != nil {
		return err
	}
	_ = f.Chmod(perm) // some shares have no modes
	if err := errors.Join(w.Flush(), f.Sync(), f.Close()); err != nil {
		return err
	}
	for wait := 20 * time.Millisecond; ; wait *= 2 {
		if ready != nil {
			if err := ready(); err != nil {
				return err
			}
		}
		// Windows refuses while anyone, even a virus scanner, holds the target open.
		if err := os.Rename(f.Name(), name); err == nil || runtime.GOOS != "windows" || wait > 2*time.Second {
			return err
		}
		time.Sleep(wait)
	}
}
