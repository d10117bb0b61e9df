// Package estimation fits PDs, correlations and matrices to history and to market
// prices, and tests forecasts against what happened.
package estimation

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/schema"
)

const keyword = "estimation"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{defaults.Sheet, returnsSheet, membersSheet, backtestSheet},
	Settings: []*schema.Column{CorrelationSource, defaults.Significance},
	Analyses: []*analysis.Analysis{
		defaults.Fits,
		defaults.Backtest,
		{Keyword: keyword, Title: "sector model", On: []*schema.Sheet{returnsSheet}, Prepare: prepareSectors},
		{Keyword: keyword, Title: "backtest of VaR", On: []*schema.Sheet{backtestSheet}, Prepare: prepareBacktest},
	},
}
