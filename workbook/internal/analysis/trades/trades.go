package trades

import (
	"slices"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
)

// trade is a row of the sheet. It is left out of the results if it is not OK,
// so Errorf, at any stage, is how one trade fails and the rest go on.
type trade struct {
	sheets.Row
	id, kind, reference string
	term                parse.Term // the Maturity, as given
	years               float64    // to the Maturity; a tenor counts as its plain years
	notional            float64
	sign                float64 // 1 for the buyer, -1 for the seller
	coupon              float64 // a fraction; 0 if blank
	discount            curve.Discount

	price price // set by the calculation
}

// inYears reports whether the Maturity is a plain number, not a tenor or a date.
func (t *trade) inYears() bool { return market.InYears(t.term) }

// pricing sets the price of some trades, and gives any pages to follow Prices.
// Its error stops all trades, so it is for an interrupted run only.
type pricing func() ([]report.Page, error)

func prepare(r *analysis.Run) analysis.Calculation {
	riskFree, ok := market.Discount.Get(r)
	warnOfRecovery(r)
	var all, single, pooled []*trade
	for _, row := range r.Table(Sheet).Rows() {
		t := readTrade(r, row, riskFree.Discount)
		all = append(all, t)
		switch t.kind {
		case bondType, cdsType, binaryCDSType:
			single = append(single, t)
		case basketType, binaryBasketType, indexType, trancheType:
			pooled = append(pooled, t)
		}
	}
	steps := []pricing{prepareSingleNames(r, single), preparePoolTrades(r, pooled)}
	if !ok || !slices.ContainsFunc(all, (*trade).OK) {
		return nil
	}
	return func() error {
		var pages []report.Page
		for _, step := range steps {
			if step == nil {
				continue
			}
			more, err := step()
			if err != nil {
				return err
			}
			pages = append(pages, more...)
		}
		if priced := slices.DeleteFunc(slices.Clone(all), func(t *trade) bool { return !t.OK() }); len(priced) > 0 {
			addPrices(r, priced, len(all))
			r.Add(pages...)
		}
		return nil
	}
}

// warnOfRecovery keeps a user from believing that a rate typed beside a trade is in its price.
func warnOfRecovery(r *analysis.Run) {
	t := r.Table(Sheet)
	for _, m := range t.Members(tradeRecovery) {
		r.Log.Warnf(t.Header(m.Column), `The column "%s" plays no part in the prices. A trade takes the Recovery of its Reference, from CDS quotes, Bond quotes, Intensities or Pool. `+
			"Enter the rate there, and delete this column.", m.Column.Name)
	}
}

func readTrade(r *analysis.Run, row sheets.Row, discount curve.Discount) *trade {
	t := &trade{
		Row: row, id: row.Text(tradeID), kind: row.Text(tradeType), reference: row.Text(tradeReference),
		term: row.Term(tradeMaturity), years: r.Years(row, tradeMaturity),
		notional: row.Number(tradeNotional), sign: 1, coupon: row.NumberOr(tradeCoupon, 0), discount: discount, price: blankPrice(),
	}
	if row.Text(tradeSide) == "sell" {
		t.sign = -1
	}
	switch {
	case t.years <= 0:
		t.Errorf(tradeMaturity, "The trade matures on %s, which is not after the valuation date. Correct either, or delete the row.", t.term.Date.Format(time.DateOnly))
	case t.years > 100:
		t.Errorf(tradeMaturity, "The trade matures on %s, over 100 years after the valuation date. Correct either.", t.term.Date.Format(time.DateOnly))
	}
	if t.coupon > 0 && t.coupon < 0.5e-4 || t.coupon >= 1 || t.kind == bondType && t.coupon > 0 && t.coupon <= 12e-4 {
		t.Warnf(tradeCoupon, "The coupon is read as %s. If that is not meant, check its unit against the header; 5%% is 500 bp.", report.InBasisPoints.Of(t.coupon))
	}
	t.warnOfUnusedCells()
	return t
}

// warnOfUnusedCells says where a cell is filled that this type of trade does not use.
func (t *trade) warnOfUnusedCells() {
	unused := []*schema.Column{tradeRule, tradeCallPrice, tradeFirstCall}
	switch t.kind {
	case "":
		return
	case bondType:
		unused = append(slices.Clip(poolColumns), tradeCounterparty)
	case cdsType, binaryCDSType:
		if !t.Has(tradeCounterparty) { // else they may tie the seller to the reference
			unused = append(unused, poolColumns...)
		}
	default:
		unused = append(unused, tradeDate, tradeSource, tradeCounterparty)
	}
	for _, c := range unused {
		if t.Has(c) {
			t.Warnf(c, "%s plays no part in the price of this %s. Clear the cell, or check the Type.", c.Name, t.kind)
		}
	}
}
