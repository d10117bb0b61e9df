//go:build !purego

package tally

import "creditsheet/calc/internal/vecrand"

//go:noescape
func charge(v *Visits, charges []Charge, points []vecrand.Point, first Charge, losses []float64, totals *[lanes]float64) (n int)

//go:noescape
func enter(entries []Entry, units *[lanes]Entry, charges []Charge, amounts []float64)
