//go:build !windows

package xlsx

import "os"

// OpenShared opens a file or folder with os.O_RDONLY or os.O_WRONLY, and lets
// others save, rename or delete it meanwhile.
func OpenShared(name string, flag int) (*os.File, error) { return os.OpenFile(name, flag, 0) }

// ListFolder is os.ReadDir, but lets others rename the folder meanwhile.
func ListFolder(name string) ([]os.DirEntry, error) { return os.ReadDir(name) }
