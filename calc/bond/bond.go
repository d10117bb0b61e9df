// Package bond prices fixed-coupon and zero-coupon bonds that can default, callable
// ones included, and bootstraps hazard curves from their prices. All amounts are
// per unit of face value, and a bond settles on the valuation date.
package bond

import (
	"errors"
	"slices"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
)

// Terms describes a bond. Its coupon dates count back from maturity and are not
// moved off weekends, and its coupon accrues Actual/Actual (ICMA).
type Terms struct {
	Coupon    float64 // a year
	Frequency int     // coupons a year: 1, 2, 3, 4, 6 or 12

	// Either the valuation date and the maturity, or else the years to maturity.
	Date, Maturity time.Time
	Years          float64
}

// Bond is the payments still to come. Make one with New.
type Bond struct {
	times     []float64 // Actual/365
	coupon    float64   // of each period
	frequency float64
	elapsed   float64 // the share of the current period that has passed
}

// New lays out a bond's payments.
func New(t Terms) (Bond, error) {
	today := calendar.Of(t.Date)
	maturity := calendar.Of(t.Maturity)
	if !t.Maturity.IsZero() {
		t.Years = maturity.YearsFrom(today)
	}
	switch {
	case !(t.Years > 0 && t.Years <= 200):
		return Bond{}, errors.New("the bond must mature after the valuation date, and within 200 years")
	case t.Frequency < 1 || 12%t.Frequency != 0:
		return Bond{}, errors.New("the frequency of coupons must divide 12")
	case !(t.Coupon >= 0 && t.Coupon <= 100):
		return Bond{}, errors.New("the coupon must be from 0 to 100")
	}
	b := Bond{coupon: t.Coupon / float64(t.Frequency), frequency: float64(t.Frequency)}
	if t.Maturity.IsZero() {
		b.times = calendar.Periods(t.Years, t.Frequency)
		if elapsed := 1 - b.times[0]*b.frequency; elapsed > 1e-12 {
			b.elapsed = elapsed
		}
		return b, nil
	}
	next := maturity
	last := maturity
	for last > today {
		b.times = append(b.times, last.YearsFrom(today))
		next = last
		last = maturity.AddMonths(-len(b.times) * 12 / t.Frequency)
		if maturity == maturity.EndOfMonth() {
			last = last.EndOfMonth()
		}
	}
	slices.Reverse(b.times)
	b.elapsed = float64(today-last) / float64(next-last)
	return b, nil
}

// Years is the time to maturity, which is 0 for the zero Bond.
func (b Bond) Years() float64 {
	if len(b.times) == 0 {
		return 0
	}
	return b.times[len(b.times)-1]
}

// Accrued is the coupon earned so far: the full price less the clean price.
func (b Bond) Accrued() float64 { return b.coupon * b.elapsed }

// payment is what falls due at the end of a period.
func (b Bond) payment(period int) float64 {
	if period == len(b.times)-1 {
		return 1 + b.coupon
	}
	return b.coupon
}

// sum adds up the payments, each times its factor.
func (b Bond) sum(factor func(period int, t float64) float64) float64 {
	total := 0.0
	for i, t := range b.times {
		if payment := b.payment(i); payment > 0 {
			total += payment * factor(i, t)
		}
	}
	return total
}

// RiskFree is the full price if the bond cannot default.
func (b Bond) RiskFree(d curve.Discount) float64 {
	return b.sum(func(_ int, t float64) float64 { return d.Factor(t) })
}
