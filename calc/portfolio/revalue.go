package portfolio

import (
	"math"
	"sort"
)

// ForwardCurve is one rating's zero rates as they stand at the horizon, with
// annual compounding. Rates are linear between its tenors, and flat beyond them.
type ForwardCurve struct {
	Tenors []float64 // years after the horizon, ascending; at least one
	Rates  []float64
}

func (c ForwardCurve) rate(years float64) float64 {
	i := sort.SearchFloat64s(c.Tenors, years)
	if i == 0 || i == len(c.Tenors) {
		return c.Rates[max(i-1, 0)]
	}
	return c.Rates[i-1] + (c.Rates[i]-c.Rates[i-1])*(years-c.Tenors[i-1])/(c.Tenors[i]-c.Tenors[i-1])
}

// Value is that at the horizon of a face amount of 1 that pays its coupon once a
// year, counting back from maturity. What is paid up to the horizon counts at
// face, and the rest is discounted (Gupton, Finger and Bhatia 1997, chapter 2).
func (c ForwardCurve) Value(coupon, maturity, horizon float64) float64 {
	const days = 3.0 / 365 // a date a whole number of years away may count as a little more
	value, payment := 0.0, 1+coupon
	for t := maturity; t > days || t == maturity; t, payment = t-1, coupon {
		if after := t - horizon; after > 0 {
			payment *= math.Exp(-after * math.Log1p(c.rate(after)))
		}
		value += payment
	}
	return value
}
