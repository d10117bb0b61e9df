package tranche

import (
	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/legendre"
)

// timeline turns expected losses at some times into legs.
type timeline struct {
	times      []float64
	ends       []int     // which of them end a period
	protection []float64 // the weight of what has been paid by each time
	premium    []float64 // the weight of the notional written off by each time
	annuity    float64   // with no defaults
}

// timeline gives (12.9) and (12.12), summed by parts. With atDefault, losses are
// paid as they occur: D(T) G(T) plus the integral of -G dD, for payments G.
func (s Schedule) timeline(d curve.Discount, atDefault bool) timeline {
	var l timeline
	start := 0.0
	for i, p := range s.periods {
		if atDefault {
			l.addInterest(d, start, p.end)
		}
		l.ends = append(l.ends, l.add(p.end, 0))
		onLoss := d.Factor(p.end)
		onAccrual := 0.0
		if s.dated {
			onLoss = d.Factor((start + p.end) / 2)
			onAccrual = onLoss * (p.accrual - (p.end-start)/2*365/360)
		}
		if atDefault {
			onLoss = 0
		}
		coupon := p.accrual * d.Factor(p.payment)
		l.annuity += coupon
		l.protection[l.ends[i]] += onLoss
		l.premium[l.ends[i]] += coupon - onAccrual
		if i > 0 {
			l.protection[l.ends[i-1]] -= onLoss
			l.premium[l.ends[i-1]] += onAccrual
		}
		start = p.end
	}
	if atDefault {
		l.protection[len(l.times)-1] = d.Factor(start)
	}
	return l
}

func (l *timeline) add(t, protection float64) int {
	l.times = append(l.times, t)
	l.protection = append(l.protection, protection)
	l.premium = append(l.premium, 0)
	return len(l.times) - 1
}

var legendreNodes, legendreWeights = legendre.Rule(5)

// addInterest adds Gauss-Legendre nodes for -dD. The panels are short near 0,
// where a large pool's first defaults come fast.
func (l *timeline) addInterest(d curve.Discount, from, to float64) {
	for from < to {
		forward, until := d.Forward(from)
		end := min(until, to, max(4*from, to/64))
		for i := 0; i < len(legendreNodes) && forward != 0; i++ {
			t := from + (end-from)*legendreNodes[i]
			l.add(t, (end-from)*legendreWeights[i]*forward*d.Factor(t))
		}
		from = end
	}
}

// legs gives the protection leg and the annuity of a notional.
func (l timeline) legs(notional float64, o outcome) (protection, annuity float64) {
	return floats.Dot(l.protection, o.paid), max(notional*l.annuity-floats.Dot(l.premium, o.written), 0)
}
