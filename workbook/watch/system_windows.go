package watch

import (
	"math/bits"
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel32               = windows.NewLazySystemDLL("kernel32.dll")
	globalMemoryStatusEx   = kernel32.NewProc("GlobalMemoryStatusEx")
	getProcessAffinityMask = kernel32.NewProc("GetProcessAffinityMask")
	setProcessAffinityMask = kernel32.NewProc("SetProcessAffinityMask")
)

// machineMemory gives the bytes that the machine has, or 0.
func machineMemory() int64 {
	var status struct { // MEMORYSTATUSEX
		length, _ uint32
		totalPhys uint64
		_         [6]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	_, _, _ = globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status)))
	return int64(status.totalPhys)
}

func becomeWorker() {}

// startOnCores starts a process that runs on only so many cores; 0 is all.
func startOnCores(cmd *exec.Cmd, cores int) error {
	if err := cmd.Start(); err != nil || cores == 0 {
		return err
	}
	var all, system, chosen uintptr
	_, _, _ = getProcessAffinityMask.Call(uintptr(windows.CurrentProcess()), uintptr(unsafe.Pointer(&all)), uintptr(unsafe.Pointer(&system)))
	var allowed []int
	for core := range bits.UintSize {
		if all>>core&1 == 1 {
			allowed = append(allowed, core)
		}
	}
	for _, core := range chooseCores(allowed, cores) {
		chosen |= 1 << core
	}
	// Failing that, each worker still keeps to the number.
	_ = cmd.Process.WithHandle(func(process uintptr) { _, _, _ = setProcessAffinityMask.Call(process, chosen) })
	return nil
}
