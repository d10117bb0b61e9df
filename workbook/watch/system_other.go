//go:build !linux && !windows

package watch

import "os/exec"

// machineMemory is not known here.
func machineMemory() int64 { return 0 }

func becomeWorker() {}

// startOnCores cannot choose cores here. Each worker keeps to the number by itself.
func startOnCores(cmd *exec.Cmd, _ int) error { return cmd.Start() }
