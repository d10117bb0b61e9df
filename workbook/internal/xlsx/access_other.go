//go:build !linux && !darwin

package xlsx

import (
	"io/fs"
	"os"
)

// copyOwners has nothing to do where a new file takes its rights from its folder.
func copyOwners(*os.File, string, fs.FileInfo) bool { return true }

// OwnerMayRead has no modes to go by on this system.
func OwnerMayRead(string, fs.FileInfo) bool { return true }
