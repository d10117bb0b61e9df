// Package returns prepares regulatory returns from the book's capital.
package returns

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Keyword selects the analysis.
const Keyword = "returns"

// Wanted is the setting that names the returns to prepare.
var Wanted = &schema.Column{
	Name: "Returns", Also: []string{"Regulatory returns", "Forms"}, Kind: schema.Choice, List: true,
	Choices: []schema.Option{
		{Name: string(forms.COREP), Also: []string{"C 08"}}, {Name: string(forms.EUCR6)}, {Name: string(forms.BaselCR6)},
		{Name: string(forms.EUOV1)}, {Name: string(forms.EUCR4)}, {Name: string(forms.EUCR5)}, {Name: string(forms.EUCR8)}, {Name: "none", Also: []string{"no"}},
	},
	Help: "The regulatory returns to prepare from the book. If blank, none.",
}

// Layout is the setting that names the EBA's annotated layout, for whoever has no command line.
var Layout = &schema.Column{
	Name: "Return layout", Also: []string{"COREP layout", "Annotated layout"},
	Help: "The file name of the EBA's annotated table layout, in this workbook's folder or below it. A filled copy and its xBRL-CSV package are then written beside the result.",
}

var (
	entity = &schema.Column{Name: "Entity", Also: []string{"Entity name", "Institution", "Reporting entity", "Bank name"}, Help: "The reporting entity, for the cover of a return."}
	lei    = &schema.Column{Name: "LEI", Also: []string{"Legal entity identifier"}, Help: "The entity's legal entity identifier, of 20 characters."}

	accounting  = &schema.Column{Name: "Accounting standard", Help: "IFRS or national GAAP, for the cover of a return and for C 00.01."}
	scope       = &schema.Column{Name: "Consolidation scope", Also: []string{"Scope"}, Help: "Individual, consolidated or sub-consolidated, for the cover of a return and for its package."}
	homeCountry = &schema.Column{
		Name: "Reporting country", Help: "The reporting entity's country, as a two-letter ISO code such as DE. It names the package, and takes facilities with no Country in C 09.",
	}

	// MemoSheets is always on for a package, as the EBA's rules hold C 09.02 against those sheets.
	MemoSheets = &schema.Column{
		Name: "Memo sheets", Kind: schema.Flag, Default: "no",
		Help: "Yes adds the COREP sheets of CRR3 that show large corporates, SMEs and kinds of retail a second time. Totals leave them out. A package always has them.",
	}
	flooredBands = &schema.Column{
		Name: "Band on floored PD", Kind: schema.Flag,
		Help: "Whether a facility's PD range follows its PD after the floor. If blank, yes, but for UK 3.1. The EU's rule is unconfirmed.",
	}
	daysInYear = &schema.Column{
		Name: "Days in a year", Kind: schema.Number, Range: schema.Between(360, 366), Default: "365",
		Help: "Turns maturities into the days that C 08.01 and C 08.02 ask for. The number is unconfirmed.",
	}

	guaranteedBand = &schema.Column{
		Name: "PD range of a guaranteed part", Kind: schema.Choice, Choices: schema.Options(byBorrower, byGuarantor), Default: byBorrower,
		Help: "Whose PD sets its range in C 08.03 and CR6. The instructions say the borrower's; an example of the EBA's takes the guarantor's.",
	}

	otherForCVA            = partOfOtherRWA("CVA")
	otherForSettlement     = partOfOtherRWA("settlement")
	otherForSecuritisation = partOfOtherRWA("securitisation")
	otherForOperations     = partOfOtherRWA("operational risk")

	// OfferedSettings are those that any bank's template lists.
	OfferedSettings = []*schema.Column{otherForCVA, otherForSettlement, otherForSecuritisation, otherForOperations, Wanted, entity, lei, homeCountry, accounting, scope, Layout}

	settings = slices.Concat(OfferedSettings, []*schema.Column{MemoSheets, flooredBands, guaranteedBand, daysInYear})
)

// The choices of guaranteedBand.
const (
	byBorrower  = "borrower"
	byGuarantor = "guarantor"
)

func partOfOtherRWA(risk string) *schema.Column {
	return &schema.Column{
		Name: "Other RWA for " + risk, Kind: schema.Amount, Range: schema.NonNegative,
		Help: "The part of Other RWA that is for " + risk + ", which has a row of its own in C 02.00 and EU OV1.",
	}
}

