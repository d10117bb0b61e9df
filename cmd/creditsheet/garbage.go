package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The garbage that may gather between two collections. Go's default is as much as the live heap, which has a small
// workbook collected many times over, and doubles the memory of a large one.
const (
	leastGarbage = 32 << 20
	mostGarbage  = 200 << 20
)

// garbagePercent gives the garbage to allow, as a percentage of the live heap.
func garbagePercent(liveBytes uint64) int {
	const (
		leastPercent = 5   // below this, a huge heap would be collected too often
		mostPercent  = 400 // Go scales its least heap of 4 MB by the percentage too
	)
	garbage := min(max(liveBytes, leastGarbage), mostGarbage)
	percent := 100 * garbage / max(liveBytes, 1)
	return int(min(max(percent, leastPercent), mostPercent))
}

// paceGarbageCollection applies garbagePercent now and after each collection, unless the user has set GOGC.
func paceGarbageCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(garbagePercent(live[0].Value.Uint64()))
	// The next collection frees the sentinel. It holds a pointer so that it shares its block with no other object.
	sentinel := new(*byte)
	runtime.AddCleanup(sentinel, func(struct{}) { paceGarbageCollection() }, struct{}{})
}
