// Package returns prepares regulatory returns from the book's capital.
package returns

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/xlsx"
)

// Keyword selects the analysis.
const Keyword = "returns"

// Wanted is the setting that names the returns to prepare.
var Wanted = &schema.Column{
	Name: "Returns", Also: []string{"Regulatory returns", "Forms"}, Kind: schema.Choice, List: true,
	Choices: []schema.Option{
		{Name: string(forms.COREP), Also: []string{"C 08"}}, {Name: string(forms.EUCR6)}, {Name: string(forms.BaselCR6)}, {Name: "none", Also: []string{"no"}},
	},
	Help: "The regulatory returns to prepare from the book. If blank, none.",
}

var (
	entity = &schema.Column{Name: "Entity", Also: []string{"Entity name", "Institution", "Reporting entity", "Bank name"}, Help: "The reporting entity, for the cover of a return."}
	lei    = &schema.Column{Name: "LEI", Also: []string{"Legal entity identifier"}, Help: "The entity's legal entity identifier, of 20 characters."}

	accounting = &schema.Column{Name: "Accounting standard", Help: "Such as IFRS, for the cover of a return."}
	scope      = &schema.Column{Name: "Consolidation scope", Also: []string{"Scope"}, Help: "Such as individual or consolidated, for the cover of a return."}

	memoSheets = &schema.Column{
		Name: "Memo sheets", Kind: schema.Flag, Default: "no",
		Help: "Yes adds the COREP sheets of CRR3 that show large corporates, SMEs and kinds of retail a second time. Totals leave them out.",
	}
	flooredBands = &schema.Column{
		Name: "Band on floored PD", Kind: schema.Flag,
		Help: "Whether a facility's PD range follows its PD after the floor. If blank, yes, but for UK 3.1. The EU's rule is unconfirmed.",
	}
	daysInYear = &schema.Column{
		Name: "Days in a year", Kind: schema.Number, Range: schema.Between(360, 366), Default: "365",
		Help: "Turns maturities into the days that C 08.01 and C 08.02 ask for. The number is unconfirmed.",
	}

	settings = []*schema.Column{Wanted, entity, lei, accounting, scope, memoSheets, flooredBands, daysInYear}
)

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

var offered = slices.Concat([]*schema.Column{analysis.ValuationDate, analysis.Currency}, capital.OfferedSettings, settings)

const sampleSettings = `[Settings]
Analyses = capital
Valuation date = 2026-09-30
Currency = EUR
Regime = CRR3
Retail size test = no
Sterling exchange rate = 1.15
General provisions = 400000
Returns = eu-cr6
Entity = Example Bank
LEI = EXAMPLE0000000000087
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
	return r.Settings.Given(Wanted) && (!r.Settings.Valid(Wanted) || len(kinds(r)) > 0)
}

// kinds gives the returns that the setting Returns names, in the order of forms.Kinds.
func kinds(r *analysis.Run) []forms.Kind {
	wanted := r.Settings.Texts(Wanted)
	return slices.DeleteFunc(slices.Clone(forms.Kinds), func(k forms.Kind) bool { return !slices.Contains(wanted, string(k)) })
}

func prepare(r *analysis.Run) analysis.Calculation {
	if len(kinds(r)) == 0 && r.Settings.Valid(Wanted) {
		r.Log.Errorf(r.Settings.Place(Wanted), "Analyses asks for returns, but the setting Returns names none. Set it to corep, eu-cr6 or basel-cr6.")
	}
	a, ok := capital.Assessed.Get(r)
	if !ok || len(kinds(r)) == 0 {
		return nil
	}
	p := newPreparer(r, a)
	filer := p.readFiler()
	return func() error {
		if !r.Wants(capital.Keyword) { // a return comes with the Capital sheet that it reconciles to
			if err := a.Report(r); err != nil {
				return err
			}
		}
		if err := p.addUp(); err != nil {
			return err
		}
		p.report(filer)
		return nil
	}
}
