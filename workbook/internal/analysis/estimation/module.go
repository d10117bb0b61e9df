// Package estimation fits PDs, correlations and matrices to history and to market
// prices, and tests forecasts against what happened.
package estimation

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const keyword = "estimation"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:    []*schema.Sheet{defaults.Sheet, defaults.DriversSheet, returnsSheet, membersSheet, pairsSheet, marketSheet, backtestSheet},
	Settings:  []*schema.Column{CorrelationSource, CopulaSource, defaults.Significance, defaults.Link},
	PDSources: []analysis.PDSource{historyPDs},
	Analyses: []*analysis.Analysis{
		defaults.Fits,
		defaults.Forecast,
		defaults.Backtest,
		{Keyword: keyword, Title: "sector model", On: []*schema.Sheet{returnsSheet}, Prepare: prepareSectors},
		{Keyword: keyword, Title: "copula fit", On: []*schema.Sheet{returnsSheet}, Prepare: prepareCopulas},
		{Keyword: keyword, Title: "joint tails", On: []*schema.Sheet{pairsSheet}, Prepare: prepareJointTails},
		{Keyword: keyword, Title: "risk-neutral matrix", On: []*schema.Sheet{marketSheet, market.QuotesSheet}, When: hasMarketPDs, Prepare: prepareImplied},
		{Keyword: keyword, Title: "backtest of VaR", On: []*schema.Sheet{backtestSheet}, Prepare: prepareBacktest},
	},
	Templates: []analysis.Workbook{{
		Name: "estimation", About: "A book whose PDs, transition matrix and correlations are estimated in the same run.",
		Settings: feedSettings, Text: analysis.Fixed("[Obligors]\nID,Name,Sector,Rating,LGD,EAD\n[Rating history]\n[Default history]\n[Returns]"),
	}, {
		Name: "default-history", About: "PDs and correlations from yearly defaults, and a backtest of each grade's PD.",
		Settings: testSettings, Text: analysis.Fixed("[Default history]"),
	}, {
		Name: "default-drivers", About: "PDs in economic scenarios, from yearly defaults and the figures that drive them.",
		Settings: []*schema.Column{defaults.Link}, Text: analysis.Fixed("[Default history]\nYear,Rating,Obligors,Defaults\n[Default drivers]\nYear,Scenario,GDP growth"),
	}, {
		Name: "sector-returns", About: "Sector correlations and loadings from equity returns.",
		Text: analysis.Fixed("[Returns]\n[Return sectors]"),
	}, {
		Name: "copula", About: "The degrees of freedom of a t copula, and the chance of joint falls, from equity returns.",
		Text: analysis.Fixed("[Returns]\n[Return sectors]\n[Tail pairs]"),
	}, {
		Name: "implied-matrix", About: "A transition matrix adjusted to CDS-implied PDs.",
		Settings: marketSettings, Text: analysis.Fixed(ratings.BlankMatrix + "[Market ratings]\n[CDS quotes]"),
	}, {
		Name: "backtest", About: "Backtests of VaR and ES against realised losses.",
		Settings: testSettings, Text: analysis.Fixed("[Backtest]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "estimation", About: "A book that takes its PDs from a rating history, and its correlations from defaults and returns.",
		Notes: "The book, the histories and the returns are made up.", Settings: feedSettings, Text: sampleBook,
	}, {
		Name: "default-history", About: "Five models fitted to twenty years of defaults, and a backtest that finds one grade's PD too low.",
		Notes: "The counts and PDs are made up, with an asset correlation of 7%.", Settings: testSettings, Text: SampleDefaults,
	}, {
		Name: "default-drivers", About: "PDs in a baseline and an adverse scenario, from twenty years of defaults, growth and interest rates.",
		Notes: "The counts, the economy and the scenarios are made up.", Settings: []*schema.Column{defaults.Link}, Text: sampleDrivers,
	}, {
		Name: "sector-returns", About: "Correlations and loadings of four sectors, from five years of monthly returns.",
		Notes: "The firms and their returns are made up.", Text: sampleReturns,
	}, {
		Name: "copula", About: "Three copulas fitted to the returns of nine firms, each sector's degrees of freedom, and two joint tails.",
		Notes: "The firms and their returns are made up.", Text: sampleCopula,
	}, {
		Name: "implied-matrix", About: "Moody's average matrix adjusted to the CDS curves of seven names.",
		Notes: "The names and quotes are made up. " + ratings.MoodysCredit, Settings: marketSettings, Text: analysis.Fixed(sampleMarket + ratings.MoodysMatrix),
	}, {
		Name: "backtest", About: "Two years of daily losses against a VaR and an ES that take their tails too lightly.",
		Notes: "The losses and forecasts are made up.", Settings: testSettings, Text: SampleBacktest,
	}},
	References: func() []analysis.Reference { return append(references(), copulaReferences()...) },
	Errata: []analysis.Erratum{{
		Source: textbook + ", Table 11.5", Figure: "Default correlations of the GLMM, ratings A to CCC",
		Published: "0.040%, 0.149%, 0.440%, 1.328% and 2.788%", Correct: "0.0417%, 0.1550%, 0.4521%, 1.3383% and 2.8057%",
		Why: "The estimates, their standard errors and the log-likelihood reproduce from the S&P counts; these correlations, which follow from them, are printed up to 4% too low.",
	}, {
		Source: textbook + ", (16.6)", Figure: "Lower limit of the integral for the tail dependence of an elliptical copula",
		Published: "π/2 − arcsin ρ", Correct: "(π/2 − arcsin ρ) / 2",
		Why: "With 4 degrees of freedom and a correlation of 50%, the t copula's closed form gives 0.25317. So does the corrected limit; the printed one gives 0.0117.",
	}},
}

var (
	feedSettings   = []*schema.Column{analysis.ValuationDate, analysis.Currency, analysis.PDSourceOrder, ratings.MatrixSource, CorrelationSource, sheets.ColumnDefaults}
	testSettings   = []*schema.Column{defaults.Significance}
	marketSettings = []*schema.Column{analysis.ValuationDate, market.RiskFreeRate}
)
