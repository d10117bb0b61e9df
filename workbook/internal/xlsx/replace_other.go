//go:build !windows

package xlsx

import "os"

// replaceFile puts the file temp in the place of the file name, if there is one.
func replaceFile(temp, name string) error { return os.Rename(temp, name) }
