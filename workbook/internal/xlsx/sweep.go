package xlsx

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

// Sweep removes from a folder's entries the temporary files of saves that were
// killed: at once if their process was on this machine, and otherwise when
// nothing has been written to them for an hour.
func Sweep(dir string, entries []fs.DirEntry) {
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), tempPrefix) || !strings.HasSuffix(e.Name(), tempSuffix) {
			continue
		}
		var pid int
		_, unknown := fmt.Sscanf(e.Name(), localTempPrefix()+"%d-", &pid)
		if info, err := e.Info(); err == nil && (unknown == nil && hasEnded(pid) || time.Since(info.ModTime()) > time.Hour) {
			_ = os.Remove(filepath.Join(dir, e.Name())) // the next sweep tries again
		}
	}
}

func hasEnded(pid int) bool {
	p, err := os.FindProcess(pid)
	if err != nil {
		return !errors.Is(err, fs.ErrPermission)
	}
	defer func() { _ = p.Release() }()
	return errors.Is(p.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
