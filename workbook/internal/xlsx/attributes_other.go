//go:build !linux && !windows

package xlsx

import "os"

func copyAttributes(*os.File, string, bool) {}

func hasNTAccessList(string) bool { return false }

// IsMarkedReadOnly reports whether a file has the read-only flag of Windows.
func IsMarkedReadOnly(string) bool { return false }

// IsHeld reports whether a Windows program has a file open, so that it must not be replaced.
func IsHeld(string) bool { return false }
