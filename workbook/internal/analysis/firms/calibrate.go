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

// calibratedFirm is a row of the Firms sheet, calibrated.
type calibratedFirm struct {
	firm.Firm // Drift is that of the row, or NaN: see atHorizon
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
func (s *calibratedFirm) realWorld() bool { return s.row.Has(drift) }

// riskNeutral gives the firm with the risk-free rate to a horizon as its drift.
func (s *calibratedFirm) riskNeutral(years float64) firm.Firm {
	return s.RiskNeutral(s.riskFree.Zero(years))
}

// atHorizon gives the firm with its own drift or, failing that, the risk-free rate to a horizon.
func (s *calibratedFirm) atHorizon(years float64) firm.Firm {
	if s.realWorld() {
		return s.Firm
	}
	return s.riskNeutral(years)
}

// atBarrier gives a firm whose Debt is the level of a first-passage default.
func (s *calibratedFirm) atBarrier(f firm.Firm) firm.Firm {
	f.Debt = s.row.NumberOr(barrier, f.Debt)
	return f
}

func (s *calibratedFirm) simpleDistance() float64 { return math.Log(s.Assets/s.Debt) / s.Volatility }

func (s *calibratedFirm) equityAt(value, debt float64) firm.Equity {
	return firm.Equity{Value: value, Debt: debt, Rate: s.riskFree.Zero(s.horizon), Years: s.horizon}
}

// calibrated is every row of the Firms sheet. One row's error leaves the others fit to use.
var calibrated = analysis.NewShared(func(r *analysis.Run) ([]*calibratedFirm, bool) {
	t := r.Table(Sheet)
	prices, okPrices := readPrices(r, t)
	seconds := 1e-4 * float64(t.Len())
	if r.Has(market.QuotesSheet) {
		seconds += 0.01 * float64(min(t.Len(), r.Table(market.QuotesSheet).Len()))
	}
	if t.Len() == 0 || !r.Affords(seconds, "Calibrating the firms", "Split the Firms sheet") {
		return nil, false
	}
	var all []*calibratedFirm
	for i, row := range t.Rows() {
		r.Progress("Calibrating firms")(i, t.Len())
		if r.Context.Err() != nil {
			return nil, false
		}
		s := &calibratedFirm{name: row.Text(nameColumn), row: row, horizon: r.Years(row, horizon), Firm: firm.Firm{Drift: row.Number(drift)}}
		s.readTerms(r)
		s.findAssets(r, prices[spelling.NameKey(s.name)], okPrices)
		if row.OK() && s.Assets <= s.atBarrier(s.Firm).Debt {
			row.Notef(nameColumn, "The assets of %s are not above its default point, so its first-passage PD is 100%%.", s.name)
		}
		all = append(all, s)
	}
	return all, true
})

// readTerms reads all but the assets.
func (s *calibratedFirm) readTerms(r *analysis.Run) {
	row := s.row
	s.Debt = row.NumberOr(debt, row.NumberOr(shortDebt, 0)+row.NumberOr(longDebt, 0)/2)
	if s.Debt == 0 && row.Valid(debt, shortDebt, longDebt) {
		row.Errorf(debt, "The firm has no debt, so it cannot default. Enter Debt, or Short-term debt and Long-term debt.")
	}
	if parts := row.NumberOr(shortDebt, 0) + row.NumberOr(longDebt, 0)/2; row.Has(debt) && parts > 0 && math.Abs(parts/s.Debt-1) > 1e-6 {
		row.Notef(debt, "Debt is given, so it is the default point, and Short-term debt and Long-term debt are not used. Clear Debt "+
			"to use Short-term debt plus half of Long-term debt.")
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
	s.riskFree = curve.FlatDiscount(row.NumberOr(flatRate, 0))
	if row.Blank(flatRate) {
		if riskFree, ok := market.Discount.Get(r); ok {
			s.riskFree = riskFree.Discount
		} else {
			row.Errorf(flatRate, "The firm has no Rate, and the risk-free curve has an error. Correct that first.")
		}
	}
}

func (s *calibratedFirm) findAssets(r *analysis.Run, prices *panel.Series, okPrices bool) {
	row := s.row
	quoted := s.fitCDS(r)
	switch {
	case !row.Valid(assets, assetVolatility, equity, equityVolatility):
	case row.Has(assets) && row.Has(assetVolatility):
		s.source = asGiven
		s.Assets = row.Number(assets)
		s.Volatility = row.Number(assetVolatility)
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
		s.reportMissingHalf(assets, assetVolatility)
	case row.Has(equity) || row.Has(equityVolatility):
		s.reportMissingHalf(equity, equityVolatility)
	case s.cds != nil:
		s.source = fromCDS
		s.Assets = s.Debt / s.cds.Leverage
		s.Volatility = s.cds.Volatility
	case quoted && row.OK():
		row.Errorf(nameColumn, "The assets of %s are to come from its CDS quotes, which cannot be fitted. Correct those, or enter Assets and Asset volatility.", s.name)
	case !quoted:
		row.Errorf(assets, "Nothing gives the firm's assets. Enter Assets and Asset volatility, or Equity and Equity volatility, or its equity prices or CDS quotes.")
	}
	s.noteUnused(prices)
}

func (s *calibratedFirm) reportMissingHalf(value, volatility *schema.Column) {
	missing := value
	if s.row.Has(value) {
		missing = volatility
	}
	s.row.Errorf(missing, "%s and %s go together, and %s is blank. Enter it.", value.Name, volatility.Name, missing.Name)
}

// noteUnused says so where input gives way to another source.
func (s *calibratedFirm) noteUnused(prices *panel.Series) {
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

func (s *calibratedFirm) fromEquity() {
	if !s.row.OK() {
		return
	}
	f, err := s.equityAt(s.row.Number(equity), s.Debt).Firm(s.row.Number(equityVolatility))
	if err != nil {
		s.row.Errorf(equity, "The firm cannot be calibrated: %v. Check that Equity and the debt are in the same unit.", err)
	}
	s.source = fromEquity
	s.Assets = f.Assets
	s.Volatility = f.Volatility
	s.warnOfTinyEquity(s.row.Number(equity))
}

// warnOfTinyEquity catches the price of one share beside the debt of the whole firm.
func (s *calibratedFirm) warnOfTinyEquity(equityValue float64) {
	if s.row.OK() && equityValue < s.Debt/1000 {
		s.row.Warnf(nameColumn, "The equity of %s is under a thousandth of its debt. It must be the value of all shares, in the debt's unit; for prices per share, enter Shares.", s.name)
	}
}
