//go:build !purego

package vecrand

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

// roundVectors is round in AVX2, for at least one process. For each of them the
// lists need spare capacity for 8 values, and scratch for 16.
//
//go:noescape
func roundVectors(p *Points, processes []Process, key *Key) (left int)

// limitVectors is Envelopes.limit, for at least one process.
//
//go:noescape
func limitVectors(processes []Process, envelopes *Envelope, t *Table, scale float64, factors *float64) float32

// pickVectors is the first loop of Movers.draw, for a positive multiple of 8
// counters. members and values need room for as many.
//
//go:noescape
func pickVectors(counters []uint32, key *Key, from, to int32, members, values *int32) (n int)

// rankVectors is the second, for at least one value and one threshold. It works
// on up to 7 values and ranks beyond the last.
//
//go:noescape
func rankVectors(values []int32, ranks *int32, most []int32, least *int32)

// packings lists for pickVectors the lanes that are set in each mask of 8 bits.
var packings [256][lanes]uint8

func init() {
	for mask := range packings {
		n := 0
		for lane := range uint8(lanes) {
			packings[mask][n] = lane
			n += mask >> lane & 1
		}
	}
}
