package operational_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/operational"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*max(math.Abs(want), 1) }

func TestWorkedFigures(t *testing.T) {
	bands := operational.Bands{First: 1000, Second: 30000}
	everyLine := operational.Income{
		operational.CorporateFinance: 1, operational.TradingAndSales: 2, operational.PaymentAndSettlement: 4, operational.CommercialBanking: 8,
		operational.AgencyServices: 16, operational.RetailBanking: 32, operational.AssetManagement: 64, operational.RetailBrokerage: 128,
	}
	// Year by year, the lesser and the greater items change places, so the order of the steps matters.
	parts := operational.BusinessIndicator([]operational.Accounts{
		{InterestIncome: 10, InterestExpense: 40, InterestEarningAssets: 400, DividendIncome: 3, FeeIncome: 9, FeeExpense: 1, OtherExpense: 6, TradingResult: 5, BankingResult: -1},
		{InterestIncome: 20, InterestExpense: 10, InterestEarningAssets: 4000, DividendIncome: 1, FeeIncome: 1, FeeExpense: 7, OtherIncome: 2, TradingResult: -5, BankingResult: 3},
	})
	for name, c := range map[string]struct{ got, want float64 }{
		"basic, without the bad years": {operational.BasicIndicator([]float64{100, -50, 0}), 15},
		"basic, with no good year":     {operational.BasicIndicator([]float64{-1, -2}), 0},
		"every beta":                   {operational.Standardised([]operational.Income{everyLine}), 0.18*7 + 0.15*24 + 0.12*224},
		"a bad year counts as 0":       {operational.Standardised([]operational.Income{{operational.RetailBanking: 100}, {operational.RetailBanking: -900}}), 6},
		"interest component":           {parts.Interest, 22},
		"services component":           {parts.Services, 8},
		"financial component":          {parts.Financial, 7},
		"first band":                   {bands.Component(900), 108},
		"second band":                  {bands.Component(3000), 120 + 300},
		"third band":                   {bands.Component(35000), 120 + 4350 + 900},
		"loss component":               {operational.LossComponent([]float64{4, 0, 2}), 30},
		"multiplier at par":            {operational.LossMultiplier(7, 7), 1},
		"multiplier at 32 times":       {operational.LossMultiplier(64, 2), math.Log(math.E + 15)},
		"multiplier with no charge":    {operational.LossMultiplier(1, 0), 1},
	} {
		if !near(c.got, c.want) {
			t.Errorf("%s: %v, want %v", name, c.got, c.want)
		}
	}
}

func TestTheChargeRisesWithIncomeAndWithLosses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		amount := rapid.Float64Range(1, 1e11)
		bands := operational.Bands{First: 1e9, Second: 30e9}
		indicator, more, losses := amount.Draw(t, "indicator"), amount.Draw(t, "more"), amount.Draw(t, "losses")
		bic := bands.Component(indicator)
		if rise := bands.Component(indicator+more) - bic; !(rise >= 0.12*more-1e-4 && rise <= 0.18*more+1e-4) {
			t.Errorf("%v more adds %v", more, rise)
		}
		multiplier := operational.LossMultiplier(losses, bic)
		if !(multiplier > 0.541 && multiplier <= operational.LossMultiplier(losses+more, bic)) {
			t.Errorf("the multiplier is %v", multiplier)
		}
	})
}
