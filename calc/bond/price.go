package bond

import (
	"math"

	"creditsheet/calc/curve"
)

// RecoveryRule names the amount of which the holder recovers a share at default (McNeil, Frey and Embrechts 2015,
// section 10.4.3).
type RecoveryRule int

// The rules of recovery.
const (
	Face        RecoveryRule = iota // of the face value, at once; coupons are lost
	Treasury                        // of each payment, when it was due
	MarketValue                     // of the bond's price just before the default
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
			price += m.Recovery * paid
			start = end
		}
	}
	return price
}

// Recovered is what the holder would recover from a default today, given the bond's full price.
func (b Bond) Recovered(m Model, price float64) float64 {
	switch m.Rule {
	case Treasury:
		return m.Recovery * b.RiskFree(m.Discount)
	case MarketValue:
		return m.Recovery * price
	}
	return m.Recovery
}
