package capital

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

// revision finds where the rules that version 1.1.0 corrected bear on the book, so
// that verify can tell a correction from an edit. docs/assurance.md lists those rules.
func (a *Assessment) revision() report.Revision {
	found := report.Revision{Facilities: make(map[string]bool)}
	e := new(capital.Exposure)
	for _, regime := range capital.Regimes() {
		rules := book.NewRules(capital.Options{Regime: regime})
		if regime == a.Rules.Regime() {
			rules = a.newWeigher(a.options, a.terms).Rules
		}
		for i := range a.Legs {
			a.Exposure(i, e)
			f := &a.Book.Facilities[i]
			v := revisedFacility{Exposure: e, rules: rules, items: f.Protection}
			mitigation := v.inMitigation() || a.hasListedItem(i)
			if !mitigation && !v.inIRB() && !v.inStandardised() {
				continue
			}
			if regime != a.Rules.Regime() {
				found.Comparison = true
				break
			}
			found.Capital = true
			found.Book = found.Book || mitigation && (f.Source.Blank(book.LGD) || f.Source.Blank(book.EAD) && e.Item == capital.TradeContingent)
			found.Facilities[f.ID] = mitigation || v.inIRB() || a.Legs[i].Own.Approach == capital.Standardised
		}
	}
	return found
}

// hasListedItem reports whether a facility has protection from the Protection sheet, which earlier versions did not read.
func (a *Assessment) hasListedItem(i int) bool {
	_, listed := a.Book.Item(book.Pledge{Facility: i, Index: max(len(a.Book.Facilities[i].Protection)-1, 0)})
	return listed
}

// revisedFacility is a facility under one regime. Its methods report whether a corrected rule may bear on it.
type revisedFacility struct {
	*capital.Exposure
	rules *capital.Rules
	items []capital.Protection
}

func (v revisedFacility) under(regimes ...capital.Regime) bool {
	return slices.Contains(regimes, v.rules.Regime())
}

func (v revisedFacility) inMitigation() bool {
	isRevised := func(p capital.Protection) bool {
		if p.Kind != capital.UnfundedProtection {
			return p.Term() < v.Maturity || p.Security.Step > 3 && !math.IsNaN(p.Security.Haircut)
		}
		mayTie := p.Provider.PD == v.PD // rounding no longer decides whether such a guarantee gives relief
		return mayTie || p.Provider.Step == 0 && p.Provider.Class != capital.Sovereign || isPublic(p.Provider.Class) || v.Collateral[capital.Financial] > 0
	}
	switch {
	case v.Haircut > 0, v.Transaction == capital.SecuredLending, v.Item == capital.TradeContingent && v.under(capital.CRR):
		return true
	case v.Details != nil && *v.Details != capital.Details{Area: v.Details.Area}: // from columns that earlier versions did not read
		return true
	case len(v.items) > 0 && v.Undrawn > 0 && (v.under(capital.CRR, capital.UK31) || v.Provisions > 0):
		return true
	}
	return slices.ContainsFunc(v.items, isRevised)
}

func isPublic(c capital.Class) bool {
	return c == capital.RegionalGovernment || c == capital.PublicSector
}

func (v revisedFacility) inIRB() bool {
	_, onProperty := v.SecuredOn()
	switch {
	case v.Approach == capital.Standardised:
		return false
	case v.under(capital.UK31) && (isPublic(v.Class) || v.Class == capital.Mortgage):
		return true
	case v.under(capital.CRR) && v.Class == capital.OtherRetail && onProperty:
		return true
	}
	return v.Transaction != capital.Loan && v.Maturity < 1 && (v.Transaction == capital.Derivative || v.under(capital.CRR3))
}

func (v revisedFacility) inStandardised() bool {
	plain := *v.Exposure
	plain.Approach = capital.Standardised
	notes := v.rules.Legs(&plain, nil).Notes
	switch {
	case isPublic(v.Class), v.Class == capital.Equity, v.Seniority != capital.Senior, notes.Has(capital.UngradedBank | capital.NotRetail):
		return true
	case v.Class == capital.Bank:
		return v.under(capital.CRR) && v.Maturity < 1 || v.onRevisedProperty()
	case v.Quality == capital.HighQuality, v.Quality == capital.NonRegulatoryRetail, v.Quality == capital.InvestmentGrade:
		return true
	case v.Defaulted && v.Provisions > 0 && v.under(capital.CRR, capital.CRR3):
		return true
	}
	return v.Unhedged && !math.IsNaN(v.Turnover) || v.onRevisedProperty()
}

func (v revisedFacility) onRevisedProperty() bool {
	property, secured := v.SecuredOn()
	isPlainHome := property == capital.Residential && !v.IncomeProducing && v.Class != capital.IPRE && !v.Defaulted && math.IsNaN(v.Turnover)
	return secured && !isPlainHome
}
