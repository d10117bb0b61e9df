// Package market calibrates discount and credit curves to market quotes.
package market

import (
	_ "embed"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:    []*schema.Sheet{QuotesSheet, BondsSheet, curveSheet, intensitiesSheet},
	Settings:  slices.Concat([]*schema.Column{RiskFreeRate, quoteUnit}, curveSettings, []*schema.Column{DefaultTiming}, fitSettings),
	PDSources: []analysis.PDSource{curvePDs},
	Analyses: []*analysis.Analysis{
		{Keyword: "cds", Title: "credit curves", On: []*schema.Sheet{QuotesSheet, BondsSheet}, Prepare: prepareCreditCurves},
		{Keyword: "cds", Title: "discount curve", On: []*schema.Sheet{curveSheet}, Prepare: prepareDiscountCurve},
		{Keyword: "cds", Title: "intensity fit", On: []*schema.Sheet{QuotesSheet}, When: wantsIntensityFit, Prepare: prepareIntensityFit},
		{Keyword: "cds", Title: "intensity curves", On: []*schema.Sheet{intensitiesSheet}, Prepare: prepareIntensityCurves},
	},
	Templates: []analysis.Workbook{
		{Name: "cds", About: "Hazard and survival curves from CDS quotes.", Settings: settings(quoteUnit, intensityFit), Text: analysis.Fixed("[CDS quotes]\n[Curve]")},
		{Name: "curve", About: "A discount curve from deposits, swaps or OIS, and its Nelson-Siegel fit.", Settings: settings(curveSettings...), Text: analysis.Fixed("[Curve]")},
		{Name: "bonds", About: "Hazard and survival curves from bond prices or yields.", Settings: settings(DefaultTiming), Text: analysis.Fixed("[Bond quotes]\n[Curve]")},
		{
			Name: "intensities", About: "Survival and spreads under random hazard rates, and a CIR or jump-CIR fit to CDS quotes.",
			Settings: settings(fitSettings...), Text: analysis.Fixed("[Intensities]\n[CDS quotes]\n[Curve]"),
		},
	},
	Samples: []analysis.Workbook{
		{
			Name: "cds", About: "Credit curves of twelve names, from par spreads, quoted spreads and upfronts.",
			Notes: madeUp, Settings: settings(intensityFit), Text: analysis.Fixed(SampleSettings + SampleQuotes),
		},
		{
			Name: "curve", About: "A euro discount curve from deposits and swaps, with negative rates, and its Nelson-Siegel fit.",
			Notes: "The rates are made up.", Settings: settings(curveSettings...), Text: analysis.Fixed(sampleCurve),
		},
		{
			Name: "bonds", About: "Credit curves of three issuers, from bond prices and yields.",
			Notes: madeUp, Settings: settings(DefaultTiming), Text: analysis.Fixed(SampleSettings + SampleBonds + sampleSwaps),
		},
		{
			Name: "intensities", About: "CIR, jump-CIR, Ornstein-Uhlenbeck and lognormal hazard rates, and a CIR fit to three names' CDS quotes.",
			Notes: madeUp, Settings: settings(fitSettings...),
			Text: analysis.Fixed(SampleSettings + "Intensity fit = CIR\nIntensity volatility = 10%\n" + SampleIntensities + sampleFit + sampleSwaps),
		},
	},
	References: references,
	Errata:     errata,
}

const madeUp = "The names, quotes and rates are made up."

var (
	curveSettings = []*schema.Column{swapFrequency, swapDayCount, depositDayCount}
	fitSettings   = append([]*schema.Column{intensityFit}, fixedSettings...)
)

func settings(more ...*schema.Column) []*schema.Column {
	return append([]*schema.Column{analysis.ValuationDate, analysis.Currency, RiskFreeRate}, more...)
}

// SampleQuotes is made-up CDS quotes and Curve sheets.
//
//go:embed sample.txt
var SampleQuotes string
