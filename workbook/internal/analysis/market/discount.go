package market

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	curveTenor = &schema.Column{
		Name: "Tenor", Also: []string{"Date", "Maturity", "Term", "Years", "Time", "Maturity date"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(), Required: true,
		Help: "The maturity of the rate. That of a deposit, swap or OIS counts from two business days after the valuation date.",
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
		Help: "How often the fixed leg of a swap on the Curve sheet pays. If blank, the Currency says.",
	}
	swapDayCount = &schema.Column{
		Name: "Swap day count", Kind: schema.Choice, Choices: dayCounts,
		Help: "The day count of the fixed leg of a swap on the Curve sheet. If blank, the Currency says.",
	}
	depositDayCount = &schema.Column{
		Name: "Deposit day count", Also: []string{"OIS day count"}, Kind: schema.Choice, Choices: dayCounts,
		Help: "The day count of deposits and OIS on the Curve sheet. If blank, the Currency says.",
	}
)

var instrumentTypes = map[string]curve.InstrumentType{"zero": curve.ZeroRate, "deposit": curve.Deposit, "swap": curve.Swap, "OIS": curve.OIS}

var dayCounts = []schema.Option{
	curve.Actual360: {Name: "Actual/360", Also: []string{"Act/360", "A360"}},
	curve.Actual365: {Name: "Actual/365", Also: []string{"Act/365", "Act/365F", "Actual/365 Fixed", "A365"}},
	curve.Thirty360: {Name: "30/360", Also: []string{"bond basis"}},
}

var currencies = map[string]curve.Conventions{
	"USD": {Deposit: curve.Actual360, OIS: curve.Actual360, Swap: curve.Thirty360, SwapFrequency: 2},
	"EUR": {Deposit: curve.Actual360, OIS: curve.Actual360, Swap: curve.Thirty360, SwapFrequency: 1},
	"CHF": {Deposit: curve.Actual360, OIS: curve.Actual360, Swap: curve.Thirty360, SwapFrequency: 1},
	"JPY": {Deposit: curve.Actual360, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
	"GBP": {Deposit: curve.Actual365, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
	"CAD": {Deposit: curve.Actual365, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
	"AUD": {Deposit: curve.Actual365, OIS: curve.Actual365, Swap: curve.Actual365, SwapFrequency: 2},
}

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
		questionUnusedType(t, r.Log)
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
		hasSwaps, hasOthers = hasSwaps || kind == curve.Swap, hasOthers || kind == curve.Deposit || kind == curve.OIS
		hasDates, hasMonths = hasDates || row.Term(curveTenor).IsDate(), hasMonths || row.Term(curveTenor).Months > 0
	}
	var today time.Time // stays zero if plain years will do
	if hasSwaps || hasOthers || hasDates || hasMonths && r.Settings.Has(analysis.ValuationDate) {
		today = r.ValuationDate()
	}
	var rows []sheets.Row
	var instruments []curve.Instrument
	for _, row := range t.Rows() {
		if in := readInstrument(row, !today.IsZero()); row.OK() {
			rows, instruments = append(rows, row), append(instruments, in)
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
		in.Maturity, in.Months, in.Days = term.Date, term.Months, term.Days
	case whole:
		in.Months = months
	default:
		row.Errorf(curveTenor, "A %s needs a real maturity, and %v years is not a whole number of months. Give a tenor such as 1M or 2W, or a date.", row.Text(curveType), term.Years)
	}
	return in
}

// readConventions reads only the settings that the instruments need.
func readConventions(r *analysis.Run, t *sheets.Table, hasSwaps, hasOthers bool) curve.Conventions {
	if !hasSwaps && !hasOthers {
		return currencies["USD"]
	}
	c, known := currencies[strings.ToUpper(r.Settings.Text(analysis.Currency))]
	if !known {
		c = currencies["USD"]
	}
	assumed := false
	dayCount := func(setting *schema.Column, usual curve.DayCount) curve.DayCount {
		if i := slices.IndexFunc(dayCounts, func(o schema.Option) bool { return o.Name == r.Settings.Text(setting) }); i >= 0 {
			return curve.DayCount(i)
		}
		assumed = true
		return usual
	}
	var parts []string
	if hasOthers {
		c.Deposit, c.OIS = dayCount(depositDayCount, c.Deposit), dayCount(depositDayCount, c.OIS)
		parts = append(parts, "deposits "+dayCounts[c.Deposit].Name, "OIS annual "+dayCounts[c.OIS].Name)
	}
	if hasSwaps {
		c.Swap, c.SwapFrequency = dayCount(swapDayCount, c.Swap), cmp.Or(PerYear(r.Settings.Text(swapFrequency)), c.SwapFrequency)
		assumed = assumed || r.Settings.Blank(swapFrequency)
		i := slices.IndexFunc(Frequencies, func(o schema.Option) bool { return PerYear(o.Name) == c.SwapFrequency })
		parts = append(parts, "swaps "+Frequencies[i].Name+" "+dayCounts[c.Swap].Name)
	}
	if assumed && !known {
		r.Log.Warnf(t.Header(curveType), "The settings name no Currency whose conventions are known, so the curve takes what it lacks from USD: %s. Set Currency to %s; or set Swap frequency, Swap day count and Deposit day count.",
			strings.Join(parts, ", "), spelling.JoinWords(slices.Sorted(maps.Keys(currencies)), "or"))
	}
	r.Record("Curve conventions", strings.Join(parts, ", "), "the settings above")
	return c
}

func reportInstruments(t *sheets.Table, rows []sheets.Row, err error) {
	var faults curve.InstrumentErrors
	if !errors.As(err, &faults) {
		t.Errorf(curveRate, "No curve fits these rates: %v. Check the tenors and rates.", err)
	}
	for _, fault := range faults {
		switch row := rows[fault.Index]; {
		case errors.Is(fault.Err, curve.ErrSameMaturity):
			row.Errorf(curveTenor, "This maturity is that of %s too. Delete one of the rows.", rows[fault.Other].Place(curveTenor).Cell())
		case errors.Is(fault.Err, curve.ErrExpired):
			row.Errorf(curveTenor, "The date %s is not after the valuation date or, for a deposit, swap or OIS, after its start two business days later. Correct it, or delete the row.", row.Term(curveTenor))
		default:
			row.Errorf(curveRate, "The %s rate does not fit with the shorter ones: %v. Check it and those before it.", row.Term(curveTenor), fault.Err)
		}
	}
}
