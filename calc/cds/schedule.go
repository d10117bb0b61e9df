package cds

import (
	"math"
	"time"

	"creditsheet/calc/curve"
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

// scheduler lays out contracts in order of maturity. They share all periods but
// their last, and each of those is worked out once.
type scheduler struct {
	settlement
	discount      curve.Discount
	trade         calendar.Day
	year, quarter int          // of the coupon date start
	start         calendar.Day // of the first period that shared lacks
	shared        []piece
}

func (m Market) scheduler() *scheduler {
	s := &scheduler{discount: m.Discount, trade: calendar.Of(m.Date), year: m.Date.Year(), shared: make([]piece, 0, 32)}
	stepIn := s.trade + 1
	s.quarter = calendar.CouponQuarter(s.year, stepIn)
	s.start = calendar.CouponDate(s.year, s.quarter)
	s.settlement = settlement{accrued: float64(stepIn-s.start) / 360, discount: m.Discount.Factor(s.years(s.trade.AddBusinessDays(3)))}
	return s
}

func (s *scheduler) years(d calendar.Day) float64 { return d.YearsFrom(s.trade) }

// next gives the schedule to a maturity no earlier than the last. It holds until the next call.
func (s *scheduler) next(maturity calendar.Day) schedule {
	for {
		end := calendar.CouponDate(s.year, s.quarter+1)
		if end >= maturity {
			days := maturity - s.start + 1 // the maturity date counts too
			return schedule{s.settlement, s.withPeriod(maturity.Following(), days, s.years(maturity))}
		}
		s.shared = s.withPeriod(end, end-s.start, s.years(end-1))
		s.start, s.quarter = end, s.quarter+1
	}
}

// withPeriod appends the period from start that pays for so many days, and is
// protected until a time.
func (s *scheduler) withPeriod(payment, days calendar.Day, protected float64) []piece {
	// Each default is observed at the end of a day, so a period's defaults fall a day before its dates.
	pieces, observed := s.shared, s.years(payment-1)
	for t := s.years(max(s.start-1, s.trade)); t < max(observed, protected); {
		forward, to := s.discount.Forward(t)
		for _, edge := range [...]float64{observed, protected} {
			if edge > t {
				to = min(to, edge)
			}
		}
		p := piece{
			from: t, to: to, discount: s.discount.Factor(t), forward: forward,
			origin: s.years(s.start-1) - 1.0/730, covered: t < protected, accrues: t < observed,
		}
		if to == observed {
			p.coupon = float64(days) / 360 * s.discount.Factor(s.years(payment))
		}
		pieces, t = append(pieces, p), to
	}
	return pieces
}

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
		l, t = l.add(pieces, t, until, h.Survival(t), rate), until
	}
	return l
}

// add adds what falls between two times, given the survival to the first and a
// constant hazard rate from there.
func (l legs) add(pieces []piece, from, to, survival, hazard float64) legs {
	for i := range pieces {
		p := &pieces[i]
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
