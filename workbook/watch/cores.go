//go:build linux || windows

package watch

import "os"

// chooseCores picks n of the allowed cores. All workers of one watcher get the
// same ones, and another watcher is likely to get others.
func chooseCores(allowed []int, n int) []int {
	first := os.Getpid() / pidStep
	chosen := make([]int, min(n, len(allowed)))
	for i := range chosen {
		chosen[i] = allowed[(first+i)%len(allowed)]
	}
	return chosen
}

// pidStep is the step between process IDs on Windows.
const pidStep = 4
