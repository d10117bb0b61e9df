package xlsx

import (
	"errors"

	"golang.org/x/sys/windows"
)

// IsHeld reports whether a Windows program has a file open, so that it must not be replaced.
func IsHeld(path string) bool {
	handle, err := openHandle(path, windows.DELETE) // the right that a rename needs
	if err == nil {
		_ = windows.CloseHandle(handle)
	}
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}
