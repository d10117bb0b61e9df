//go:build !purego

package arrivals

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2

// roundVectors is round in AVX2, for at least one process. For each of them the
// lists need spare capacity for 8 values, and scratch for 16.
//
//go:noescape
func roundVectors(p *Points, processes []Process, key *Key) (left int)
