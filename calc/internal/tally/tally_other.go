//go:build !amd64 || purego

package tally

import "creditsheet/calc/internal/vecrand"

func charge(v *Visits, charges []Charge, points []vecrand.Point, first Charge, losses []float64, totals *[lanes]float64) int {
	return chargePlainly(v, charges, points, first, losses, totals)
}

func enter(entries []Entry, units *[lanes]Entry, charges []Charge, amounts []float64) {
	enterPlainly(entries, units, charges, amounts)
}

func moveSome([]Charge, []float64, []int32, []int32, Charge, []float64, int) int { return 0 }
