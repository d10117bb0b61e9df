// Package capital works out regulatory capital.
package capital

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
)

// Keyword selects the analysis.
const Keyword = "capital"

var (
	generalProvisions = &schema.Column{
		Name: "General provisions", Kind: schema.Amount, Range: schema.NonNegative,
		Help: "General provisions on the IRB book. They count against the expected loss of performing facilities.",
	}
	standardisedTier2 = &schema.Column{
		Name: "Standardised Tier 2", Kind: schema.Amount, Range: schema.NonNegative,
		Help: "General provisions that would count as Tier 2 under the standardised approach, for the output floor of UK 3.1.",
	}
	settings = []*schema.Column{book.Regime, book.ExchangeRates["EUR"], book.ExchangeRates["GBP"], generalProvisions, standardisedTier2}
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Settings: slices.Concat(settings, book.RuleSettings),
	Analyses: []*analysis.Analysis{{Keyword: Keyword, Title: "regulatory capital", On: []*schema.Sheet{book.Sheet}, Prepare: prepare}},
}

func prepare(r *analysis.Run) analysis.Calculation {
	if !r.Asked(Keyword) && onlyMarketPDs(r) {
		r.Log.Warnf(r.Settings.Place(book.PDSource), "Regulatory capital is left out, as it needs real-world PDs and some facilities have only the risk-neutral ones that PD source names. To get it, give each a PD, or a Rating that a Transition matrix has.")
		return nil
	}
	a, ok := Assessed.Get(r)
	if !ok {
		return nil
	}
	return func() error {
		comparison, err := a.compare(r)
		if err != nil {
			return err
		}
		r.Add(a.summaryPage(r), a.breakdownPage(r), a.facilityPage(), comparison.page(r))
		a.headlines(r)
		return nil
	}
}
