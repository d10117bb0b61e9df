// Package bond prices fixed-coupon and zero-coupon bonds that can default, callable
// ones included, and bootstraps hazard curves from their prices. All amounts are
// per unit of face value, and a bond settles on the valuation date.
package bond

import (
	"errors"
	"math"
	"slices"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/root"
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
	today, maturity := calendar.Of(t.Date), calendar.Of(t.Maturity)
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
	next, last := maturity, maturity
	for last > today {
		b.times, next = append(b.times, last.YearsFrom(today)), last
		if last = maturity.AddMonths(-len(b.times) * 12 / t.Frequency); maturity == maturity.EndOfMonth() {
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

// RecoveryRule says of what the holder recovers a share at default (McNeil, Frey
// and Embrechts 2015, section 10.4.3).
type RecoveryRule int

// The rules of recovery.
const (
	Face        RecoveryRule = iota // of the face value, at once; coupons are lost
	Treasury                        // of each payment, when it was due
	MarketValue                     // of the price just before
)

// Model is what a bond is priced on.
type Model struct {
	Discount curve.Discount
	Hazard   curve.Hazard
	Recovery float64
	Rule     RecoveryRule
	Timing   curve.DefaultTiming // matters under Face only
}

// Price is the full price, with accrued coupon.
func (b Bond) Price(m Model) float64 {
	price := b.sum(func(_ int, t float64) float64 {
		switch m.Rule {
		case Treasury:
			return m.Discount.Factor(t) * (m.Recovery + (1-m.Recovery)*m.Hazard.Survival(t))
		case MarketValue:
			return m.Discount.Factor(t) * math.Exp(-(1-m.Recovery)*m.Hazard.Cumulative(t))
		}
		return m.Discount.Factor(t) * m.Hazard.Survival(t)
	})
	if m.Rule == Face {
		start := 0.0
		for _, end := range b.times {
			paid, _ := m.Hazard.AtDefault(m.Discount, start, end, m.Timing)
			price, start = price+m.Recovery*paid, end
		}
	}
	return price
}

// Recovered is what a default now would leave of a bond with that full price.
func (b Bond) Recovered(m Model, price float64) float64 {
	switch m.Rule {
	case Treasury:
		return m.Recovery * b.RiskFree(m.Discount)
	case MarketValue:
		return m.Recovery * price
	}
	return m.Recovery
}

// Compounding says how a yield is quoted.
type Compounding int

// The ways to quote a yield.
const (
	Periodic   Compounding = iota // compounded at each coupon date, as the market quotes it
	Continuous                    // on Actual/365 time
)

// AtYield is the full price at a yield.
func (b Bond) AtYield(yield float64, c Compounding) float64 {
	if c == Continuous {
		return b.RiskFree(curve.FlatDiscount(yield))
	}
	return b.sum(func(period int, _ float64) float64 {
		return math.Pow(1+yield/b.frequency, b.elapsed-float64(period+1))
	})
}

// Yield is the yield to maturity at a full price.
func (b Bond) Yield(price float64, c Compounding) (float64, error) {
	return solveRate(func(yield float64) float64 { return b.AtYield(yield, c) - price })
}

// Spread is the Z-spread: what must be added to every continuously compounded zero
// rate for the promised payments to be worth the full price.
func (b Bond) Spread(price float64, d curve.Discount) (float64, error) {
	return solveRate(func(spread float64) float64 {
		return b.sum(func(_ int, t float64) float64 { return d.Factor(t) * math.Exp(-spread*t) }) - price
	})
}

func solveRate(gap func(float64) float64) (float64, error) {
	step, limit := 0.125, 1e6
	if gap(0) < 0 {
		below, err := root.Above(func(x float64) float64 { return gap(-x) }, 0, step, 0.99, 1e-15)
		return -below, err
	}
	return root.Above(gap, 0, step, limit, 1e-15)
}
