package cds

import (
	"errors"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/valid"
)

// Textbook is a contract without dates, on a notional of 1: it starts and settles
// now, and its periods are equal fractions of a year, counted back from maturity
// (McNeil, Frey and Embrechts 2015, section 10.4.4).
type Textbook struct {
	Years     float64
	Frequency int // payments a year
	Coupon    float64
	Recovery  float64 // 0 makes it a binary CDS
	Timing    curve.DefaultTiming
	NoAccrual bool // a default does not pay the coupon accrued so far
}

// Price values the contract.
func (c Textbook) Price(d curve.Discount, h curve.Hazard) (Valuation, error) {
	switch {
	case !(c.Years > 0 && c.Years <= 200):
		return Valuation{}, errors.New("the contract must mature within 200 years")
	case c.Frequency < 1 || c.Frequency > 366:
		return Valuation{}, errors.New("the contract must pay from 1 to 366 times a year")
	case !(c.Recovery >= 0 && c.Recovery <= 1):
		return Valuation{}, errors.New("the recovery rate must be from 0 to 1")
	case !valid.Finite(c.Coupon):
		return Valuation{}, errNotFinite
	}
	var l legs
	start := 0.0
	for _, end := range calendar.Periods(c.Years, c.Frequency) {
		paid, accrued := h.AtDefault(d, start, end, c.Timing)
		l.protection += paid
		l.annuity += (end - start) * d.Factor(end) * h.Survival(end)
		if !c.NoAccrual {
			l.annuity += accrued
		}
		start = end
	}
	return settlement{discount: 1}.value(l, c.Coupon, c.Recovery), nil
}
