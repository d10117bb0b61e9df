package cds

import (
	"math"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/decay"
)

// legs is the value of 1 paid at default, and of a coupon rate of 1.
type legs struct{ protection, annuity float64 }

// after gives the pieces that end after t.
func after(pieces []piece, t float64) []piece {
	for len(pieces) > 0 && pieces[0].to <= t {
		pieces = pieces[1:]
	}
	return pieces
}

// addCurve adds pieces on a hazard curve.
func (l legs) addCurve(pieces []piece, h curve.Hazard) legs {
	for t := 0.0; len(pieces) > 0; pieces = after(pieces, t) {
		t = max(t, pieces[0].from)
		rate, until := h.Rate(t)
		l = l.add(pieces, t, until, h.Survival(t), rate)
		t = until
	}
	return l
}

// add adds what falls between two times, given the survival to the first and a
// constant hazard rate from there.
func (l legs) add(pieces []piece, from, to, survival, hazard float64) legs {
	for i := range pieces {
		p := &pieces[i]
		a := max(p.from, from)
		b := min(p.to, to)
		if p.from >= to {
			break
		}
		if a >= b {
			continue
		}
		discount := p.discount
		if a > p.from {
			discount *= math.Exp(-p.forward * (a - p.from))
		}
		level, slope := decay.Moments((p.forward + hazard) * (b - a))
		density := discount * survival * hazard * (b - a)
		if p.covered {
			l.protection += density * level
		}
		if p.accrues {
			l.annuity += 365.0 / 360 * density * ((a-p.origin)*level + (b-a)*slope)
		}
		survival *= math.Exp(-hazard * (b - a))
		if b == p.to {
			l.annuity += p.coupon * survival
		}
	}
	return l
}
