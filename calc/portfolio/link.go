package portfolio

import (
	"math"
	"sync"

	"creditsheet/calc/internal/normal"
)

// In every copula an obligor's conditional PD is a fixed rising function, the
// link, of an index that is linear in the state of the world:
//
//	index = offset × scale + slope × factor
//
// Under Gaussian and t the link is the normal distribution function, and scale
// is 1 or the root of a chi-square over its degrees of freedom. Under Clayton it
// is exp, scale is the frailty and the slope is 0.
//
// The tables here are never interpolated. They bound the link from both sides,
// and the rare draw that falls between the bounds is decided by the function
// itself, so their only error is a float32's rounding.
type link struct {
	pd        func(float64) float64
	from, per float64 // cell k starts at the index from + k/per, but the outer two have no end
	// At the start of each cell and at the end of the last:
	hazards [cells + 1]float32 // -ln(1 - PD)
	chances [cells + 1]uint64  // PD in units of 2^-63
}

const (
	cells = 1 << 13
	// certain is a hazard above any exponential variable that is drawn.
	certain = 1000
)

var (
	probit      = sync.OnceValue(func() *link { return newLink(normal.CDF, -8, 8) })
	exponential = sync.OnceValue(func() *link { return newLink(math.Exp, -20, 0) })
)

func newLink(pd func(float64) float64, from, to float64) *link {
	l := &link{pd: pd, from: from, per: cells / (to - from)}
	for k := 1; k < cells; k++ {
		index := from + float64(k)/l.per
		l.hazards[k], l.chances[k] = float32(l.hazard(index)), uint64(pd(index)*0x1p63)
	}
	l.hazards[cells], l.chances[cells] = certain, 1<<63
	return l
}

func (l *link) hazard(index float64) float64 { return min(-math.Log1p(-l.pd(index)), certain) }

// cell gives the cell that holds an index.
func (l *link) cell(index float64) int {
	x := (index - l.from) * l.per
	if k := int(x); uint(k) < cells { // an x too large for an int gives one end of their range
		return k
	}
	return isTrue(x > 0) * (cells - 1)
}

// below reports whether a level is below the hazard at an index.
func (l *link) below(level float32, index float64) bool {
	cell := l.cell(index)
	return level < l.hazards[cell] || level < l.hazards[cell+1] && float64(level) < l.hazard(index)
}
