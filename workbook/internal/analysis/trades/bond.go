package trades

import (
	"cmp"
	"context"

	"creditsheet/calc/bond"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/parse"
)

const bondPricesTable = "Bond prices"

// face is the face value in which bond prices are quoted.
const face = 100

// heldBond is a trade in a bond.
type heldBond struct {
	*trade
	curveSpec  curveSpec
	bond       bond.Bond
	rule       bond.RecoveryRule
	timing     curve.DefaultTiming
	call       bond.Call // its Price is 0 if there is none
	simulation bond.CallOptions
}

func prepareBond(r *analysis.Run, t *trade, n name) singleName {
	b := &heldBond{trade: t, rule: recoveryRules.Value(t.Text(tradeRule)), timing: market.Timing(r)}
	if !t.Has(tradeMaturity) || !(t.years > 0) {
		return singleName{}
	}
	frequency := cmp.Or(t.Text(tradeFrequency), "annual")
	terms := market.BondTerms(r, t.term, t.coupon, frequency)
	if t.inYears() {
		t.refuseTradeDate()
		t.price.convention = "Equal " + frequency + " periods"
	} else {
		terms.Maturity = market.DateOf(t.term, t.start(r))
		t.price.maturity = terms.Maturity
		t.price.convention = "Act/Act " + frequency
	}
	t.price.convention += timingWords(r) + "; " + n.source()
	var err error
	b.bond, err = bond.New(terms)
	if err != nil {
		t.Errorf(tradeMaturity, "The Maturity is %s, but %v. Correct it or the Trade date, or delete the row.", t.term, err)
		return singleName{}
	}
	n.reaches(t, b.bond.Years())
	b.curveSpec = curveSpec{name: n, years: horizon(b.bond.Years()), rule: b.rule}
	return singleName{
		trade: t, curveSpec: b.curveSpec, life: b.bond.Years(),
		seconds: 2e-5*b.bond.Years() + b.readCall(r, n),
		value:   func(m *scenarios, d *details) error { return b.value(r.Context, m, d) },
		revalue: b.revalue,
	}
}

// revalue takes a call as if the future were known. A simulated call has no CS01 or IR01 whose moves it could follow.
func (b *heldBond) revalue(ctx context.Context, m scenario) (float64, error) {
	withoutVolatility := *b
	withoutVolatility.simulation = bond.CallOptions{}
	full, _, _, err := withoutVolatility.fullPrice(ctx, m)
	return full, err
}

// readCall gives the seconds that valuing the call will take.
func (b *heldBond) readCall(r *analysis.Run, n name) float64 {
	if !b.Has(tradeCallPrice) {
		if b.Has(tradeFirstCall) && b.Blank(tradeCallPrice) {
			b.Errorf(tradeCallPrice, "The bond has a First call but no Call price. Enter it, such as 100, or clear First call.")
		}
		return 0
	}
	b.call = bond.Call{Price: b.Number(tradeCallPrice) / face}
	switch first := b.Term(tradeFirstCall); {
	case !b.Has(tradeFirstCall):
	case first.IsDate() || !b.inYears() && !market.InYears(first):
		b.call.From = parse.Term{Date: market.DateOf(first, b.start(r))}.YearsFrom(r.ValuationDate())
	default:
		b.call.From = first.Years
	}
	if !b.bond.Callable(b.call) {
		b.Warnf(tradeFirstCall, "The bond has no coupon date from its First call until before it matures, so it cannot be called. Check First call and Frequency.")
		b.call = bond.Call{}
		return 0
	}
	if n.movesWithRates() {
		b.Errorf(tradeCallPrice, "The hazard rate of %s moves with interest rates, which the value of a call does not allow for. Clear this cell, or that name's Rate loading.", b.reference)
		return 0
	}
	if n.process == nil {
		if b.OK() {
			b.Warnf(tradeCallPrice, "The hazard rate of %s does not move at random, so the call is valued as if the future were known, which understates it. Give the name a row on Intensities.", b.reference)
		}
		b.price.convention += "; call without volatility"
		return 5e-4 * b.bond.Years()
	}
	b.price.convention += "; call simulated"
	b.simulation = bond.CallOptions{Intensity: &n.process.Process, Paths: r.Settings.Int(analysis.Scenarios), Seed: r.Seed(), Threads: r.Threads, Progress: r.Progress("Callable bond " + b.id)}
	return 2e-7 * float64(b.simulation.Paths) * b.bond.CallSteps(n.process.Process)
}

