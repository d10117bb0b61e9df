package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/analysis/book"
)

// payment is what a facility pays on a date, for each unit of its EAD today.
type payment struct {
	years               float64
	interest, principal float64
}

// valuer values the slices at the horizon, after Gupton, Finger and Bhatia (1997), chapter 2.
type valuer struct {
	*input
	curves     []portfolio.ForwardCurve // by grade, the best first
	maturities []float64
	profiles   []repayment.Profile // nil if every facility is a bullet
	payments   []payment           // scratch space
}

// paymentsOf gives a facility's yearly payments, counting back from its maturity, until the next call.
func (v *valuer) paymentsOf(facility int) []payment {
	const days = 3.0 / 365 // a date a whole number of years away may count as a little more
	row := v.book.Row(facility)
	maturity := v.maturities[facility]
	outstanding := func(float64) float64 { return 1 }
	if ead := v.whole[facility].EAD; v.profiles != nil && amortises(&v.profiles[facility]) && ead > 0 {
		p := &v.profiles[facility]
		maturity = p.Life
		justAfter := 0.0
		if len(p.Schedule) > 0 {
			justAfter = 1e-9 // so that its balance has fallen by then
		}
		outstanding = func(years float64) float64 { return exposureAt(p, ead, years+justAfter) / ead }
	}
	v.payments = v.payments[:0]
	closing := 0.0
	for t := maturity; t > days || t == maturity; t-- {
		opening := 1.0
		if t-1 > days {
			opening = outstanding(t - 1)
		}
		rate := row.NumberOr(book.Coupon, 0)
		if row.Has(book.RateType) && row.Text(book.RateType) == book.Floating {
			rate += v.rateChange(t)
		}
		v.payments = append(v.payments, payment{years: t, interest: rate * opening, principal: opening - closing})
		closing = opening
	}
	return v.payments
}

// rateChange gives how far a floating coupon that is paid at a time has moved from today's. It follows the
// best grade's one-year forward rate. A coupon that is paid within a year of the horizon is today's.
func (v *valuer) rateChange(years float64) float64 {
	after := years - v.horizon
	if after <= 1 {
		return 0
	}
	best := v.curves[0]
	return best.Discount(after-1)/best.Discount(after) - 1/best.Discount(1)
}

// position is a slice at the horizon.
type position struct {
	state   int       // today
	values  []float64 // in each grade
	paid    float64   // the mean of what it has paid before a default
	ceiling float64   // on its value in default
	mean    float64   // of its value in the base case
	// surprise is the mean loss at default less that at the mean LGD and EAD, as where LGD follows the factor.
	surprise float64
}

// inDefault is the value in default at the mean LGD and EAD.
func (p *position) inDefault(f *portfolio.Facility) float64 {
	return min(p.paid+f.EAD*(1-f.LGD), p.ceiling)
}

// value gives a slice's values in each grade and before a default.
func (v *valuer) value(k int) position {
	s := v.slice(k)
	f := &v.model.Facilities[k]
	amount := s.share * v.whole[s.facility].EAD
	p := position{values: make([]float64, len(v.curves)), paid: amount - f.EAD, ceiling: math.Inf(1)}
	for _, due := range v.paymentsOf(s.facility) {
		for grade, curve := range v.curves {
			p.values[grade] += amount * (due.interest + due.principal) * curve.Discount(due.years-v.horizon)
		}
		if due.years < s.years && due.years > 0 {
			p.paid += amount * due.interest * (1 - v.defaultedBy(s.facility, due.years, s.years))
		}
	}
	// A default must not be worth more than a downgrade, or more defaults would lower the loss.
	if f.PD < 1 {
		p.ceiling = slices.Min(p.values)
	}
	return p
}
