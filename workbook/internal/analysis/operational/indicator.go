package operational

import (
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	capitalanalysis "creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
)

// indicator is the steps from the accounts to the business indicator's charge.
type indicator struct {
	components    *operational.Components // nil if the BI was given
	bi, bic       float64
	lossComponent float64 // report.Blank without loss events
	multiplier    float64
	unconfirmed   int // how many values were used that were not checked against the legal text
}

func indicatorCharge(r *analysis.Run, t *sheets.Table) charge {
	in := readIndicator(r, t)
	bands := in.readBands(r)
	in.bic = bands.Component(in.bi)
	in.applyLosses(r, t, in.bi > bands.First)
	return charge{approach: indicatorApproach, capital: in.bic * in.multiplier, indicator: in}
}

func readIndicator(r *analysis.Run, t *sheets.Table) *indicator {
	var rows []sheets.Row
	for _, ofYear := range lastYears(r, t) {
		rows = append(rows, ofYear[0])
		if len(ofYear) > 1 {
			ofYear[1].Errorf(year, "The year %d stands twice. Keep one row for each year.", ofYear[1].Int(year))
		}
	}
	if slices.ContainsFunc(rows, func(row sheets.Row) bool { return !row.Blank(givenIndicator) }) {
		return &indicator{bi: meanGiven(rows)}
	}
	accounts := make([]operational.Accounts, len(rows))
	for i, row := range rows {
		accounts[i] = readAccounts(row)
	}
	warnOfGaps(rows)
	components := operational.BusinessIndicator(accounts)
	return &indicator{components: &components, bi: components.Sum()}
}

// meanGiven gives the mean of the column BI.
func meanGiven(rows []sheets.Row) float64 {
	sum := 0.0
	for _, row := range rows {
		switch {
		case row.Blank(givenIndicator):
			row.Errorf(givenIndicator, "This year has no BI, but another has. Give the BI for all of the last three years, or for none.")
		case slices.ContainsFunc(items, row.Has):
			row.Warnf(givenIndicator, "The year has a BI, so its other columns are not used. Clear the BI to have it worked out from them, or clear them.")
		}
		sum += row.Number(givenIndicator)
	}
	return sum / float64(len(rows))
}

func readAccounts(row sheets.Row) operational.Accounts {
	switch {
	case !row.OK():
	case !slices.ContainsFunc(items, row.Has):
		row.Errorf(givenIndicator, "The year has no figures. Enter its BI, or its Interest income and the columns that follow.")
	case row.Number(interestIncome) != row.Number(interestExpense) && row.Number(earningAssets) == 0:
		row.Errorf(earningAssets, "The year has interest but no Interest-earning assets, and interest counts only up to 2.25%% of those. Enter them.")
	case row.Number(interestIncome) > row.Number(earningAssets):
		row.Warnf(earningAssets, "Interest income exceeds the Interest-earning assets. Check that both are in the same units.")
	}
	return operational.Accounts{
		InterestIncome: row.Number(interestIncome), InterestExpense: row.Number(interestExpense),
		InterestEarningAssets: row.Number(earningAssets),
		DividendIncome:        row.Number(dividendIncome),
		FeeIncome:             row.Number(feeIncome), FeeExpense: row.Number(feeExpense),
		OtherIncome: row.Number(otherIncome), OtherExpense: row.Number(otherExpense),
		TradingResult: row.Number(tradingResult), BankingResult: row.Number(bankingResult),
	}
}

// warnOfGaps points out an item that one year lacks and another has.
func warnOfGaps(rows []sheets.Row) {
	for _, c := range items {
		isGiven := slices.ContainsFunc(rows, func(row sheets.Row) bool { return row.Has(c) })
		for _, row := range rows {
			if isGiven && row.Blank(c) && row.OK() {
				row.Warnf(c, "%s is blank in this year but not in another, and counts as 0. Enter it, or 0.", c.Name)
			}
		}
	}
}

// readBands gives the bands in the book's currency.
func (in *indicator) readBands(r *analysis.Run) operational.Bands {
	regime := book.ChosenRegime(r)
	byLaw := operational.Bands{First: 1e9, Second: 30e9}
	if regime == capital.UK31 {
		byLaw = operational.Bands{First: 0.88e9, Second: 26e9}
	}
	bands := operational.Bands{First: amountOr(r, firstBand, byLaw.First, regime), Second: amountOr(r, secondBand, byLaw.Second, regime)}
	if bands.Second < bands.First {
		r.Log.Errorf(r.Settings.Place(firstBand), "The First BI band lies above the Second BI band. Correct one of them.")
	}
	if regime == capital.UK31 {
		in.recordUnconfirmed(r, firstBand, bands.First)
		in.recordUnconfirmed(r, secondBand, bands.Second)
	}
	return bands
}

