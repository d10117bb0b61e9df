package pipeline

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// ErrInUse marks a file that a spreadsheet program has open.
var ErrInUse = errors.New("is open")

// InUse returns ErrInUse, with the remedy, if the lock file of Excel or
// LibreOffice lies beside a file. A lock file without its file counts for nothing.
func InUse(path string) error {
	dir, name := filepath.Split(path)
	for _, lock := range []struct{ program, name string }{{"Excel", "~$" + name}, {"LibreOffice", ".~lock." + name + "#"}} {
		if exists(dir+lock.name) && exists(path) {
			return fmt.Errorf("%s %w in %s. Close it; if nobody has it open, delete the hidden file %s", name, ErrInUse, lock.program, lock.name)
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// AwaitClosed returns when a file is not in use, or the context has ended. If it
// has to wait, it first tells waiting why.
func AwaitClosed(ctx context.Context, path string, waiting func(why string)) error {
	why := InUse(path)
	if why != nil && waiting != nil {
		waiting(why.Error())
	}
	for ; why != nil; why = InUse(path) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(250 * time.Millisecond):
		}
	}
	return nil
}
