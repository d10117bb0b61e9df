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
// itself, so they add no error.
type link struct {
	pd        func(float64) float64
	from, per float64 // cell k starts at the index from + k/per, but the outer two have no end
	// At the start of each cell and at the end of the last:
	hazards [cells + 1]float64 // -ln(1 - PD)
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
		l.hazards[k], l.chances[k] = l.hazard(index), uint64(pd(index)*0x1p63)
	}
	l.hazards[cells], l.chances[cells] = certain, 1<<63
	return l
}

func (l *link) hazard(index float64) float64 { return min(-math.Log1p(-l.pd(index)), certain) }

// cell gives the cell that holds an index.
func (l *link) cell(index float64) int {
	k := (index - l.from) * l.per
	if k >= cells {
		return cells - 1
	}
	if k > 0 {
		return int(k) & (cells - 1)
	}
	return 0
}

// halvingSteps is the number of steps in which halved halves.
const halvingSteps = 256

var stepsOfAHalving = func() (bits [halvingSteps]uint64) {
	for k := range bits {
		bits[k] = math.Float64bits(math.Exp2(-float64(k) / halvingSteps))
	}
	return bits
}()

// halved is 2^(-steps/halvingSteps), down to 2^-1000. With steps rounded up or
// down it bounds an exponential for a fraction of its cost.
func halved(steps int) float64 {
	return math.Float64frombits(stepsOfAHalving[uint8(steps)] - uint64(steps)/halvingSteps<<52)
}

// stepsPerUnit turns an exponent of e into steps.
const stepsPerUnit = halvingSteps / math.Ln2
