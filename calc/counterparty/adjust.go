// Package counterparty values the risk that a party to a CDS defaults, and
// filters a hidden state of the economy from the defaults that are seen. All
// probabilities are risk-neutral, and times are years. Equation numbers are those
// of McNeil, Frey and Embrechts, Quantitative Risk Management (2015).
package counterparty

import (
	"cmp"
	"context"
	"errors"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/valid"
)

// Parties holds a figure for each party: the Buyer buys protection on the Reference from the Seller.
type Parties struct{ Buyer, Reference, Seller float64 }

func (p Parties) sum() float64      { return p.Buyer + p.Reference + p.Seller }
func (p Parties) nonNegative() bool { return valid.NonNegative(p.Buyer, p.Reference, p.Seller) }

// Swap is a CDS on a notional of 1. Premiums are quarterly, counted back from the
// maturity, and none accrues on default; a loss is paid at once.
type Swap struct {
	Years      float64
	Coupon     *float64 // nil is the par spread
	LGD        Parties
	Collateral *Thresholds // nil is none
	Discount   curve.Discount
}

// Thresholds is how much each party may owe before it posts the rest as collateral (17.15).
type Thresholds struct{ Buyer, Seller float64 }

// Adjustments is what counterparty risk does to a Swap. To the buyer it is worth Value - CVA + DVA.
type Adjustments struct {
	ParSpread, Value float64 // between parties that cannot default
	CVA, DVA         float64
	// The same if the three defaulted independently, each with its own curve (17.11).
	// What CVA has beyond IndependentCVA is wrong-way risk.
	IndependentCVA, IndependentDVA float64
}

// Model is how the three parties default: States, CommonFactor or Copula.
type Model interface {
	check() error
	// survival is the reference's probability of survival to t, as seen today.
	survival(t float64) float64
	// losses gives the rates of expected loss at a time, before LGD and discounting:
	// on the seller's default and on the buyer's, and then both under independence.
	losses(r remainder) adaptive.Four
}

// Adjust values a swap under a model. At the first default of the buyer or the
// seller it is closed out at its risk-free value, less the collateral that was held
// just before (17.13, 17.14).
func Adjust(ctx context.Context, s Swap, m Model) (Adjustments, error) {
	if m == nil {
		return Adjustments{}, errors.New("there is no model")
	}
	if err := cmp.Or(s.check(), m.check()); err != nil {
		return Adjustments{}, err
	}
	if states, ok := m.(interface {
		over(years float64) (Model, error)
	}); ok {
		var err error
		m, err = states.over(s.Years)
		if err != nil {
			return Adjustments{}, err
		}
	}
	c := contract{Swap: s, dates: calendar.Periods(s.Years, 4)}
	protection := c.after(0).value(m.survival)
	c.coupon = 1
	annuity := protection - c.after(0).value(m.survival)
	a := Adjustments{ParSpread: protection / annuity}
	c.coupon = a.ParSpread
	if s.Coupon != nil {
		c.coupon = *s.Coupon
		a.Value = protection - *s.Coupon*annuity
	}
	var sum adaptive.Four
	start := 0.0
	for _, end := range c.dates { // the value jumps at each premium
		sum.AddScaled(1, adaptive.Integrate(func(t float64) (rates adaptive.Four) {
			if ctx.Err() == nil {
				rates.AddScaled(s.Discount.Factor(t), m.losses(c.after(t)))
			}
			return rates
		}, start, end, 1e-10))
		start = end
	}
	a.CVA = s.LGD.Seller * sum[0]
	a.DVA = s.LGD.Buyer * sum[1]
	a.IndependentCVA = s.LGD.Seller * sum[2]
	a.IndependentDVA = s.LGD.Buyer * sum[3]
	return a, ctx.Err()
}

func (s Swap) check() error {
	switch {
	case !(s.Years > 0 && s.Years <= 200):
		return errors.New("the maturity must be above 0 and within 200 years")
	case !s.LGD.nonNegative() || max(s.LGD.Buyer, s.LGD.Reference, s.LGD.Seller) > 1:
		return errors.New("each LGD must be from 0 to 1")
	case s.Coupon != nil && !valid.NonNegative(*s.Coupon), s.Collateral != nil && !(min(s.Collateral.Buyer, s.Collateral.Seller) >= 0):
		return errors.New("neither the coupon nor a threshold can be negative")
	}
	return nil
}

// buyerLoses is what the seller's default leaves unpaid, given the swap's values just before and after it.
func (s Swap) buyerLoses(before, after float64) float64 {
	if s.Collateral != nil {
		after -= max(before-s.Collateral.Seller, 0)
	}
	return max(after, 0)
}

// sellerLoses is what the buyer's default leaves unpaid, given the swap's values just before and after it.
func (s Swap) sellerLoses(before, after float64) float64 {
	if s.Collateral != nil {
		after += max(-before-s.Collateral.Buyer, 0)
	}
	return max(-after, 0)
}
