package main

import (
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
	"golang.org/x/term"
)

// hasOwnWindow reports whether the console was made for this program, and closes with it.
// A console that belongs to a shell has that shell among its processes too.
func hasOwnWindow() bool {
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		return false
	}
	var processes [2]uint32
	list := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetConsoleProcessList")
	count, _, _ := list.Call(uintptr(unsafe.Pointer(&processes[0])), uintptr(len(processes)))
	return count == 1
}
