package cds

import (
	"time"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
)

// StandardMaturity gives the maturity of a contract of that many months, traded
// on a day, under the semi-annual roll in use since December 2015: the tenor
// counts from 20 June for trades from 20 March, and from 20 December for trades
// from 20 September.
func StandardMaturity(trade time.Time, months int) time.Time {
	year := trade.Year()
	day := calendar.Of(trade)
	month := time.December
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

// scheduler lays out contracts in order of maturity. The contracts share all periods but their last, and each shared
// period is worked out once.
type scheduler struct {
	settlement
	discount      curve.Discount
	trade         calendar.Day
	year, quarter int          // of the coupon date start
	start         calendar.Day // of the first period that is not yet in shared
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

// next gives the schedule to a maturity no earlier than that of the call before. The schedule is valid until the next
// call.
func (s *scheduler) next(maturity calendar.Day) schedule {
	for {
		end := calendar.CouponDate(s.year, s.quarter+1)
		if end >= maturity {
			days := maturity - s.start + 1 // the maturity date counts too
			return schedule{s.settlement, s.withPeriod(maturity.Following(), days, s.years(maturity))}
		}
		s.shared = s.withPeriod(end, end-s.start, s.years(end-1))
		s.start = end
		s.quarter++
	}
}

// withPeriod returns the shared pieces, followed by the pieces of the period that begins at s.start. The period pays
// for days days on the payment date, and is protected until the time protected.
func (s *scheduler) withPeriod(payment, days calendar.Day, protected float64) []piece {
	// Each default is observed at the end of a day, so a period's defaults fall a day before its dates.
	pieces := s.shared
	observed := s.years(payment - 1)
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
		pieces = append(pieces, p)
		t = to
	}
	return pieces
}
