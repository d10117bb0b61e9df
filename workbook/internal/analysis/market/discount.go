package market

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
)

var (
	curveTenor = &schema.Column{
		Name: "Tenor", Also: []string{"Date", "Maturity", "Term", "Years", "Time", "Maturity date"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(), Required: true,
		Help: "The maturity of the rate. For a deposit, swap or OIS, a tenor counts from two business days after the valuation date.",
	}
	curveRate = &schema.Column{
		Name: "Rate", Also: []string{"Zero rate", "Yield", "Interest rate", "Quote"}, Kind: schema.Rate, Range: schema.Between(-0.2, 0.5), Required: true,
		Help: "The risk-free rate. A zero rate is continuously compounded, Actual/365.",
	}
	curveType = &schema.Column{
		Name: "Type", Also: []string{"Instrument"}, Kind: schema.Choice, Default: "zero",
		Choices: []schema.Option{
			{Name: "zero", Also: []string{"zero rate", "zero coupon"}},
			{Name: "deposit", Also: []string{"depo", "cash", "money market", "MM", "M"}},
			{Name: "swap", Also: []string{"IRS", "par swap", "swap rate", "S"}},
			{Name: "OIS", Also: []string{"overnight index swap", "overnight indexed swap", "OIS swap"}},
		},
		Help: "The kind of rate. The setting Currency gives the conventions of deposits, swaps and OIS.",
	}
	curveSheet = &schema.Sheet{
		Name: "Curve", Also: []string{"Discount curve", "Zero curve", "Yield curve", "Zero rates", "Rates", "Interest rates"},
		Help:    "Risk-free rates, one row per maturity. They discount every price.",
		Columns: []*schema.Column{curveTenor, curveRate, curveType},
	}

	// RiskFreeRate stands in for the Curve sheet.
	RiskFreeRate = &schema.Column{
		Name: "Risk-free rate", Also: []string{"Interest rate", "Discount rate"}, Kind: schema.Rate, Range: curveRate.Range,
		Help: "A flat, continuously compounded rate, used when there is no Curve sheet.",
	}
	swapFrequency = &schema.Column{
		Name: "Swap frequency", Kind: schema.Choice, Choices: Frequencies,
		Help: "How often the fixed leg of a swap on the Curve sheet pays. If blank, the convention of the Currency is used.",
	}
	swapDayCount = &schema.Column{
		Name: "Swap day count", Kind: schema.Choice, Choices: dayCounts.Options(),
		Help: "The day count of the fixed leg of a swap on the Curve sheet. If blank, the convention of the Currency is used.",
	}
	depositDayCount = &schema.Column{
		Name: "Deposit day count", Also: []string{"OIS day count"}, Kind: schema.Choice, Choices: dayCounts.Options(),
		Help: "The day count of deposits and OIS on the Curve sheet. If blank, the convention of the Currency is used.",
	}
)

var instrumentTypes = map[string]curve.InstrumentType{"zero": curve.ZeroRate, "deposit": curve.Deposit, "swap": curve.Swap, "OIS": curve.OIS}

// RiskFree is the discount curve and the points that it was made from.
type RiskFree struct {
	curve.Discount
	points []curvePoint // in order of time
}

type curvePoint struct {
	curve.Node
	row sheets.Row
}

// Discount is the risk-free curve: from the Curve sheet, else the setting
// Risk-free rate, else a rate of 0 with a warning.
var Discount = analysis.NewShared(func(r *analysis.Run) (RiskFree, bool) {
	if t := r.Table(curveSheet); t != nil {
		warnOfUnusedType(t, r.Log)
		return readCurve(r, t)
	}
	if r.Settings.Blank(RiskFreeRate) {
		r.Log.Warnf(issue.Place{}, "There is no Curve sheet and no Risk-free rate, so nothing is discounted. Add one of them.")
	}
	return RiskFree{Discount: curve.FlatDiscount(r.Settings.NumberOr(RiskFreeRate, 0))}, true
})

func readCurve(r *analysis.Run, t *sheets.Table) (RiskFree, bool) {
	var hasSwaps, hasOthers, hasDates, hasMonths bool
	for _, row := range t.Rows() {
		kind := instrumentTypes[row.Text(curveType)]
		hasSwaps = hasSwaps || kind == curve.Swap
		hasOthers = hasOthers || kind == curve.Deposit || kind == curve.OIS
		hasDates = hasDates || row.Term(curveTenor).IsDate()
		hasMonths = hasMonths || row.Term(curveTenor).Months > 0
	}
	var today time.Time // stays zero if plain years will do
	if hasSwaps || hasOthers || hasDates || hasMonths && r.Settings.Has(analysis.ValuationDate) {
		today = r.ValuationDate()
	}
	var rows []sheets.Row
	var instruments []curve.Instrument
	for _, row := range t.Rows() {
		in := readInstrument(row, !today.IsZero())
		if row.OK() {
			rows = append(rows, row)
			instruments = append(instruments, in)
		}
	}
	d, nodes, err := curve.Bootstrap(today, instruments, readConventions(r, t, hasSwaps, hasOthers))
	if err != nil {
		reportInstruments(t, rows, err)
	}
	if !t.OK() {
		return RiskFree{}, false
	}
	points := make([]curvePoint, len(rows))
	for i, row := range rows {
		points[i] = curvePoint{nodes[i], row}
	}
	slices.SortFunc(points, func(a, b curvePoint) int { return cmp.Compare(a.Years, b.Years) })
	return RiskFree{d, points}, true
}

func readInstrument(row sheets.Row, dated bool) curve.Instrument {
	term := row.Term(curveTenor)
	in := curve.Instrument{Type: instrumentTypes[row.Text(curveType)], Rate: row.Number(curveRate)}
	switch months, whole := term.WholeMonths(); {
	case !row.Has(curveTenor):
	case in.Type == curve.ZeroRate && (!dated || InYears(term)):
		in.Years = term.Years
	case !InYears(term):
		in.Maturity = term.Date
		in.Months = term.Months
		in.Days = term.Days
	case whole:
		in.Months = months
	default:
		row.Errorf(curveTenor, "A %s needs a real maturity, and %v years is not a whole number of months. Give a tenor such as 1M or 2W, or a date.", row.Text(curveType), term.Years)
	}
	return in
}

func reportInstruments(t *sheets.Table, rows []sheets.Row, err error) {
	var errs curve.InstrumentErrors
	if !errors.As(err, &errs) {
		t.Errorf(curveRate, "No curve fits these rates: %v. Check the tenors and rates.", err)
	}
	for _, e := range errs {
		switch row := rows[e.Index]; {
		case errors.Is(e.Err, curve.ErrSameMaturity):
			row.Errorf(curveTenor, "Cell %s has the same maturity. Delete one of the two rows.", rows[e.Other].Place(curveTenor).Cell())
		case errors.Is(e.Err, curve.ErrExpired):
			row.Errorf(curveTenor, "The date %s is not after the valuation date or, for a deposit, swap or OIS, after its start two business days later. Correct it, or delete the row.", row.Term(curveTenor))
		default:
			row.Errorf(curveRate, "The %s rate does not fit with the shorter ones: %v. Check this rate and the shorter ones.", row.Term(curveTenor), e.Err)
		}
	}
}
