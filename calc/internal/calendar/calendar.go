// Package calendar counts days as the ISDA standard model does: Saturdays and
// Sundays are the only holidays.
package calendar

import (
	"math"
	"time"
)

// Day counts days from 1 January 1970.
type Day int

// Of gives the day that t falls on in its own time zone.
func Of(t time.Time) Day { return Date(t.Date()) }

// Date gives a day. As in time.Date, a month or day out of range carries over.
func Date(year int, month time.Month, day int) Day {
	return Day(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / 86400)
}

// Time gives midnight UTC.
func (d Day) Time() time.Time { return time.Unix(int64(d)*86400, 0).UTC() }

// YearsFrom counts Actual/365 Fixed.
func (d Day) YearsFrom(start Day) float64 { return float64(d-start) / 365 }

func (d Day) isWeekend() bool {
	sinceSaturday := ((d-2)%7 + 7) % 7 // day 0 was a Thursday
	return sinceSaturday < 2
}

// Following gives the day, or the first business day after it.
func (d Day) Following() Day {
	for d.isWeekend() {
		d++
	}
	return d
}

// AddBusinessDays moves n business days forward.
func (d Day) AddBusinessDays(n int) Day {
	for range n {
		d = (d + 1).Following()
	}
	return d
}

// AddMonths keeps the day of the month, or takes the last of a shorter month.
func (d Day) AddMonths(n int) Day {
	year, month, day := d.Time().Date()
	month += time.Month(n)
	return min(Date(year, month, day), Date(year, month+1, 0))
}

// ModifiedFollowing is Following, but goes back rather than into the next month.
func (d Day) ModifiedFollowing() Day {
	if next := d.Following(); next == d || next.Time().Month() == d.Time().Month() {
		return next
	}
	for d.isWeekend() {
		d--
	}
	return d
}

// EndOfMonth gives the last day of the month.
func (d Day) EndOfMonth() Day {
	year, month, _ := d.Time().Date()
	return Date(year, month+1, 0)
}

// Days360From counts days on the 30/360 bond basis (ISDA 2006, section 4.16(f)).
func (d Day) Days360From(start Day) int {
	y1, m1, d1 := start.Time().Date()
	y2, m2, d2 := d.Time().Date()
	d1 = min(d1, 30)
	if d1 == 30 {
		d2 = min(d2, 30)
	}
	return 360*(y2-y1) + 30*int(m2-m1) + d2 - d1
}

// CouponDate gives a coupon date of standard CDS: the 20th of March, June, September
// or December, moved off a weekend. Quarter 1 is March of the year, and others count on from there.
func CouponDate(year, quarter int) Day { return Date(year, time.Month(3*quarter), 20).Following() }

// CouponQuarter gives the quarter, counted in that year, of the last CouponDate up to a day of it or just after it.
func CouponQuarter(year int, d Day) int {
	quarter := 4
	for CouponDate(year, quarter) > d {
		quarter--
	}
	return quarter
}

// Periods gives the ends of equal periods that count back from a maturity in
// years, in ascending order. The first period may be short.
func Periods(years float64, perYear int) []float64 {
	const slack = 1e-6 // of a period, so that 0.3333333 years are four months
	ends := make([]float64, max(int(math.Ceil(years*float64(perYear)-slack)), 1))
	for i := range ends {
		ends[i] = years - float64(len(ends)-1-i)/float64(perYear)
	}
	return ends
}
