package cds

import (
	"math"
	"time"

	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/decay"
)

// StandardMaturity gives the maturity of a contract of that many months, traded
// on a day, under the semi-annual roll in use since December 2015: the tenor
// counts from 20 June for trades from 20 March, and from 20 December for trades
// from 20 September.
func StandardMaturity(trade time.Time, months int) time.Time {
	year, day, month := trade.Year(), calendar.Of(trade), time.December
	switch {
	case day < calendar.Date(year, time.March, 20):
		year--
	case day < calendar.Date(year, time.September, 20):
		month = time.June
	}
	return calendar.Date(year, month+time.Month(months), 20).Time()
}

// couponDate gives the adjusted 20th of March, June, September or December.
// Quarter 1 is March of the year, and others count on from there.
func couponDate(year, quarter int) calendar.Day {
	return calendar.Date(year, time.Month(3*quarter), 20).Following()
}

// schedule is a contract's life, cut into pieces within which the coupon period
// and the forward rate stay the same.
type schedule struct {
	settlement
	pieces []piece
}

// piece runs between two times in curve years.
type piece struct {
	from, to float64
	discount float64 // at from
	forward  float64
	origin   float64 // of the accrual paid at a default, with the model's half-day bias
	covered  bool    // a default is protected
	accrues  bool    // a default pays the accrued coupon
	coupon   float64 // per unit of rate, discounted; paid if the name survives this piece
}

func (m Market) schedule(maturity calendar.Day) schedule {
	trade := calendar.Of(m.Date)
	stepIn := trade + 1
	years := func(d calendar.Day) float64 { return d.YearsFrom(trade) }
	year, quarter := m.Date.Year(), 4
	for couponDate(year, quarter) > stepIn {
		quarter--
	}
	start := couponDate(year, quarter)
	s := schedule{
		settlement: settlement{accrued: float64(stepIn-start) / 360, discount: m.Discount.Factor(years(trade.AddBusinessDays(3)))},
		pieces:     make([]piece, 0, (maturity-trade)/90+16),
	}
	for last := false; !last; {
		quarter++
		end := couponDate(year, quarter)
		payment, days := end, end-start
		if last = end >= maturity; last {
			payment, days = maturity.Following(), maturity-start+1 // the maturity date counts too
		}
		// Each default is observed at the end of a day, so a period's defaults fall a day before its dates.
		observed := years(payment - 1)
		for t := years(max(start, stepIn) - 1); t < observed || last && t < years(maturity); {
			forward, to := m.Discount.Forward(t)
			for _, edge := range [...]float64{observed, years(maturity)} {
				if edge > t {
					to = min(to, edge)
				}
			}
			p := piece{
				from: t, to: to, discount: m.Discount.Factor(t), forward: forward,
				origin: years(start-1) - 1.0/730, covered: t < years(maturity), accrues: t < observed,
			}
			if to == observed {
				p.coupon = float64(days) / 360 * m.Discount.Factor(years(payment))
			}
			s.pieces, t = append(s.pieces, p), to
		}
		start = end
	}
	return s
}

// legs is the value of 1 paid at default, and of a coupon rate of 1.
type legs struct{ protection, annuity float64 }

// after gives the schedule without the pieces that end by t.
func (s schedule) after(t float64) schedule {
	for len(s.pieces) > 0 && s.pieces[0].to <= t {
		s.pieces = s.pieces[1:]
	}
	return s
}

// add adds what falls between two times, given the survival to the first and a
// constant hazard rate from there.
func (l legs) add(s schedule, from, to, survival, hazard float64) legs {
	for i := range s.pieces {
		p := &s.pieces[i]
		a, b := max(p.from, from), min(p.to, to)
		if p.from >= to {
			break
		} else if a >= b {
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
		if survival *= math.Exp(-hazard * (b - a)); b == p.to {
			l.annuity += p.coupon * survival
		}
	}
	return l
}
