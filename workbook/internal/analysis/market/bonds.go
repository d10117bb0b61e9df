package market

import (
	"cmp"
	"errors"
	"slices"

	"creditsheet/calc/bond"
	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const bondSpreadsTable = "Bond spreads"

// face is the face value in which bond prices are quoted.
const face = 100

var (
	bondName = &schema.Column{
		Name: "Name", Also: []string{"Issuer", "Entity", "Reference", "Obligor", "Ticker"}, Required: true,
		Help: "The issuer. Its bonds make one curve, in any order.",
	}
	bondMaturity = &schema.Column{
		Name: "Maturity", Also: []string{"Maturity date", "Tenor", "Term", "Years"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(), Required: true,
		Help: "When the bond is repaid. Coupon dates count back from it.",
	}
	bondCoupon = &schema.Column{
		Name: "Coupon", Also: []string{"Coupon rate"}, Kind: schema.Rate, Range: schema.Between(0, 0.5), Required: true,
		Help: "The yearly coupon, as a share of face value; 0 for a zero-coupon bond.",
	}
	bondFrequency = &schema.Column{
		Name: "Frequency", Also: []string{"Coupon frequency", "Coupons per year"}, Kind: schema.Choice, Choices: Frequencies, Default: "annual",
		Help: "How often the coupon is paid. 1, 2, 4 and 12 will do too.",
	}
	bondPrice = &schema.Column{
		Name: "Price", Also: []string{"Clean price", "Mid price", "Market price"}, Kind: schema.Number, Range: schema.Between(0, 1000).ExceptMin(),
		Help: "The clean price per 100 of face value, such as 97.25. Give this or Yield.",
	}
	bondYield = &schema.Column{
		Name: "Yield", Also: []string{"Yield to maturity", "YTM"}, Kind: schema.Rate, Range: schema.Between(-0.2, 1).ExceptMax(),
		Help: "The yield to maturity, used where there is no Price. See Compounding.",
	}
	bondRecovery    = recoveryColumn("The share of face value recovered at default. One row of a name is enough.")
	bondCompounding = &schema.Column{
		Name: "Compounding", Kind: schema.Choice,
		Choices: []schema.Option{{Name: CompoundingName(bond.Periodic), Also: []string{"periodic", "market"}}, {Name: CompoundingName(bond.Continuous)}},
		Help:    "The compounding of the yields. If blank, it is per coupon, as the market quotes; but continuous, as in textbooks, where Maturity is in plain years.",
	}
	bondRiskFree = &schema.Column{
		Name: "Risk-free yield", Also: []string{"Benchmark yield", "Treasury yield", "Government yield"}, Kind: schema.Rate, Range: curveRate.Range,
		Help: "The yield of a comparable bond that cannot default. If given, it discounts this bond in place of the Curve.",
	}

	// BondsSheet holds the bond quotes.
	BondsSheet = &schema.Sheet{
		Name: "Bond quotes", Also: []string{"Bond yields"},
		Help:    "Prices or yields of fixed-coupon bonds, one row per bond. They give each issuer a risk-neutral hazard curve.",
		Columns: []*schema.Column{bondName, bondMaturity, bondCoupon, bondFrequency, bondPrice, bondYield, bondRecovery, bondCompounding, bondRiskFree},
	}
)

type bondQuote struct {
	bond.Quote
	terms         bond.Terms
	tenor         string
	yield, spread float64
	compounding   bond.Compounding
	row           sheets.Row
	valueCell     *schema.Column
}

// BondCurves bootstraps the bond quotes, or else fits them; without that sheet it
// is empty. One name's error leaves the others fit to use. Its Market is not set.
var BondCurves = analysis.NewShared(func(r *analysis.Run) (Credit, bool) {
	t := r.Table(BondsSheet)
	if t == nil {
		return Credit{}, true
	}
	c := Credit{byName: make(map[string]*CreditCurve)}
	for _, n := range quotedNames(t, bondName) {
		fitted, ok := readBonds(r, n)
		c.byName[spelling.NameKey(n.Name)] = nil
		if ok && r.Context.Err() == nil && fitted.bootstrapBonds() {
			c.byName[spelling.NameKey(n.Name)] = fitted
			c.Curves = append(c.Curves, fitted)
			if fitted.fitted {
				noteFittedIssuer(r)
			}
		}
	}
	return c, t.Len() > 0
})

func readBonds(r *analysis.Run, n quotedName) (*CreditCurve, bool) {
	c := &CreditCurve{Name: n.Name, Recovery: n.Rows[0].Number(bondRecovery), timing: Timing(r)}
	if recovery, dissent := n.common(bondRecovery); dissent != nil {
		dissent.Errorf(bondRecovery, "%s has more than one Recovery, and a curve has just one. Make them the same.", n.Name)
	} else if recovery >= 0 {
		c.Recovery = recovery
	}
	discounted := true
	for _, row := range n.Rows {
		var riskFree RiskFree
		if row.Blank(bondRiskFree) {
			riskFree, discounted = Discount.Get(r)
		}
		c.bonds = append(c.bonds, readBond(r, row, riskFree.Discount))
	}
	return c, discounted && n.OK()
}

func readBond(r *analysis.Run, row sheets.Row, discount curve.Discount) bondQuote {
	term := row.Term(bondMaturity)
	q := bondQuote{Quote: bond.Quote{Discount: discount}, tenor: term.String(), compounding: UsualCompounding(term), row: row, valueCell: bondPrice}
	if row.Blank(bondPrice) && row.Blank(bondYield) {
		row.Errorf(bondPrice, "The bond has neither a Price nor a Yield. Enter one, or delete the row.")
	}
	if !row.Has(bondMaturity) {
		return q
	}
	var err error
	q.terms = BondTerms(r, term, row.NumberOr(bondCoupon, 0), row.Text(bondFrequency))
	q.Bond, err = bond.New(q.terms)
	if err != nil {
		row.Errorf(bondMaturity, "The Maturity is %s, but %v. Correct it, or delete the row.", term, err)
	}
	if row.OK() {
		q.readPrice(r)
	}
	return q
}

func (q *bondQuote) readPrice(r *analysis.Run) {
	row := q.row
	switch chosen := row.Text(bondCompounding); {
	case chosen == CompoundingName(bond.Continuous):
		q.compounding = bond.Continuous
	case chosen != "":
		q.compounding = bond.Periodic
	case q.compounding == bond.Continuous && (row.Blank(bondPrice) || row.Has(bondRiskFree)):
		r.Log.Notef(r.Table(BondsSheet).Header(bondYield), "Where Maturity is in plain years, yields are read as continuously compounded. For market yields, say per coupon in a column Compounding.")
	}
	if row.Has(bondRiskFree) {
		flat, _ := q.Bond.Yield(q.Bond.AtYield(row.Number(bondRiskFree), q.compounding), bond.Continuous) // the column's range has such a yield
		q.Discount = curve.FlatDiscount(flat)
	}
	q.Price = row.Number(bondPrice)/face + q.Bond.Accrued()
	if row.Blank(bondPrice) {
		q.valueCell = bondYield
		q.Price = q.Bond.AtYield(row.Number(bondYield), q.compounding)
	}
	var errYield, errSpread error
	q.yield, errYield = q.Bond.Yield(q.Price, q.compounding)
	q.spread, errSpread = q.Bond.Spread(q.Price, q.Discount)
	switch given := row.Number(bondYield); {
	case errYield != nil || errSpread != nil:
		row.Errorf(q.valueCell, "No yield gives this bond such a price. Check it; a Price is clean, and per 100 of face value.")
	case row.Number(bondPrice) < 2:
		row.Warnf(bondPrice, "The Price is read as %v per 100 of face value. If you mean %.6g, enter that as a plain number.", row.Number(bondPrice), face*row.Number(bondPrice))
	case given > q.yield+5e-4 || given < q.yield-5e-4:
		row.Warnf(bondYield, "The Price is used, and its yield is %.3f%% (compounding: %s), not this one. Check both, and the Frequency.", 100*q.yield, CompoundingName(q.compounding))
	}
}

func (c *CreditCurve) bootstrapBonds() bool {
	slices.SortStableFunc(c.bonds, func(a, b bondQuote) int { return cmp.Compare(a.Bond.Years(), b.Bond.Years()) })
	var err error
	c.Hazard, err = c.refitBonds(Shift{})
	if err == nil || c.fitBonds() {
		return true
	}
	at := &bond.QuoteError{Err: err}
	errors.As(err, &at)
	switch q := c.bonds[at.Index]; {
	case errors.Is(err, bond.ErrNegativeHazard):
		q.row.Errorf(q.valueCell, "The %s bond of %s needs a negative hazard rate: its price is too high, given the risk-free rates and any shorter bonds. Check this quote and the shorter ones.", q.tenor, c.Name)
	case errors.Is(err, bond.ErrSameMaturity):
		q.row.Errorf(bondMaturity, "The %s bond of %s has the same maturity as the bond in %s. Delete one of them.", q.tenor, c.Name, c.bonds[at.Index-1].row.Place(bondMaturity).Cell())
	default:
		q.row.Errorf(q.valueCell, "The %s bond of %s is too cheap for any hazard rate, given its Recovery and any shorter bonds. Lower the Recovery, or check the quote; a Price is per 100 of face value.", q.tenor, c.Name)
	}
	return false
}

func (c *CreditCurve) bondRows() []curveRow {
	var rows []curveRow
	for _, q := range c.bonds {
		row := curveRow{CreditCurve: c, tenor: q.tenor, maturity: q.terms.Maturity, years: q.Bond.Years(), parSpread: report.Blank, coupon: report.Blank, upfront: report.Blank}
		row.repricing = q.Bond.Price(bond.Model{Discount: q.Discount, Hazard: c.Hazard, Recovery: c.Recovery, Timing: c.timing}) - q.Price
		var swap cds.Valuation
		var err error
		if row.maturity.IsZero() {
			swap, err = cds.Textbook{Years: row.years, Frequency: 4, Recovery: c.Recovery}.Price(q.Discount, c.Hazard)
		} else {
			swap, err = cds.Market{Date: q.terms.Date, Discount: q.Discount}.Price(cds.Contract{Maturity: row.maturity, Recovery: c.Recovery}, c.Hazard)
		}
		if err == nil { // there is no CDS to tomorrow
			row.parSpread = swap.ParSpread
		}
		rows = append(rows, row)
	}
	return rows
}

func bondPage(curves []*CreditCurve) report.Page {
	type quoted struct {
		bondQuote
		issuer *CreditCurve
	}
	var b []quoted
	for _, c := range curves {
		for _, q := range c.bonds {
			b = append(b, quoted{q, c})
		}
	}
	shown, which := report.Top(curves, report.MaxSeries, "riskiest names", (*CreditCurve).fiveYearPD)
	chart := report.Chart{Title: "Z-spreads of the quoted bonds" + which, X: report.YearsAxis(), Y: report.Axis{Title: "Z-spread (bp)", Unit: report.InBasisPoints}}
	for _, c := range shown {
		s := report.Series{Name: c.Name, Mark: report.LineAndPoints}
		for _, q := range c.bonds {
			s.X = append(s.X, q.Bond.Years())
			s.Y = append(s.Y, q.spread)
		}
		chart.Series = append(chart.Series, s)
	}
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable(bondSpreadsTable,
		"The quoted bonds beside risk-free ones, per 100 of face value; prices are clean. Their hazard rates are on Credit curves. "+
			"Level PD is a shortcut from one bond alone: the risk-neutral PD of each coupon period, seen from today, if all are equal and defaults come on coupon dates.", len(b),
		report.Text("Name", func(i int) string { return b[i].issuer.Name }),
		report.Text("Tenor", func(i int) string { return b[i].tenor }),
		report.Years("Years", func(i int) float64 { return b[i].Bond.Years() }),
		report.Percent("Coupon", func(i int) float64 { return b[i].terms.Coupon }),
		report.Text("Frequency", func(i int) string { return b[i].row.Text(bondFrequency) }),
		report.Number("Price", func(i int) float64 { return face * (b[i].Price - b[i].Bond.Accrued()) }),
		report.Number("Accrued", func(i int) float64 { return face * b[i].Bond.Accrued() }),
		report.Number("Risk-free price", func(i int) float64 { return face * (b[i].Bond.RiskFree(b[i].Discount) - b[i].Bond.Accrued()) }),
		report.Percent("Yield", func(i int) float64 { return b[i].yield }),
		report.Text("Compounding", func(i int) string { return CompoundingName(b[i].compounding) }),
		report.BasisPoints("Z-spread (bp)", func(i int) float64 { return b[i].spread }),
		report.Percent("Level PD", func(i int) float64 {
			if pd, ok := b[i].LevelPD(b[i].issuer.Recovery); ok {
				return pd
			}
			return report.Blank
		}))}}
}
