//go:build !purego

package tally

import (
	"golang.org/x/sys/cpu"

	"creditsheet/calc/internal/vecrand"
)

//go:noescape
func charge(v *Visits, charges []Charge, points []vecrand.Point, first Charge, losses []float64, totals *[lanes]float64) (n int)

//go:noescape
func enter(entries []Entry, units *[lanes]Entry, charges []Charge, amounts []float64)

// moveSome does the work of Move for the first movers, and gives their number.
func moveSome(charges []Charge, amounts []float64, members, ranks []int32, first Charge, table []float64, states int) int {
	n := len(members) &^ 3
	if n == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	moveAVX2(&charges[0], &amounts[0], members[:n], &ranks[0], first, &table[0], states)
	return n
}

// moveAVX2 takes a positive multiple of four movers.
//
//go:noescape
func moveAVX2(charges *Charge, amounts *float64, members []int32, ranks *int32, first Charge, table *float64, states int)
