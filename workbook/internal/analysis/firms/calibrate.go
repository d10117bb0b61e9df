package firms

import (
	"math"
	"slices"

	"creditsheet/calc/curve"
	"creditsheet/calc/firm"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Where a firm's assets and their volatility come from, in order of preference.
const (
	asGiven    = "as given"
	fromEquity = "equity"
	fromPrices = "equity prices"
	fromCDS    = "CDS quotes"
)

// subject is a row of the Firms sheet, calibrated.
type subject struct {
	firm.Firm // Drift is that of the row, or NaN: see over
	name      string
	row       sheets.Row
	horizon   float64
	riskFree  curve.Discount
	source    string

	prices *panel.Series // with path, if the source is equity prices
	path   firm.Path
	cds    *cdsFit // nil without quotes
}

// realWorld reports whether the firm has a drift of its own.
func (s *subject) realWorld() bool { return s.row.Has(drift) }

// neutral gives the firm as prices see it over a horizon.
func (s *subject) neutral(years float64) firm.Firm { return s.RiskNeutral(s.riskFree.Zero(years)) }

// over gives the firm with its own drift or, failing that, the risk-free rate to a horizon.
func (s *subject) over(years float64) firm.Firm {
	if s.realWorld() {
		return s.Firm
	}
	return s.neutral(years)
}

// atBarrier gives a firm whose Debt is the level of a first-passage default.
func (s *subject) atBarrier(f firm.Firm) firm.Firm {
	f.Debt = s.row.NumberOr(barrier, f.Debt)
	return f
}

func (s *subject) simpleDistance() float64 { return math.Log(s.Assets/s.Debt) / s.Volatility }

func (s *subject) equityAt(value, debt float64) firm.Equity {
	return firm.Equity{Value: value, Debt: debt, Rate: s.riskFree.Zero(s.horizon), Years: s.horizon}
}

// calibrated is every row of the Firms sheet. One row's error leaves the others fit to use.
var calibrated = analysis.NewShared(func(r *analysis.Run) ([]*subject, bool) {
	t := r.Table(Sheet)
	prices, okPrices := readPrices(r, t)
	seconds := 1e-4 * float64(t.Len())
	if r.Has(market.QuotesSheet) {
		seconds += 0.01 * float64(min(t.Len(), r.Table(market.QuotesSheet).Len()))
	}
	if t.Len() == 0 || !r.Affords(seconds, "Calibrating the firms", "Split the Firms sheet") {
		return nil, false
	}
	var all []*subject
	for i, row := range t.Rows() {
		if r.Progress("Calibrating firms")(i, t.Len()); r.Context.Err() != nil {
			return nil, false
		}
		s := &subject{name: row.Text(nameColumn), row: row, horizon: r.Years(row, horizon), Firm: firm.Firm{Drift: row.Number(drift)}}
		s.readTerms(r)
		if s.findAssets(r, prices[spelling.NameKey(s.name)], okPrices); row.OK() && s.Assets <= s.atBarrier(s.Firm).Debt {
			row.Notef(nameColumn, "The assets of %s are not above its default point, so its first-passage PD is 100%%.", s.name)
		}
		all = append(all, s)
	}
	return all, true
})

// readTerms reads all but the assets.
func (s *subject) readTerms(r *analysis.Run) {
	row := s.row
	s.Debt = row.NumberOr(debt, row.NumberOr(shortDebt, 0)+row.NumberOr(longDebt, 0)/2)
	if s.Debt == 0 && row.Valid(debt, shortDebt, longDebt) {
		row.Errorf(debt, "The firm has no debt, so it cannot default. Enter Debt, or Short-term debt and Long-term debt.")
	}
	if parts := row.NumberOr(shortDebt, 0) + row.NumberOr(longDebt, 0)/2; row.Has(debt) && parts > 0 && math.Abs(parts/s.Debt-1) > 1e-6 {
		row.Notef(debt, "Debt is given, so it is the default point, and Short-term debt and Long-term debt are not used. Clear it to take the first and half of the second.")
	}
	if s.horizon <= 0 || s.horizon > maxYears {
		row.Errorf(horizon, "The Horizon %s is not within %d years after the valuation date. Correct it.", row.Term(horizon), maxYears)
	}
	switch {
	case row.Has(rateVolatility) && row.Blank(rateSpeed):
		row.Errorf(rateSpeed, "A Vasicek rate needs its Rate speed. Enter it, or clear Rate volatility.")
	case row.Blank(rateVolatility) && (row.Has(rateSpeed) || row.Has(rateMean) || row.Has(rateCorrelation)):
		row.Errorf(rateVolatility, "A Vasicek rate needs its Rate volatility. Enter it, or clear the rate's mean, speed and correlation.")
	}
	if s.riskFree = curve.FlatDiscount(row.NumberOr(flatRate, 0)); row.Blank(flatRate) {
		if riskFree, ok := market.Discount.Get(r); ok {
			s.riskFree = riskFree.Discount
		} else {
			row.Errorf(flatRate, "The firm has no Rate, and the risk-free curve has an error. Correct that first.")
		}
	}
}

func (s *subject) findAssets(r *analysis.Run, prices *panel.Series, okPrices bool) {
	row := s.row
	quoted := s.fitCDS(r)
	switch {
	case !row.Valid(assets, assetVolatility, equity, equityVolatility):
	case row.Has(assets) && row.Has(assetVolatility):
		s.source, s.Assets, s.Volatility = asGiven, row.Number(assets), row.Number(assetVolatility)
		if row.OK() && (s.Assets > 1000*s.Debt || s.Debt > 100*s.Assets) {
			row.Warnf(assets, "The Assets of %s are %.3g times its debt. Check that both are in the same unit.", s.name, s.Assets/s.Debt)
		}
	case row.Has(equity) && row.Has(equityVolatility):
		s.fromEquity()
	case prices != nil:
		s.fromPrices(prices)
	case !okPrices:
		row.Errorf(nameColumn, "The assets of %s may be meant to come from the Equity prices sheet, which has an error. Correct that first.", s.name)
	case row.Has(assets) || row.Has(assetVolatility):
		s.lacks(assets, assetVolatility)
	case row.Has(equity) || row.Has(equityVolatility):
		s.lacks(equity, equityVolatility)
	case s.cds != nil:
		s.source, s.Assets, s.Volatility = fromCDS, s.Debt/s.cds.Leverage, s.cds.Volatility
	case quoted && row.OK():
		row.Errorf(nameColumn, "The assets of %s are to come from its CDS quotes, which cannot be fitted. Correct those, or enter Assets and Asset volatility.", s.name)
	case !quoted:
		row.Errorf(assets, "Nothing gives the firm's assets. Enter Assets and Asset volatility, or Equity and Equity volatility, or its equity prices or CDS quotes.")
	}
	s.noteUnused(prices)
}

func (s *subject) lacks(value, volatility *schema.Column) {
	missing := value
	if s.row.Has(value) {
		missing = volatility
	}
	s.row.Errorf(missing, "%s and %s go together, and %s is blank. Enter it.", value.Name, volatility.Name, missing.Name)
}

// noteUnused says so where input gives way to another source.
func (s *subject) noteUnused(prices *panel.Series) {
	var unused []string
	used := map[string][]*schema.Column{asGiven: {assets, assetVolatility}, fromEquity: {equity, equityVolatility}, fromPrices: {equity}}[s.source]
	for _, c := range []*schema.Column{assets, assetVolatility, equity, equityVolatility} {
		if s.row.Has(c) && !slices.Contains(used, c) {
			unused = append(unused, c.Name)
		}
	}
	if prices != nil && s.source != fromPrices {
		unused = append(unused, "its equity prices")
	}
	if len(unused) > 0 && s.row.OK() {
		s.row.Notef(nameColumn, "The source of the assets of %s is \"%s\", so these are not used: %s.", s.name, s.source, spelling.JoinWords(unused, "and"))
	}
}

func (s *subject) fromEquity() {
	if !s.row.OK() {
		return
	}
	f, err := s.equityAt(s.row.Number(equity), s.Debt).Firm(s.row.Number(equityVolatility))
	if err != nil {
		s.row.Errorf(equity, "The firm cannot be calibrated: %v. Check that Equity and the debt are in the same unit.", err)
	}
	s.source, s.Assets, s.Volatility = fromEquity, f.Assets, f.Volatility
	s.questionSize(s.row.Number(equity))
}

// questionSize catches the price of one share beside the debt of the whole firm.
func (s *subject) questionSize(equityValue float64) {
	if s.row.OK() && equityValue < s.Debt/1000 {
		s.row.Warnf(nameColumn, "The equity of %s is under a thousandth of its debt. It must be the value of all shares, in the debt's unit; for prices per share, enter Shares.", s.name)
	}
}

func (s *subject) fromPrices(prices *panel.Series) {
	row, n := s.row, len(prices.Points)
	if prices.Faulty {
		row.Errorf(nameColumn, "The assets of %s are to come from its equity prices, which have an error. Correct that first.", s.name)
	}
	if !row.OK() {
		return
	}
	times, series := make([]float64, n), make([]firm.Equity, n)
	for t, p := range prices.Points {
		scale := row.NumberOr(shares, row.NumberOr(equity, prices.Points[n-1].Value)/prices.Points[n-1].Value)
		times[t], series[t] = p.Years, s.equityAt(scale*p.Value, s.Debt)
		if t < n-1 {
			series[t].Debt = p.Row.NumberOr(datedDebt, s.Debt)
		} else if math.Abs(p.Row.NumberOr(datedDebt, s.Debt)/s.Debt-1) > 1e-3 {
			p.Row.Warnf(datedDebt, "The last Debt of %s is not that on the Firms sheet, which is used. Make them agree.", s.name)
		}
	}
	path, err := firm.FromSeries(times, series)
	if err != nil {
		row.Errorf(nameColumn, "%s cannot be calibrated to its %d equity prices: %v. Add prices, or enter Equity and Equity volatility.", s.name, n, err)
		return
	}
	s.source, s.prices, s.path, s.Assets, s.Volatility = fromPrices, prices, path, path.Firm.Assets, path.Volatility
	s.questionSize(series[n-1].Value)
	const outlier = 8 // standard deviations
	if t := slices.IndexFunc(path.Residuals, func(z float64) bool { return math.Abs(z) > outlier }); t >= 0 {
		prices.Points[t+1].Row.Warnf(prices.Column, "The assets of %s move by %.0f standard deviations here, which inflates their volatility. Check for a slip, a share split or a jump in debt.", s.name, math.Abs(path.Residuals[t]))
	}
	if !prices.Points[0].Row.Term(pricesLayout.Date).IsDate() && times[n-1]-times[0] >= float64(n-1) {
		prices.Points[0].Row.Warnf(pricesLayout.Date, "The dates of %s are numbers, which are read as years. If they count days or months, enter real dates.", s.name)
	}
}

// readPrices gives the series by name. It is empty without the sheet.
func readPrices(r *analysis.Run, firms *sheets.Table) (map[string]*panel.Series, bool) {
	t := r.Table(pricesSheet)
	if t == nil {
		return nil, true
	}
	all, ok := pricesLayout.Read(r, t)
	if ok && t.Has(datedDebt) && !t.Has(pricesLayout.Name) && len(all) > 1 {
		t.Errorf(datedDebt, "One column of Debt cannot serve several firms. Remove it, or list the prices under the headers Name, Date, Equity and Debt.")
		return nil, false
	}
	names, byName := make(map[string]bool), make(map[string]*panel.Series)
	for _, row := range firms.Rows() {
		names[spelling.NameKey(row.Text(nameColumn))] = true
	}
	for _, s := range all {
		if s.Column == pricesLayout.Value && !t.Has(pricesLayout.Name) {
			if len(names) != 1 {
				t.Errorf(s.Column, "The prices do not say whose they are. Add a column Name, or head this one with the firm's name.")
				return nil, false
			}
			s.Name = firms.Row(0).Text(nameColumn)
		}
		if byName[spelling.NameKey(s.Name)] = s; !names[spelling.NameKey(s.Name)] {
			r.Log.Warnf(s.Place, "%s is not on the Firms sheet, so its prices are not used. Add it there, or check the spelling.", s.Name)
		}
	}
	return byName, ok
}