// KindNames lists the returns in prose, as the user names them.
func KindNames() string {
	return spelling.JoinWords(spelling.Each(forms.Kinds, func(k forms.Kind) string { return string(k) }), "or")
}

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Settings: settings,
	Analyses: []*analysis.Analysis{
		{Keyword: Keyword, Title: "regulatory returns", On: []*schema.Sheet{book.Sheet}, Prepare: prepare, When: func(r *analysis.Run) bool {
			return r.Asked(Keyword) || isSet(r)
		}},
		// The setting Returns is a request in itself, even where Analyses names only capital.
		{Keyword: capital.Keyword, Title: "regulatory returns", On: []*schema.Sheet{book.Sheet}, Prepare: prepare, When: func(r *analysis.Run) bool {
			return !r.Wants(Keyword) && isSet(r)
		}},
	},
	Templates: append([]analysis.Workbook{{
		Name: "capital", About: "Regulatory capital under five regimes, and returns.", Settings: offered, Text: analysis.Fixed(capital.TemplateText()),
	}}, blanks()...),
	Samples: []analysis.Workbook{{
		Name: "capital", About: "A small book with every asset class and approach under CRR3, and its EU CR6.",
		Notes: "The bank, its borrowers and all figures are made up.", Settings: offered, Text: analysis.Fixed(sampleSettings + capital.SampleBook),
	}},
	References: references,
}

var offered = slices.Concat([]*schema.Column{analysis.ValuationDate, analysis.Currency}, capital.OfferedSettings, solvency.OtherRisks, settings)

const sampleSettings = `[Settings]
Analyses = capital
Valuation date = 2026-09-30
Currency = EUR
Regime = CRR3
Retail size test = no
Sterling exchange rate = 1.15
General provisions = 400000
Other RWA = 45000000
Other RWA for operational risk = 45000000
Returns = eu-cr6
Entity = Example Bank
LEI = EXAMPLE0000000000087
Reporting country = DE
Accounting standard = IFRS
Consolidation scope = individual
`

// blanks gives the template of each return.
func blanks() (all []analysis.Workbook) {
	for _, kind := range forms.Kinds {
		all = append(all, analysis.Workbook{
			Name: string(kind), About: "The blank layout of the " + kind.Title() + " return. It takes no input.",
			Sheets: func() []xlsx.Sheet { return forms.Blank(kind) },
		})
	}
	return all
}

// isSet reports whether the setting Returns asks for a return, or is in error.
func isSet(r *analysis.Run) bool {
	return (r.Settings.Given(Wanted) || r.Settings.Given(Layout)) && (!r.Settings.Valid(Wanted) || len(kinds(r)) > 0)
}

// kinds gives the returns that the setting Returns names, in the order of forms.Kinds.
// If it is blank, a Return layout asks for COREP.
func kinds(r *analysis.Run) []forms.Kind {
	if r.Settings.Blank(Wanted) && r.Settings.Given(Layout) {
		return []forms.Kind{forms.COREP}
	}
	wanted := r.Settings.Texts(Wanted)
	return slices.DeleteFunc(slices.Clone(forms.Kinds), func(k forms.Kind) bool { return !slices.Contains(wanted, string(k)) })
}

func prepare(r *analysis.Run) analysis.Calculation {
	if len(kinds(r)) == 0 && r.Settings.Valid(Wanted) {
		r.Log.Errorf(r.Settings.Place(Wanted), "Analyses asks for returns, but the setting Returns names none. Set it to %s.", KindNames())
	}
	a, ok := capital.Assessed.Get(r)
	if !ok || len(kinds(r)) == 0 {
		return nil
	}
	errorsBefore := r.Log.Errors()
	p := newPreparer(r, a)
	filer := p.readFiler()
	var behind []analysis.Calculation // a return comes with the capital tables that it reconciles to
	if !r.Wants(capital.Keyword) {
		behind = append(behind, func() error { return a.Report(r) })
	}
	if p.showsWholeBank() {
		if !p.readWholeBank() {
			return nil
		}
		if !r.Wants(capital.Keyword) {
			behind = append(behind, solvency.PrepareTables(r)...)
		}
	}
	if !p.readFlow() || r.Log.Errors() > errorsBefore {
		return nil
	}
	return func() error {
		for _, calculate := range append(behind, p.addFlow, p.addUp) {
			if err := calculate(); err != nil {
				return err
			}
		}
		p.report(filer)
		return nil
	}
}
