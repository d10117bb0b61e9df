//go:build !purego

package vecrand

import (
	"math"

	"golang.org/x/sys/cpu"
)

var fastest = func() code {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasPOPCNT:
		return plainGo
	case x.HasAVX512F && x.HasAVX512DQ:
		return avx512
	}
	return avx2
}()

// stepAVX2 is Points.step, for at least one process. End must be 0 for the rest of
// the last vector, and the lists need spare capacity for every point and a vector more.
//
//go:noescape
func stepAVX2(p *Points, n int, counter, members uint32, second bool) (left int)

//go:noescape
func stepAVX512(p *Points, n int, counter, members uint32, second bool) (left int)

// limitAVX2 is Envelope.limit, for at least one vector.
//
//go:noescape
func limitAVX2(e *Envelope, p *Processes, t *Table, scales []float64, middles, widths *float64) float32

// pickAVX2 is the first loop of Movers.draw, for a positive multiple of 8
// counters. members and values need room for as many.
//
//go:noescape
func pickAVX2(counters []uint32, key *Key, from, to int32, members, values *int32) (n int)

// pickAVX512 is for any positive number of counters, and needs room for a vector more.
//
//go:noescape
func pickAVX512(counters []uint32, key *Key, from, to int32, members, values *int32) (n int)

// rankAVX2 is the second loop, for at least one value and one threshold. It works
// on up to 7 values and ranks beyond the last.
//
//go:noescape
func rankAVX2(values []int32, ranks *int32, most []int32, least *int32) (sure bool)

// packings lists the places that are set in each mask of 8 bits.
//
//nolint:unused // the assembly reads it
var packings = func() (all [1 << Width][Width]uint8) {
	for mask := range all {
		n := 0
		for place := range uint8(Width) {
			all[mask][n] = place
			n += mask >> place & 1
		}
	}
	return all
}()

// constants are those of a step, each of which the assembly spreads over a vector.
//
//nolint:unused // likewise
type constants struct {
	mix1, mix2, mix3, memberMultiplier, memberMask uint32
	lowBit, rootWhole, fraction, rootHalf          uint32
	one, series7, series5, series3, two, minusLn2  float32
}

//nolint:unused // likewise
var stepConstants = constants{
	mix1: mix1, mix2: mix2, mix3: mix3, memberMultiplier: memberMultiplier, memberMask: math.MaxUint32 &^ (Lanes - 1),
	lowBit: 1, rootWhole: rootWhole, fraction: fraction, rootHalf: rootHalf,
	one: 1, series7: 2.0 / 7, series5: 2.0 / 5, series3: 2.0 / 3, two: 2, minusLn2: -math.Ln2,
}
