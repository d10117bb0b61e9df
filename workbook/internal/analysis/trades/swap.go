package trades

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"creditsheet/calc/bond"
	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
)

var accrualOnDefault = &schema.Column{
	Name: "Accrual on default", Also: []string{"Accrued premium"}, Kind: schema.Flag, Default: "yes",
	Help: "Whether a CDS whose Maturity is in plain years pays the premium accrued up to a default. Many textbooks leave it out; a standard contract always pays it.",
}

// swap is a CDS or a binary CDS.
type swap struct {
	*trade
	curveSpec curveSpec
	life      float64 // years to the maturity
	legs      func(m scenario, recovery float64) (cds.Valuation, error)
	seller    sellerRisk // nil if the seller is safe
}

func prepareSwap(r *analysis.Run, t *trade, n name) singleName {
	s := &swap{trade: t, life: t.years}
	switch {
	case !t.Has(tradeMaturity) || !(t.years > 0):
	case t.inYears():
		s.makeTextbook(r, n)
	default:
		s.makeStandard(r)
	}
	t.price.convention += "; " + n.source()
	if t.Has(tradeCounterparty) {
		s.seller = prepareSellerRisk(r, t)
		t.price.convention += "; the seller can default"
	}
	if t.Has(tradeCounterparty) && n.movesWithRates() {
		t.Errorf(tradeCounterparty, "The hazard rate of %s moves with interest rates, which is not allowed for beside a Counterparty. Clear this cell, or that name's Rate loading.", t.reference)
	}
	if t.kind == cdsType && t.Blank(tradeCoupon) {
		t.Notef(tradeCoupon, "The CDS has no Coupon (bp), so its Value and Upfront are those of protection paid for wholly in advance. Enter the running coupon if it has one.")
	}
	n.reaches(t, s.life)
	s.curveSpec = curveSpec{name: n, years: horizon(s.life), rule: bond.Face}
	return singleName{trade: t, curveSpec: s.curveSpec, life: s.life, seconds: 5e-5 * s.life, value: s.value, revalue: s.revalue}
}

func (s *swap) makeTextbook(r *analysis.Run, n name) {
	s.refuseTradeDate()
	frequency := cmp.Or(s.Text(tradeFrequency), "quarterly")
	terms := cds.Textbook{Years: s.years, Frequency: market.PerYear(frequency), Coupon: s.coupon, Timing: market.Timing(r), NoAccrual: !r.Settings.Flag(accrualOnDefault)}
	s.legs = func(m scenario, recovery float64) (cds.Valuation, error) {
		c := terms
		c.Recovery = recovery
		return c.Price(m.discount, m.hazard)
	}
	s.price.convention = "Equal " + frequency + " periods" + timingWords(r)
	if terms.NoAccrual {
		s.price.convention += ", no accrual on default"
	}
	if n.quoted != nil && len(n.quoted.Quotes) > 0 {
		s.Notef(tradeMaturity, "A Maturity in plain years is priced on equal periods with no calendar, so its par spread differs a little from the quotes. For the standard contract, write a tenor such as 5Y.")
	}
}

// timingWords says how defaults are timed, unless that is the usual way.
func timingWords(r *analysis.Run) string {
	if market.Timing(r) == curve.AnyTime {
		return ""
	}
	return ", default at " + r.Settings.Text(market.DefaultTiming)
}

func (s *swap) makeStandard(r *analysis.Run) {
	today := r.ValuationDate()
	start := s.start(r)
	maturity := s.term.Date
	switch {
	case s.term.IsDate():
	case s.term.Days > 0 || s.term.Months%3 != 0:
		s.Errorf(tradeMaturity, "A standard CDS has no tenor of %s. Give a multiple of 3 months, or the maturity date.", s.term)
		return
	default:
		maturity = cds.StandardMaturity(start, s.term.Months)
	}
	if maturity.Before(today.AddDate(0, 0, 2)) {
		s.Errorf(tradeMaturity, "The CDS matures on %s, but must run at least two days past the valuation date. Correct one of the two dates, or delete the row.", maturity.Format(time.DateOnly))
	}
	if s.Has(tradeFrequency) && market.PerYear(s.Text(tradeFrequency)) != 4 {
		s.Errorf(tradeFrequency, "A standard CDS pays quarterly. Clear the cell, or give the Maturity in plain years for equal periods of another length.")
	}
	s.legs = func(m scenario, recovery float64) (cds.Valuation, error) {
		contract := cds.Contract{Maturity: maturity, Coupon: s.coupon, Recovery: recovery}
		if m.pricer != nil {
			return m.pricer.Price(contract, m.hazard)
		}
		return cds.Market{Date: today, Discount: m.discount}.Price(contract, m.hazard)
	}
	s.life = parse.Term{Date: maturity}.YearsFrom(today)
	s.price.maturity = maturity
	s.price.convention = "ISDA standard model"
}

// payout is what a default pays.
func (s *swap) payout(c credit) float64 { return 1 - s.recovery(c) }

func (s *swap) recovery(c credit) float64 {
	if s.kind == binaryCDSType {
		return 0
	}
	return c.recovery
}

func (s *swap) valuation(m scenario) (cds.Valuation, error) {
	m, err := s.curveSpec.inMarket(m)
	if err != nil {
		return cds.Valuation{}, err
	}
	v, err := s.legs(m, s.recovery(m.credit))
	if err == nil && s.seller != nil {
		protection, annuity := s.seller(m.hazard, m.discount, s.life)
		v = v.Less(s.payout(m.credit)*protection, annuity)
	}
	return v, err
}

func (s *swap) revalue(_ context.Context, m scenario) (float64, error) {
	v, err := s.valuation(m)
	return v.Value, err
}

func (s *swap) value(m *scenarios, d *details) error {
	v, err := s.valuation(m.base)
	if err != nil {
		return err
	}
	if math.IsNaN(v.ParSpread) || math.IsInf(v.ParSpread, 0) {
		return errors.New("default is so near that no premium would be paid")
	}
	p := &s.price
	p.value = v.Value
	p.parSpread = v.ParSpread
	p.upfront = v.Upfront
	p.accrued = v.Accrued
	p.cash = v.Cash
	p.protection = v.Protection
	p.annuity = v.Annuity
	p.jumpToDefault = s.payout(m.base.credit) - v.Accrued - v.Value
	d.risks = append(d.risks, s.measureRisk(m, func(m scenario) (float64, error) {
		v, err := s.valuation(m)
		return v.Value, err
	})...)
	return nil
}
