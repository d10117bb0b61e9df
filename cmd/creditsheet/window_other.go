//go:build !windows

package main

// hasOwnWindow reports whether the console was made for this program, and closes with it.
func hasOwnWindow() bool { return false }
