package pools

import (
	"cmp"
	"math"
	"slices"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// equityCoupon is the running spread that goes with an upfront, if none is given.
const equityCoupon = 0.05

var (
	quotePool = &schema.Column{
		Name: "Pool", Also: []string{"Index", "Reference", "Name"}, Required: true,
		Help: "The pool. If it is not on the Pool sheet, it is taken as 125 equal names with a recovery of 40% and the hazard rate of its index quote.",
	}
	quoteMaturity = &schema.Column{
		Name: "Maturity", Also: []string{"Tenor", "Maturity date", "Term", "Years"}, Kind: schema.Time, Range: schema.Between(0, 50).ExceptMin(), Required: true,
		Help: "Plain years give equal quarters, as in textbooks. A date, or a tenor with a Valuation date, gives real dates and market conventions.",
	}
	quoteAttach = &schema.Column{
		Name: "Attach", Also: []string{"Attachment", "Attachment point", "Lower"}, Kind: schema.Rate, Range: schema.Fraction.ExceptMax(), Required: true,
		Help: "The share of the pool that is lost before the tranche loses anything.",
	}
	quoteDetach = &schema.Column{
		Name: "Detach", Also: []string{"Detachment", "Detachment point", "Upper"}, Kind: schema.Rate, Range: schema.Fraction.ExceptMin(), Required: true,
		Help: "The pool's loss at which the tranche is gone. A row from 0 to 100% is the index quote.",
	}
	quoteSpread = &schema.Column{
		Name: "Spread (bp)", Also: []string{"Par spread", "Mid spread"}, Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "The par spread. Give this or Upfront.",
	}
	quoteUpfront = &schema.Column{
		Name: "Upfront", Also: []string{"Points upfront", "Upfront fee"}, Kind: schema.Rate, Range: schema.Between(-1, 1),
		Help: "The upfront as a share of the tranche, positive when the buyer pays.",
	}
	quoteCoupon = &schema.Column{
		Name: "Coupon (bp)", Also: []string{"Running coupon", "Running spread", "Running"}, Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "The running spread that goes with an Upfront; 500 bp if blank.",
	}
	quoteBid = &schema.Column{
		Name: "Bid", Kind: schema.Rate, Range: schema.AtLeast(-1),
		Help: "The low end of the quote, for the implied copula: a spread such as 165bp (or 165, beside a Spread (bp)), or an upfront such as 27%.",
	}
	quoteAsk = &schema.Column{
		Name: "Ask", Also: []string{"Offer"}, Kind: schema.Rate, Range: quoteBid.Range,
		Help: "The high end of the quote. With no Bid and Ask the implied copula must meet the quote exactly.",
	}

	// QuotesSheet holds the quotes of tranches and indices.
	QuotesSheet = &schema.Sheet{
		Name: "Tranche quotes", Also: []string{"Tranche prices", "Tranche spreads", "CDO quotes", "Index tranches"},
		Help:    "Market quotes of tranches and their index, one row per quote. They give implied correlations and the implied copula.",
		Columns: []*schema.Column{quotePool, quoteMaturity, quoteAttach, quoteDetach, quoteSpread, quoteUpfront, quoteCoupon, quoteBid, quoteAsk},
	}
)

// Quote is a row of Tranche quotes. Paying Upfront and then Coupon a year is fair;
// so a par spread is a Coupon with an Upfront of 0.
type Quote struct {
	Pool            string
	Term            parse.Term // the Maturity, as given
	Years           float64    // a tenor counts as its plain years
	Attach, Detach  float64
	Coupon, Upfront float64
	IsUpfront       bool
	Bid, Ask        float64 // of the upfront if IsUpfront, else of the spread; both are Value if not given
	Row             sheets.Row
}

// IsIndex reports whether the quote is that of the index itself.
func (q *Quote) IsIndex() bool { return q.Attach == 0 && q.Detach == 1 }

// Value is the figure that is quoted: the upfront, or the spread.
func (q *Quote) Value() float64 {
	if q.IsUpfront {
		return q.Upfront
	}
	return q.Coupon
}

// Cell is the column that holds the quote, for messages.
func (q *Quote) Cell() *schema.Column {
	switch {
	case q.Row.Blank(quoteSpread) && q.Row.Blank(quoteUpfront):
		return quoteBid
	case q.IsUpfront:
		return quoteUpfront
	}
	return quoteSpread
}

// unit is that in which the quote is shown.
func (q *Quote) unit() report.Unit {
	if q.IsUpfront {
		return report.InPercent
	}
	return report.InBasisPoints
}

// QuoteList is quotes, those in error included: see Row.OK.
type QuoteList []*Quote

// Of gives a pool's quotes, by maturity and then by detachment, and whether all are free of errors.
func (l QuoteList) Of(pool string) (quotes QuoteList, ok bool) {
	ok = true
	for _, q := range l {
		if spelling.NameKey(q.Pool) == spelling.NameKey(pool) {
			quotes = append(quotes, q)
			ok = ok && q.Row.OK()
		}
	}
	slices.SortStableFunc(quotes, func(a, b *Quote) int {
		return cmp.Or(cmp.Compare(a.Years, b.Years), cmp.Compare(a.Detach, b.Detach), cmp.Compare(b.Attach, a.Attach))
	})
	return quotes, ok
}

// Quotes reads the Tranche quotes sheet; without it the list is empty.
var Quotes = analysis.NewShared(func(r *analysis.Run) (QuoteList, bool) {
	t := r.Table(QuotesSheet)
	if t == nil {
		return nil, true
	}
	type identity struct {
		pool                  string
		years, attach, detach float64
	}
	var list QuoteList
	seen := make(map[identity]*Quote)
	for _, row := range t.Rows() {
		q := readQuote(r, row)
		id := identity{pool: spelling.NameKey(q.Pool), years: q.Years, attach: q.Attach, detach: q.Detach}
		if first := seen[id]; first != nil {
			row.Errorf(quoteAttach, "This tranche is quoted in %s too. Delete one of the rows, or give quotes of different days different Pools.", first.Row.Place(quoteAttach).Cell())
		}
		seen[id] = q
		list = append(list, q)
	}
	return list, t.Len() > 0
})

func readQuote(r *analysis.Run, row sheets.Row) *Quote {
	q := &Quote{
		Pool: row.Text(quotePool), Term: row.Term(quoteMaturity), Years: r.Years(row, quoteMaturity),
		Attach: row.Number(quoteAttach), Detach: row.Number(quoteDetach), Bid: row.Number(quoteBid), Ask: row.Number(quoteAsk), Row: row,
	}
	if q.Years <= 0 || q.Years > 50 {
		row.Errorf(quoteMaturity, "The quote matures on %s, which is not within 50 years after the valuation date. Correct either.", q.Term.Date.Format(time.DateOnly))
	}
	CheckPoints(row, quoteAttach, q.Attach, q.Detach)
	if row.Valid(quoteSpread, quoteUpfront, quoteCoupon, quoteBid, quoteAsk) && q.readValue() {
		q.checkBand()
		q.checkUnit()
	}
	return q
}

// CheckPoints records an error at the cell unless a tranche attaches below its detachment.
func CheckPoints(row sheets.Row, cell *schema.Column, attach, detach float64) {
	if attach >= detach {
		row.Errorf(cell, "Attach, %s, is not below Detach, %s. Correct either.", report.InPercent.Of(attach), report.InPercent.Of(detach))
	}
}

func (q *Quote) readValue() bool {
	row := q.Row
	spread := row.Number(quoteSpread)
	upfront := row.Number(quoteUpfront)
	middle := (q.Bid + q.Ask) / 2
	switch {
	case row.Has(quoteBid) != row.Has(quoteAsk):
		row.Errorf(quoteBid, "The row has only one of Bid and Ask. Enter both, or neither.")
		return false
	case row.Has(quoteSpread) && row.NumberOr(quoteUpfront, 0) == 0 && (spread > 0 || row.Blank(quoteUpfront)):
		q.Coupon = spread
	case row.Has(quoteUpfront):
		q.IsUpfront = true
		q.Upfront = upfront
		q.Coupon = row.NumberOr(quoteCoupon, row.NumberOr(quoteSpread, equityCoupon))
		if spread > 0 && spread != q.Coupon {
			row.Errorf(quoteSpread, "The row has an Upfront and a Coupon, and a different Spread too. Clear the Spread, or the Upfront.")
		}
		if row.Blank(quoteCoupon) && row.Blank(quoteSpread) {
			row.Notef(quoteUpfront, "The Upfront has no Coupon (bp), so 500 bp running is assumed.")
		}
	case math.IsNaN(middle):
		row.Errorf(quoteSpread, "The row has no Spread (bp) and no Upfront. Enter the quote, or delete the row.")
		return false
	case row.Has(quoteCoupon):
		q.IsUpfront = true
		q.Upfront = middle
		q.Coupon = row.Number(quoteCoupon)
	default:
		q.Coupon = middle
	}
	return true
}

func (q *Quote) checkBand() {
	// A bare Bid and Ask that enclose the spread as basis points share its header's unit.
	if bid, ask := q.Bid/1e4, q.Ask/1e4; !q.IsUpfront && q.Coupon > 0 && bid <= q.Coupon+1e-12 && q.Coupon <= ask+1e-12 {
		q.Bid, q.Ask = bid, ask
	}
	switch show := q.unit().Of; {
	case q.Row.Blank(quoteBid):
		q.Bid, q.Ask = q.Value(), q.Value()
	case q.Ask > 10 || q.IsUpfront && q.Ask > 1:
		q.Row.Errorf(quoteAsk, "The Ask is read as %s, which is too high or does not go with the quote. Check both, and mark the unit of Bid and Ask, as in 165bp or 27%%.", report.InPercent.Of(q.Ask))
	case q.Bid > q.Ask:
		q.Row.Errorf(quoteBid, "The Bid, %s, is above the Ask, %s. Correct either.", show(q.Bid), show(q.Ask))
	case q.Bid < 0 && !q.IsUpfront:
		q.Row.Errorf(quoteBid, "The Bid of a spread cannot be negative. Correct it, or enter the Coupon (bp) if it is an upfront.")
	case q.Value() < q.Bid-1e-12 || q.Value() > q.Ask+1e-12:
		q.Row.Errorf(quoteBid, "The quote, %s, is not between the Bid, %s, and the Ask, %s. Correct them, and mark their unit, as in 165bp or 27%%.", show(q.Value()), show(q.Bid), show(q.Ask))
	}
}

// checkUnit warns of a spread that looks like a fraction under (bp), or like
// basis points under no unit.
func (q *Quote) checkUnit() {
	cell := q.Cell()
	if q.IsUpfront && q.Row.Has(quoteCoupon) {
		cell = quoteCoupon
	}
	if q.Row.OK() && (q.Coupon > 0 && q.Coupon < 0.2e-4 || q.Coupon >= 1) {
		q.Row.Warnf(cell, "The running spread is read as %s. If that is not meant, check its unit against the header; 5%% is 500 bp.", report.InBasisPoints.Of(q.Coupon))
	}
}
