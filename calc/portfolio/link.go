package portfolio

import (
	"math"
	"sync"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/vecrand"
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
// The tables that decide a default are never interpolated. They bound the link from
// both sides, and the rare draw that falls between the bounds is decided by the
// function itself, so their only error is that of rounding.
type link struct {
	pd      func(float64) float64
	hazards vecrand.Table      // -ln(1 - PD)
	chances [cells + 1]int32   // over the same cells; see chance
	pds     [cells + 1]float64 // over the same cells; see interpolate
}

const (
	cells = vecrand.Cells
	// certain is a hazard above any exponential variable that is drawn.
	certain = 1000
)

var (
	probit      = sync.OnceValue(func() *link { return newLink(normal.CDF, -8, 8) })
	exponential = sync.OnceValue(func() *link { return newLink(math.Exp, -20, 0) })
)

func newLink(pd func(float64) float64, from, to float64) *link {
	l := &link{pd: pd, hazards: vecrand.Table{From: from, Per: cells / (to - from)}}
	for k := 1; k < cells; k++ {
		index := from + float64(k)/l.hazards.Per
		l.hazards.Values[k] = float32(l.hazard(index))
		l.chances[k] = l.chance(index)
	}
	for k := range l.pds {
		l.pds[k] = pd(from + float64(k)/l.hazards.Per)
	}
	l.hazards.Values[cells] = certain
	l.chances[cells] = vecrand.Whole
	return l
}

func (l *link) hazard(index float64) float64 { return min(-math.Log1p(-l.pd(index)), certain) }

// chance is the number of a uniform draw's values that lie below the PD.
func (l *link) chance(index float64) int32 { return int32(l.pd(index)*vecrand.Whole + 0.5) }

func (l *link) cell(index float64) int { return l.hazards.Cell(index) }

// interpolate gives the PD at an index, to within 0.002% of itself for any PD above 1e-9.
func (l *link) interpolate(index float64) float64 {
	x := (index - l.hazards.From) * l.hazards.Per
	k := int(x)
	if x >= 0 && x < cells {
		return l.pds[k] + (x-float64(k))*(l.pds[k+1]-l.pds[k])
	}
	return float64(isTrue(x > 0))
}

// below reports whether a level is below the hazard at an index.
func (l *link) below(level float32, index float64) bool {
	cell := l.cell(index)
	return level < l.hazards.Values[cell] || level < l.hazards.Values[cell+1] && float64(level) < l.hazard(index)
}
