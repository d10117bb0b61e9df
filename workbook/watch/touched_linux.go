package watch

import (
	"io/fs"
	"syscall"
)

// touched gives the time of a file's last change of any kind, which a copy that
// keeps the modification time cannot set back.
func touched(info fs.FileInfo) int64 {
	if s, ok := info.Sys().(*syscall.Stat_t); ok {
		return s.Ctim.Nano()
	}
	return 0
}
