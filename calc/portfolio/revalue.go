package portfolio

import (
	"math"

	"creditsheet/calc/internal/points"
)

// ForwardCurve is one rating's zero rates as they stand at the horizon, with
// annual compounding. Rates are linear between its tenors, and flat beyond them.
type ForwardCurve struct {
	Tenors []float64 // years after the horizon, ascending; at least one
	Rates  []float64
}

func (c ForwardCurve) rate(years float64) float64 {
	return points.Linear(years, len(c.Tenors), func(i int) (x, y float64) { return c.Tenors[i], c.Rates[i] })
}

// Discount is the value at the horizon of 1 that is paid so many years after it.
// What is paid up to the horizon counts at face. It is NaN unless each tenor has a rate.
func (c ForwardCurve) Discount(years float64) float64 {
	if len(c.Tenors) == 0 || len(c.Tenors) != len(c.Rates) {
		return math.NaN()
	}
	if years <= 0 {
		return 1
	}
	return math.Exp(-years * math.Log1p(c.rate(years)))
}

// Value is that at the horizon of a face amount of 1 that pays its coupon once a
// year, counting back from maturity. What is paid up to the horizon counts at
// face, and the rest is discounted (Gupton, Finger and Bhatia 1997, chapter 2). It is
// NaN unless each tenor has a rate and the maturity is within 10,000 years.
func (c ForwardCurve) Value(coupon, maturity, horizon float64) float64 {
	if len(c.Tenors) == 0 || len(c.Tenors) != len(c.Rates) || !(math.Abs(maturity) <= 1e4) {
		return math.NaN()
	}
	const days = 3.0 / 365 // a date a whole number of years away may count as a little more
	value := 0.0
	payment := 1 + coupon
	for t := maturity; t > days || t == maturity; t, payment = t-1, coupon {
		value += payment * c.Discount(t-horizon)
	}
	return value
}
