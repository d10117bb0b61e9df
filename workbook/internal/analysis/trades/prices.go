package trades

import (
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const pricesTable = "Prices"

// price is a trade's figures for the BUYER, per UNIT of notional; the table
// applies Side and Notional. What does not apply stays report.Blank.
type price struct {
	value      float64 // with accrued coupon
	stdError   float64 // of a simulated value
	parSpread  float64
	upfront    float64 // clean; positive when the buyer pays
	accrued    float64
	cash       float64 // what the buyer pays to enter the trade
	protection float64
	annuity    float64 // the premium leg for a coupon of 1

	// Changes in value.
	cs01          float64 // all spreads up 1 bp
	rate01        float64 // all zero rates up 1 bp
	recovery01    float64 // recovery up 1 point
	jumpToDefault float64

	maturity   time.Time // zero if the Maturity is in years
	convention string    // a few words on the model and the conventions applied
}

func blankPrice() price {
	b := report.Blank
	return price{
		value: b, stdError: b, parSpread: b, upfront: b, accrued: b, cash: b, protection: b, annuity: b,
		cs01: b, rate01: b, recovery01: b, jumpToDefault: b,
	}
}

// size turns a figure per unit of notional into money.
func (t *trade) size(x float64) float64 {
	if report.IsBlank(x) {
		return x
	}
	return t.notional * x
}

// held turns the buyer's figure per unit of notional into the holder's money.
func (t *trade) held(x float64) float64 {
	if report.IsBlank(x) {
		return x
	}
	return t.sign * t.notional * x
}

func addPrices(r *analysis.Run, ts []*trade, rows int) {
	r.Add(report.Page{Tables: []report.Table{report.NewTable(pricesTable,
		"Risk-neutral prices. Amounts are for your Side and Notional: a positive Value is an asset.", len(ts),
		report.Text("ID", func(i int) string { return ts[i].id }),
		report.Text("Type", func(i int) string { return ts[i].kind }),
		report.Text("Reference", func(i int) string { return ts[i].reference }),
		report.Text("Side", func(i int) string { return ts[i].Text(tradeSide) }),
		report.Money("Notional", func(i int) float64 { return ts[i].notional }),
		report.Date("Maturity date", func(i int) time.Time { return ts[i].price.maturity }),
		report.Money("Value", func(i int) float64 { return ts[i].held(ts[i].price.value) }),
		report.Money("Std error", func(i int) float64 { return ts[i].size(ts[i].price.stdError) }),
		report.BasisPoints("Par spread (bp)", func(i int) float64 { return ts[i].price.parSpread }),
		report.Percent("Upfront", func(i int) float64 { return ts[i].price.upfront }),
		report.Money("Accrued", func(i int) float64 { return ts[i].held(ts[i].price.accrued) }),
		report.Money("Cash amount", func(i int) float64 { return ts[i].held(ts[i].price.cash) }),
		report.Money("Protection leg", func(i int) float64 { return ts[i].size(ts[i].price.protection) }),
		report.Number("Annuity", func(i int) float64 { return ts[i].price.annuity }),
		report.Money("CS01", func(i int) float64 { return ts[i].held(ts[i].price.cs01) }),
		report.Money("IR01", func(i int) float64 { return ts[i].held(ts[i].price.rate01) }),
		report.Money("Recovery 01", func(i int) float64 { return ts[i].held(ts[i].price.recovery01) }),
		report.Money("Jump to default", func(i int) float64 { return ts[i].held(ts[i].price.jumpToDefault) }),
		report.Text("Convention", func(i int) string { return ts[i].price.convention }))}})
	const section = "Trades (risk-neutral)"
	r.Headline(section, "Trades priced", report.InCounts.Of(float64(len(ts))))
	if len(ts) < rows {
		r.Headline(section, "Trades in error, so no totals", report.InCounts.Of(float64(rows-len(ts))))
		return
	}
	total := 0.0
	for _, t := range ts {
		total += t.held(t.price.value)
	}
	r.Headline(section, r.InCurrency("Total value"), report.InMoney.Of(total))
}
