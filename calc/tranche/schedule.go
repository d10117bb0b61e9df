package tranche

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
)

// Schedule is a contract's premium periods, with the conventions that go with them.
type Schedule struct {
	periods    []period
	dated      bool
	accrued    float64 // years of coupon that the seller pays back
	settlement float64
}

type period struct {
	end     float64 // of its protection
	payment float64
	accrual float64
}

// EqualPeriods gives the textbook schedule, counted back from the maturity: losses
// are paid at the end of their period, and no premium accrues on them. It is empty
// unless the maturity is within 200 years and there are 1 to 366 periods a year.
func EqualPeriods(years float64, perYear int) Schedule {
	var s Schedule
	if !(years > 0 && years <= 200) || perYear < 1 || perYear > 366 {
		return s
	}
	start := 0.0
	for left := max(math.Ceil(years*float64(perYear)-1e-9), 1) - 1; left >= 0; left-- {
		end := years - left/float64(perYear)
		s.periods, start = append(s.periods, period{end, end, end - start}), end
	}
	return s
}

// StandardDates gives the schedule of a standard CDS: Actual/360 coupons on the
// 20th of March, June, September and December, the first in full with its accrued
// part paid back. Losses are paid, with their accrued premium, in the middle of
// their period. It is empty unless the maturity is after the trade date.
func StandardDates(trade, maturity time.Time) Schedule {
	today, last := calendar.Of(trade), calendar.Of(maturity)
	if last <= today {
		return Schedule{}
	}
	coupon := func(quarter int) calendar.Day {
		return calendar.Date(trade.Year(), time.Month(3*quarter), 20).Following()
	}
	quarter := 4
	for coupon(quarter) > today+1 {
		quarter--
	}
	s := Schedule{dated: true, accrued: float64(today+1-coupon(quarter)) / 360, settlement: today.AddBusinessDays(3).YearsFrom(today)}
	for ; coupon(quarter+1) < last; quarter++ {
		end := coupon(quarter + 1)
		s.periods = append(s.periods, period{(end - 1).YearsFrom(today), end.YearsFrom(today), float64(end-coupon(quarter)) / 360})
	}
	s.periods = append(s.periods, period{last.YearsFrom(today), last.Following().YearsFrom(today), float64(last+1-coupon(quarter)) / 360})
	return s
}

// Times gives the end of each period.
func (s Schedule) Times() []float64 {
	times := make([]float64, len(s.periods))
	for i, p := range s.periods {
		times[i] = p.end
	}
	return times
}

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
		onLoss, onAccrual := d.Factor(p.end), 0.0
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
	l.times, l.protection, l.premium = append(l.times, t), append(l.protection, protection), append(l.premium, 0)
	return len(l.times) - 1
}

// addInterest adds Gauss-Legendre nodes for -dD. The panels are short near 0,
// where a large pool's first defaults come fast.
func (l *timeline) addInterest(d curve.Discount, from, to float64) {
	const nodes = 5
	x, w := make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	for from < to {
		forward, until := d.Forward(from)
		end := min(until, to, max(4*from, to/64))
		for i := nodes - 1; i >= 0 && forward != 0; i-- { // x descends
			t := from + (end-from)*x[i]
			l.add(t, (end-from)*w[i]*forward*d.Factor(t))
		}
		from = end
	}
}

// legs gives the protection leg and the annuity of a notional.
func (l timeline) legs(notional float64, o outcome) (protection, annuity float64) {
	return floats.Dot(l.protection, o.paid), max(notional*l.annuity-floats.Dot(l.premium, o.written), 0)
}
