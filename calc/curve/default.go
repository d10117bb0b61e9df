package curve

import (
	"math"

	"creditsheet/calc/internal/decay"
)

// DefaultTiming says when a default within a coupon period is taken to happen.
type DefaultTiming int

// The timings. Textbooks use the last two to turn an integral into a sum.
const (
	AnyTime DefaultTiming = iota
	MidPeriod
	PeriodEnd // just before the coupon is due
)

// AtDefault gives today's value of two payments made at a default between two
// times: of 1, and of the years that have passed since the first time.
func (h Hazard) AtDefault(d Discount, from, to float64, timing DefaultTiming) (unit, elapsed float64) {
	if timing != AnyTime {
		at := to
		if timing == MidPeriod {
			at = (from + to) / 2
		}
		unit = d.Factor(at) * h.Survival(from) * -math.Expm1(h.Cumulative(from)-h.Cumulative(to))
		return unit, unit * (at - from)
	}
	weight := d.Factor(from) * h.Survival(from)
	for t := from; t < to; {
		forward, forwardEnds := d.Forward(t)
		hazard, hazardEnds := h.Rate(t)
		next := min(forwardEnds, hazardEnds, to)
		x := (forward + hazard) * (next - t)
		level, slope := decay.Moments(x)
		density := weight * hazard * (next - t)
		unit += density * level
		elapsed += density * ((t-from)*level + (next-t)*slope)
		t = next
		weight *= math.Exp(-x)
	}
	return unit, elapsed
}