func (b *heldBond) model(m scenario) bond.Model {
	return bond.Model{Discount: m.discount, Hazard: m.hazard, Recovery: m.recovery, Rule: b.rule, Timing: b.timing}
}

// fullPrice gives the price, and the call that has been taken off it.
func (b *heldBond) fullPrice(ctx context.Context, m scenario) (price, call, stdError float64, err error) {
	m, err = b.curveSpec.inMarket(m)
	if err != nil {
		return 0, 0, 0, err
	}
	if b.call.Price > 0 {
		call, stdError, err = b.bond.CallValue(ctx, b.model(m), b.call, b.simulation)
	}
	return b.bond.Price(b.model(m)) - call, call, stdError, err
}

func (b *heldBond) value(ctx context.Context, m *scenarios, d *details) error {
	full, call, stdError, err := b.fullPrice(ctx, m.base)
	if err != nil {
		return err
	}
	p := &b.price
	p.value = full
	p.cash = full
	p.accrued = b.bond.Accrued()
	p.jumpToDefault = b.bond.Recovered(b.model(m.base), full) - full
	if b.simulation.Intensity != nil {
		p.stdError = stdError
	} else {
		d.risks = append(d.risks, b.measureRisk(m, func(m scenario) (float64, error) {
			full, _, _, err := b.fullPrice(ctx, m)
			return full, err
		})...)
	}
	if b.call.Price == 0 {
		call = report.Blank
	}
	d.bonds = append(d.bonds, bondPrice{b, call})
	return nil
}

// bondPrice is a row of the table Bond prices.
type bondPrice struct {
	*heldBond
	callValue float64
}

func perFace(x float64) float64 {
	if report.IsBlank(x) {
		return x
	}
	return face * x
}

// rateOrBlank leaves a yield or spread empty where the price is too extreme to have one.
func rateOrBlank(rate float64, err error) float64 { return report.BlankUnless(err == nil, rate) }

func bondPage(b []bondPrice) report.Page {
	return report.Page{Tables: []report.Table{report.NewTable(bondPricesTable,
		"The bonds among the trades, per 100 of face value. The full price is the clean price plus accrued coupon, and is net of the issuer's call. "+
			"The risk-free price is clean, with no default and no call. Yield and Z-spread are to maturity. Std error is the standard error of a simulated call, and so of the prices too.", len(b),
		report.Text("ID", func(i int) string { return b[i].id }),
		report.Text("Reference", func(i int) string { return b[i].reference }),
		report.Text("Recovery rule", func(i int) string { return b[i].Text(tradeRule) }),
		report.Number("Clean price", func(i int) float64 { return face * (b[i].price.value - b[i].price.accrued) }),
		report.Number("Accrued", func(i int) float64 { return face * b[i].price.accrued }),
		report.Number("Full price", func(i int) float64 { return face * b[i].price.value }),
		report.Number("Call value", func(i int) float64 { return perFace(b[i].callValue) }),
		report.Number("Std error", func(i int) float64 { return perFace(b[i].price.stdError) }),
		report.Number("Risk-free price", func(i int) float64 { return face * (b[i].bond.RiskFree(b[i].discount) - b[i].price.accrued) }),
		report.Percent("Yield", func(i int) float64 {
			return rateOrBlank(b[i].bond.Yield(b[i].price.value, market.UsualCompounding(b[i].term)))
		}),
		report.Text("Compounding", func(i int) string { return market.CompoundingName(market.UsualCompounding(b[i].term)) }),
		report.BasisPoints("Z-spread (bp)", func(i int) float64 { return rateOrBlank(b[i].bond.Spread(b[i].price.value, b[i].discount)) }))}}
}
