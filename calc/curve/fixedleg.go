package curve

import (
	"math"
	"time"

	"creditsheet/calc/internal/calendar"
)

// fixedLeg is an instrument in curve years. A zero rate has no payments.
type fixedLeg struct {
	start, end float64
	maturity   time.Time
	payments   []payment
}

type payment struct{ at, accrual float64 }

// rate gives the leg's par rate on a curve.
func (l fixedLeg) rate(d Discount) float64 {
	if len(l.payments) == 0 {
		return d.Zero(l.end)
	}
	annuity := 0.0
	for _, p := range l.payments {
		annuity += p.accrual * d.Factor(p.at)
	}
	return d.Factor(l.start) * -math.Expm1(d.steps.integral(l.start)-d.steps.integral(l.end)) / annuity
}

func (in Instrument) leg(trade calendar.Day, c Conventions) fixedLeg {
	if in.Type == ZeroRate {
		if end := in.roll(trade, 0); end != trade || !in.Maturity.IsZero() {
			return fixedLeg{end: end.YearsFrom(trade), maturity: end.Time()}
		}
		return fixedLeg{end: in.Years}
	}
	start := trade.AddBusinessDays(2)
	count := c.Deposit
	months := 0
	switch {
	case in.Type == Swap:
		count = c.Swap
		months = 12 / c.SwapFrequency
	case in.Type == OIS:
		count = c.OIS
		months = 12
	case in.Days == 1:
		start = trade.Following()
	}
	end := in.roll(start, 0).ModifiedFollowing()
	if in.Days > 0 && in.Days < 7 {
		end = start.AddBusinessDays(in.Days)
	}
	l := fixedLeg{start: start.YearsFrom(trade), end: end.YearsFrom(trade), maturity: end.Time()}
	for back := months; end > start; back += months { // any short period comes first
		from := start
		if months > 0 {
			from = max(in.roll(start, back).ModifiedFollowing(), start)
		}
		l.payments = append(l.payments, payment{end.YearsFrom(trade), count.years(from, end)})
		end = from
	}
	return l
}

// roll gives the unadjusted date some months before the instrument's end.
func (in Instrument) roll(start calendar.Day, back int) calendar.Day {
	switch {
	case !in.Maturity.IsZero():
		return calendar.Of(in.Maturity).AddMonths(-back)
	case in.Months != 0:
		return start.AddMonths(in.Months - back)
	}
	return (start + calendar.Day(in.Days)).AddMonths(-back)
}
