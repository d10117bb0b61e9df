// Package capital works out regulatory capital.
package capital

import (
	_ "embed"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/report"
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
	settings = []*schema.Column{book.Regime, book.ExchangeRates["EUR"], book.ExchangeRates["GBP"], book.CollateralMethod, book.SharedProtection, generalProvisions, standardisedTier2}
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Finish:     finish,
	Settings:   slices.Concat(settings, book.RuleSettings),
	Analyses:   []*analysis.Analysis{{Keyword: Keyword, Title: "regulatory capital", On: []*schema.Sheet{book.Sheet}, Prepare: prepare}},
	References: references,
}

// OfferedSettings are those that a template lists: the rules that are the
// bank's choice, but not those that are merely unconfirmed.
var OfferedSettings = slices.Concat(settings, slices.DeleteFunc(slices.Clone(book.RuleSettings), func(c *schema.Column) bool {
	return c.Kind != schema.Flag && c.Name != "Scaling factor" && c.Name != "Output floor"
}))

// TemplateText gives an Obligors sheet with all the columns that capital reads.
func TemplateText() string {
	var names []string
	for _, c := range slices.Concat([]*schema.Column{
		book.ID, book.Obligor, book.Sector, book.Rating, book.PD, book.LGD, book.EAD, book.Drawn, book.Undrawn, book.CCF, book.Maturity, book.Defaulted, book.Country,
	}, book.CapitalColumns) {
		names = append(names, c.Name)
	}
	return "[Obligors]\n" + strings.Join(names, ",")
}

// SampleBook is a made-up Obligors sheet with every class and approach.
//
//go:embed sample.txt
var SampleBook string

func prepare(r *analysis.Run) analysis.Calculation {
	if !r.Asked(Keyword) && onlyMarketPDs(r) {
		r.Log.Warnf(r.Settings.Place(analysis.PDSourceOrder), "Regulatory capital is left out, as some facilities have no real-world PD, and a risk-neutral one from CDS quotes or a firm with no Drift may not stand in. To get it, give each a PD, or a Rating that a Transition matrix has.")
		return nil
	}
	if first, accountsOnly := onlyForAccounts(r); accountsOnly {
		impairment.WarnOfSkip(first, "Regulatory capital")
		return nil
	}
	a, ok := Assessed.Get(r)
	if !ok {
		return nil
	}
	return func() error { return a.Report(r) }
}

// Report adds the result sheets and the headlines.
func (a *Assessment) Report(r *analysis.Run) error {
	comparison, err := a.compare(r)
	if err != nil {
		return err
	}
	facilities := a.facilityTable()
	unusual := a.unusualInputs(r)
	legs := a.legTable()
	r.Add(a.show(a.summaryPage(r)), a.show(a.breakdownPage(r)), a.show(pageOf(facilities)))
	if legs.Len > 0 {
		r.Add(pageOf(legs))
	}
	r.Add(a.show(comparison.page(r, a.standardised)))
	r.Add(a.tracePage(traced{capital: a.shown(facilities), legs: legs, unusual: unusual})...)
	if len(unusual.facilities) > 0 {
		r.Add(pageOf(unusual.table(a.Book)))
	}
	r.Add(pageOf(a.rulesTable()))
	r.Report.Revised = a.revision
	a.headlines(r)
	a.brief(r)
	return nil
}

func pageOf(t report.Table) report.Page { return report.Page{Tables: []report.Table{t}} }

func finish(r *analysis.Run) {
	if _, isAssessed := Assessed.Loaded(r); isAssessed && r.Wants(Keyword) {
		impairment.AskAboutProvisions(r)
	}
}
