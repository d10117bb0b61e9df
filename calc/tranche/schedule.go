package tranche

import (
	"time"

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
	for _, end := range calendar.Periods(years, perYear) {
		s.periods = append(s.periods, period{end, end, end - start})
		start = end
	}
	return s
}

// StandardDates gives the schedule of a standard CDS: Actual/360 coupons on the
// 20th of March, June, September and December, the first in full with its accrued
// part paid back. Losses are paid, with their accrued premium, in the middle of
// their period. It is empty unless the maturity is after the trade date.
func StandardDates(trade, maturity time.Time) Schedule {
	today := calendar.Of(trade)
	last := calendar.Of(maturity)
	if last <= today {
		return Schedule{}
	}
	coupon := func(quarter int) calendar.Day { return calendar.CouponDate(trade.Year(), quarter) }
	quarter := calendar.CouponQuarter(trade.Year(), today+1)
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
