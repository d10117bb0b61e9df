package trades

import (
	"math"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const pricesTable = "Prices"

// price is a trade's figures for the buyer, per unit of notional; the table applies Side and Notional. A figure that
// does not apply stays report.Blank.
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
	r.Add(report.Page{Tables: []report.Table{priceTable(ts)}, Charts: []report.Chart{valueChart(r, ts)}, Notes: priceNotes})
	const section = "Trades (risk-neutral)"
	r.Headline(section, "Trades priced", report.InCounts.Of(float64(len(ts))))
	if len(ts) < rows {
		r.Headline(section, "Trades in error, so no totals", report.InCounts.Of(float64(rows-len(ts))))
		return
	}
	// Simulated trades share their random numbers, so their errors are added in full.
	var value, stdError, cs01 float64
	for _, t := range ts {
		value = add(value, t.held(t.price.value))
		cs01 = add(cs01, t.held(t.price.cs01))
		if !report.IsBlank(t.price.stdError) {
			stdError += t.size(t.price.stdError)
		}
	}
	if stdError == 0 {
		stdError = report.Blank
	}
	if !report.IsBlank(value) {
		r.SimulatedHeadline(section, r.InCurrency("Total value"), report.InMoney.Of(value), report.InMoney.Of(stdError))
	}
	if !report.IsBlank(cs01) {
		r.Headline(section, r.InCurrency("Total CS01"), report.InMoney.Of(cs01))
	}
}

// add leaves a total blank if any of its terms is.
func add(total, x float64) float64 {
	if report.IsBlank(total) || report.IsBlank(x) {
		return report.Blank
	}
	return total + x
}

func priceTable(ts []*trade) report.Table {
	held := func(name string, figure func(price) float64) report.Column {
		return report.Money(name, func(i int) float64 { return ts[i].held(figure(ts[i].price)) })
	}
	return report.NewTable(pricesTable,
		"Risk-neutral prices, for your Side and Notional. Value includes accrued coupon, and is positive for an asset. "+
			"Cash amount is what your side would pay to enter the trade today, or receive if negative: for a CDS, the clean Upfront amount less Accrued. "+
			"Upfront, in per cent, is the market quote: positive when the buyer pays, whatever your side. CS01, IR01, Recovery 01 and Jump to default are changes in Value, positive for a gain.", len(ts),
		report.Text("ID", func(i int) string { return ts[i].id }),
		report.Text("Type", func(i int) string { return ts[i].kind }),
		report.Text("Reference", func(i int) string { return ts[i].reference }),
		report.Text("Side", func(i int) string { return ts[i].Text(tradeSide) }),
		report.Money("Notional", func(i int) float64 { return ts[i].notional }),
		report.Date("Maturity date", func(i int) time.Time { return ts[i].price.maturity }),
		held("Value", func(p price) float64 { return p.value }),
		report.Money("Std error", func(i int) float64 { return ts[i].size(ts[i].price.stdError) }),
		report.BasisPoints("Par spread (bp)", func(i int) float64 { return ts[i].price.parSpread }),
		report.Percent("Upfront", func(i int) float64 { return ts[i].price.upfront }),
		held("Upfront amount", func(p price) float64 { return p.upfront }),
		held("Accrued", func(p price) float64 { return p.accrued }),
		held("Cash amount", func(p price) float64 { return p.cash }),
		report.Money("Protection leg", func(i int) float64 { return ts[i].size(ts[i].price.protection) }),
		report.Number("Annuity", func(i int) float64 { return ts[i].price.annuity }),
		held("CS01", func(p price) float64 { return p.cs01 }),
		held("IR01", func(p price) float64 { return p.rate01 }),
		held("Recovery 01", func(p price) float64 { return p.recovery01 }),
		held("Jump to default", func(p price) float64 { return p.jumpToDefault }),
		report.Text("Convention", func(i int) string { return ts[i].price.convention }))
}

var priceNotes = []string{
	"Accrued is the coupon earned since the last coupon date. The buyer of a standard CDS pays the whole next coupon, so the seller pays Accrued back at settlement, three business days on; " +
		"Cash amount is as of that day, and Value as of the valuation date. The buyer of a bond pays Accrued on top of the clean price.",
	"Protection leg has no sign. Annuity is the worth of a coupon of 100% a year on a notional of 1. To the buyer of a swap, Value = Protection leg − coupon × Annuity × Notional.",
	"CS01: all of the reference's spreads up by 1 bp. IR01: all risk-free zero rates up by 1 bp. Recovery 01: the recovery rate up by 1 point. CDS quotes are fitted again each time; quoted bond prices follow the rates. " +
		"Jump to default: the reference defaults now, and the accrued premium is settled. An empty cell does not apply, or is not calculated for that kind of trade.",
}

func valueChart(r *analysis.Run, ts []*trade) report.Chart {
	const maxBars = 15
	ts, which := report.Top(ts, maxBars, "largest", func(t *trade) float64 { return math.Abs(t.size(t.price.value)) })
	chart := report.Chart{Title: "Value by trade" + which, Kind: report.Bars, X: report.Axis{Title: "Trade"}, Y: report.Axis{Title: r.InCurrency("Value"), Unit: report.InMoney}}
	values := report.Series{Name: "Value"}
	for _, t := range ts {
		chart.Categories = append(chart.Categories, t.id)
		values.Y = append(values.Y, t.held(t.price.value))
	}
	chart.Series = []report.Series{values}
	return chart
}
