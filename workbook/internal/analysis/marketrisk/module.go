// Package marketrisk measures what the trades and positions can lose when prices, rates and spreads move.
//
// A factor is a column of Market history. A change is one day's move of one factor, and a scenario is a
// change of each. The window is the last changes, from which a forecast is made.
package marketrisk

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/schema"
)

const keyword = "market"

var ownSheets = []*schema.Sheet{HistorySheet, factorsSheet, positionsSheet}

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   ownSheets,
	Settings: ownSettings,
	Analyses: []*analysis.Analysis{
		{Keyword: keyword, Title: "market risk", On: ownSheets, When: func(r *analysis.Run) bool { return holdsAnything(r) || !hasCurve(r) }, Prepare: prepare},
		{Keyword: keyword, Title: "curve components", On: []*schema.Sheet{HistorySheet, factorsSheet}, When: hasCurve, Prepare: prepareComponents},
	},
	Templates: []analysis.Workbook{{
		Name: "market", About: "VaR and ES of bonds, CDS and other positions from a history of rates, spreads and prices, with a backtest.", Settings: offered,
		Text: analysis.Fixed("[Market history]\n[Market factors]\n[Market positions]\n" + tradesHeader + "[CDS quotes]\n[Curve]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "market", About: "The market risk of bonds and CDS, repriced in full on each day of a history of rates and spreads.",
		Notes: "The trades, names, quotes and history are made up.", Settings: offered, Text: sampleTrades,
	}, {
		Name: "market-backtest", About: "Shares in two currencies and a bond: VaR and ES by all eleven methods, each with a year's backtest.",
		Notes: "The positions and the history are made up.", Settings: offered, Text: sampleBacktest,
	}},
	References: references,
	Errata:     errata,
}

var offered = slices.Concat([]*schema.Column{analysis.ValuationDate, analysis.Currency}, ownSettings, []*schema.Column{defaults.Significance})