// amountOr gives a setting, or else an amount in a regime's currency, converted to the book's.
func amountOr(r *analysis.Run, setting *schema.Column, byLaw float64, regime capital.Regime) float64 {
	if r.Settings.Has(setting) {
		return r.Settings.Number(setting)
	}
	rate, known := book.ExchangeRate(r, regime)
	if !known {
		r.Log.Warnf(r.Settings.Place(analysis.Currency), "The thresholds for operational risk are in %s, but the book is in %s, so they are compared one for one. Add the setting %s.",
			regime.Currency(), r.Settings.Text(analysis.Currency), book.ExchangeRates[regime.Currency()].Name)
	}
	return rate * byLaw
}

// recordUnconfirmed lists a value that was not checked against the legal text.
func (in *indicator) recordUnconfirmed(r *analysis.Run, setting *schema.Column, value float64) {
	if !r.Settings.Given(setting) {
		in.unconfirmed++
		r.Record(capitalanalysis.UnconfirmedItem+setting.Name, setting.Show(value), sheets.FromDefault)
	}
}

// applyLosses finds the loss component and the internal loss multiplier (OPE25).
// The EU and the UK have no multiplier (CRR Art. 312).
func (in *indicator) applyLosses(r *analysis.Run, accounts *sheets.Table, aboveFirstBand bool) {
	regime := book.ChosenRegime(r)
	applies := aboveFirstBand && (regime == capital.BaselII || regime == capital.BaselIII)
	if r.Settings.Has(useMultiplier) {
		applies = r.Settings.Flag(useMultiplier)
	}
	in.multiplier = 1
	in.lossComponent = report.Blank
	events := r.Table(lossSheet)
	if events == nil {
		if applies {
			const text = "Does your supervisor scale the operational risk charge by your own losses?"
			r.Log.Warnf(accounts.Header(nil), "The charge is scaled by the bank's own losses, but there are no Loss events, so the multiplier is 1. Add that sheet, or set Use loss multiplier to no.")
			r.Log.Ask(issue.AboutSetting(accounts.Header(nil), text, useMultiplier.Name, useMultiplier.ChoiceNames(), ""))
		}
		return
	}
	if !events.OK() {
		return
	}
	least := amountOr(r, lossThreshold, 20_000, regime)
	losses := yearlyLosses(r, events, least)
	in.lossComponent = operational.LossComponent(losses)
	if !applies {
		return
	}
	in.recordUnconfirmed(r, lossThreshold, least)
	in.recordUnconfirmed(r, leastLossYears, r.Settings.Number(leastLossYears))
	if len(losses) < r.Settings.Int(leastLossYears) {
		r.Log.Warnf(events.Header(lossDate), "The loss multiplier needs %d years of events, and the sheet spans %d, so it is 1. Add earlier years, or set Use loss multiplier to no.", r.Settings.Int(leastLossYears), len(losses))
		return
	}
	in.multiplier = operational.LossMultiplier(in.lossComponent, in.bic)
}

const afterValuationDate = "The loss lies after the Valuation date. It is counted all the same. Correct the date, or delete the row."

// yearlyLosses adds up the events from the least amount on, for each of the last ten years
// observed. The years observed are the calendar years from the first event to the last.
func yearlyLosses(r *analysis.Run, events *sheets.Table, least float64) []float64 {
	const maxYears = 10
	first := events.Row(0).Date(lossDate).Year()
	last := first
	for _, row := range events.Rows() {
		first = min(first, row.Date(lossDate).Year())
		last = max(last, row.Date(lossDate).Year())
		if r.Settings.Given(analysis.ValuationDate) && row.Date(lossDate).After(r.ValuationDate()) {
			row.Warnf(lossDate, afterValuationDate)
		}
	}
	first = max(first, last-maxYears+1)
	sums := make([]float64, last-first+1)
	for _, row := range events.Rows() {
		if y := row.Date(lossDate).Year(); y >= first && row.Number(lossAmount) >= least {
			sums[y-first] += row.Number(lossAmount)
		}
	}
	return sums
}
