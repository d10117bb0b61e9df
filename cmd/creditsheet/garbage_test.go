package main

import "testing"

func TestALargeHeapIsAllowedLessGarbage(t *testing.T) {
	for liveMB, want := range map[uint64]int{0: 400, 16: 200, 100: 100, 200: 100, 1000: 20, 30_000: 5} {
		if got := garbagePercent(liveMB << 20); got != want {
			t.Errorf("with %d MB live: %d%%, want %d%%", liveMB, got, want)
		}
	}
}
