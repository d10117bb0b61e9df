//go:build !linux

package watch

import "io/fs"

// touched stands in for the time of a file's last change: it tells of a change of mode.
func touched(info fs.FileInfo) int64 { return int64(info.Mode()) }
