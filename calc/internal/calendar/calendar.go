// Package calendar counts days as the ISDA standard model does: Saturdays and
// Sundays are the only holidays.
package calendar

import "time"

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
