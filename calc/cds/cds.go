// Package cds prices credit default swaps and bootstraps hazard curves under
// the ISDA standard model.
//
// Protection starts on the trade date. Coupons are Actual/360 on the 20th of
// March, June, September and December, moved off weekends; the first is paid in
// full, and its accrued part is paid back at settlement three business days
// after the trade. A default pays the accrued coupon, with the model's half-day
// bias. Curve time is Actual/365 from the trade date.
//
// A Textbook contract has equal periods and no dates.
package cds

import (
	"errors"
	"slices"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/valid"
)

// Market is the trade date and the risk-free curve from that date.
type Market struct {
	Date     time.Time
	Discount curve.Discount
}

// Contract is a standard contract on a notional of 1.
type Contract struct {
	Maturity time.Time
	Coupon   float64
	Recovery float64 // 0 makes it a binary CDS
}

// Valuation is a contract's worth to the buyer of protection, per unit of notional.
type Valuation struct {
	Protection float64 // the protection leg, at the trade date
	Annuity    float64 // the premium leg for a coupon of 1, with the whole first coupon
	Value      float64 // Protection less the premium leg, so net of accrued coupon
	Accrued    float64 // what the seller pays back of the first coupon
	Upfront    float64 // clean, at settlement; positive when the buyer pays
	Cash       float64 // what the buyer pays at settlement: Upfront less Accrued
	ParSpread  float64 // the coupon at which Upfront is 0

	coupon     float64
	settlement settlement
}

// ErrExpired means that a contract does not run past the day after the trade.
var ErrExpired = errors.New("the contract must mature at least two days after the trade date")

var errNotFinite = errors.New("a coupon, a spread or an upfront must be finite")

func (m Market) check(maturity time.Time, recovery float64) error {
	switch days := calendar.Of(maturity) - calendar.Of(m.Date); {
	case days < 2:
		return ErrExpired
	case days > 200*366:
		return errors.New("the contract must mature within 200 years")
	case !(recovery >= 0 && recovery <= 1):
		return errors.New("the recovery rate must be from 0 to 1")
	}
	return nil
}

// Price values a contract on a hazard curve.
func (m Market) Price(c Contract, h curve.Hazard) (Valuation, error) {
	if err := m.check(c.Maturity, c.Recovery); err != nil {
		return Valuation{}, err
	}
	if !valid.Finite(c.Coupon) {
		return Valuation{}, errNotFinite
	}
	s := m.scheduler().next(calendar.Of(c.Maturity))
	return s.value(legs{}.addCurve(s.pieces, h), c.Coupon, c.Recovery), nil
}

// ParSpreads gives the par spreads to ascending maturities, in little more time
// than it takes to price the longest.
func (m Market) ParSpreads(maturities []time.Time, recovery float64, h curve.Hazard) ([]float64, error) {
	if !slices.IsSortedFunc(maturities, time.Time.Compare) {
		return nil, errors.New("the maturities must ascend")
	}
	var shared legs
	spreads := make([]float64, len(maturities))
	contracts := m.scheduler()
	for i, maturity := range maturities {
		if err := m.check(maturity, recovery); err != nil {
			return nil, err
		}
		done := len(contracts.shared)
		s := contracts.next(calendar.Of(maturity))
		shared = shared.addCurve(contracts.shared[done:], h)
		spreads[i] = s.value(shared.addCurve(s.pieces[len(contracts.shared):], h), 0, recovery).ParSpread
	}
	return spreads, nil
}

// settlement is how a trade is paid for.
type settlement struct {
	accrued  float64 // years of coupon, Actual/360, that the seller pays back
	discount float64 // to the cash settlement date
}

func (s settlement) value(l legs, coupon, recovery float64) Valuation {
	return Valuation{Protection: (1 - recovery) * l.protection, Annuity: l.annuity, coupon: coupon, settlement: s}.completed()
}

// completed works out all that follows from the two legs.
func (v Valuation) completed() Valuation {
	v.Value = v.Protection - v.coupon*v.Annuity
	v.Accrued = v.coupon * v.settlement.accrued
	v.Cash = v.Value / v.settlement.discount
	v.Upfront = v.Cash + v.Accrued
	v.ParSpread = v.Protection / (v.Annuity - v.settlement.accrued*v.settlement.discount)
	return v
}

// Less gives the valuation with amounts taken off Protection and Annuity, such as
// what is lost when the seller can default.
func (v Valuation) Less(protection, annuity float64) Valuation {
	v.Protection -= protection
	v.Annuity -= annuity
	return v.completed()
}
