package firms

import (
	"math"
	"slices"

	"creditsheet/calc/firm"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

func (s *calibratedFirm) fromPrices(prices *panel.Series) {
	row := s.row
	n := len(prices.Points)
	if prices.Faulty {
		row.Errorf(nameColumn, "The assets of %s are to come from its equity prices, which have an error. Correct that first.", s.name)
	}
	if !row.OK() {
		return
	}
	times := make([]float64, n)
	series := make([]firm.Equity, n)
	for t, p := range prices.Points {
		scale := row.NumberOr(shares, row.NumberOr(equity, prices.Points[n-1].Value)/prices.Points[n-1].Value)
		times[t] = p.Years
		series[t] = s.equityAt(scale*p.Value, s.Debt)
		if t < n-1 {
			series[t].Debt = p.Row.NumberOr(datedDebt, s.Debt)
		} else if math.Abs(p.Row.NumberOr(datedDebt, s.Debt)/s.Debt-1) > 1e-3 {
			p.Row.Warnf(datedDebt, "The last Debt of %s differs from its debt on the Firms sheet. The Firms sheet is used. Make the two agree.", s.name)
		}
	}
	path, err := firm.FromSeries(times, series)
	if err != nil {
		row.Errorf(nameColumn, "%s cannot be calibrated to its %d equity prices: %v. Add prices, or enter Equity and Equity volatility.", s.name, n, err)
		return
	}
	s.source = fromPrices
	s.prices = prices
	s.path = path
	s.Assets = path.Firm.Assets
	s.Volatility = path.Volatility
	s.warnOfTinyEquity(series[n-1].Value)
	const outlier = 8 // standard deviations
	if t := slices.IndexFunc(path.Residuals, func(z float64) bool { return math.Abs(z) > outlier }); t >= 0 {
		prices.Points[t+1].Row.Warnf(prices.Column, "The assets of %s move by %.0f standard deviations here, which inflates their volatility. Check for a typing error, a share split or a jump in debt.", s.name, math.Abs(path.Residuals[t]))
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
	names := make(map[string]bool)
	byName := make(map[string]*panel.Series)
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
		byName[spelling.NameKey(s.Name)] = s
		if !names[spelling.NameKey(s.Name)] {
			r.Log.Warnf(s.Place, "%s is not on the Firms sheet, so its prices are not used. Add it there, or check the spelling.", s.Name)
		}
	}
	return byName, ok
}
