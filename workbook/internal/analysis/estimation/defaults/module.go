package defaults

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// The analyses of the sheet, which package estimation lists.
var (
	Fits     = &analysis.Analysis{Keyword: "estimation", Title: "default model fit", On: []*schema.Sheet{Sheet}, Prepare: prepareFits}
	Forecast = &analysis.Analysis{Keyword: "estimation", Title: "forecast of PDs", On: []*schema.Sheet{DriversSheet}, Prepare: prepareForecast}
	Backtest = &analysis.Analysis{Keyword: "estimation", Title: "backtest of PDs", On: []*schema.Sheet{Sheet}, When: hasForecasts, Prepare: prepareBacktest}
)
