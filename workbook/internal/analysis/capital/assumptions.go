package capital

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/issue"
)

// listAssumptions lists what the rules took for facilities that do not say. noted is the notes of all facilities together.
func (a *Assessment) listAssumptions(r *analysis.Run, noted capital.Notes) {
	a.assumeELBE(r, noted.Has(capital.NoELBE))
	if noted.Has(capital.UngradedBank) && a.Rules.Regime() != capital.BaselII && a.Rules.Regime() != capital.CRR {
		a.Book.Assume(r, book.Assumption{
			Column: book.Quality, Assumed: "C", Holds: func(f *book.Facility) bool {
				legs := &a.Legs[f.Source.Index()]
				return legs.Notes.Has(capital.UngradedBank) && legs.Own.Approach == capital.Standardised && f.Source.Blank(book.Quality)
			},
			Remedy:   "That gives an unrated bank 150%. Or enter each bank's grade in that column, or its External rating.",
			Question: "Which grade applies to the unrated banks that have none? A meets its requirements and buffers, B its minimum requirements, and C is any other.",
		})
	}
	if a.hasDatedProtection() {
		term := book.Assumption{
			Column: book.Maturity, Assumed: "no longer than its protection", Holds: a.mayOutlastProtection,
			Remedy:   "Protection that ends before its facility counts for less. Or enter the Maturity of each.",
			Question: "What is the remaining life of the facilities that have no maturity, and whose protection has one? Type the years, or confirm that the protection lasts as long.",
		}
		term.Choices = []issue.Choice{issue.Saying(term.Assumed, term.Confirming())}
		a.Book.Assume(r, term)
	}
}

// assumeELBE asks for the best estimate of loss where a facility lacks it, or may come to.
func (a *Assessment) assumeELBE(r *analysis.Run, isLacking bool) {
	elbe := book.Assumption{
		Column: book.ELBE, Assumed: "the LGD", Suggestion: "the LGD",
		Holds:    func(f *book.Facility) bool { return a.Legs[f.Source.Index()].Notes.Has(capital.NoELBE) },
		Remedy:   "A defaulted A-IRB facility then needs no capital. Or enter each one's best estimate of loss in a column ELBE.",
		Question: "What is your best estimate of the loss (ELBE) on a facility in default, under A-IRB? Type a share of EAD, or confirm the LGD, which leaves no capital.",
	}
	elbe.Choices = []issue.Choice{issue.Saying(elbe.Assumed, elbe.Confirming())}
	if isLacking && a.Book.Assume(r, elbe) {
		return
	}
	mayBeAdvanced := func(f book.Facility) bool {
		return f.Terms.Approach == capital.Advanced || f.Source.Blank(book.Approach)
	}
	if len(r.Log.Questions()) > 0 && a.Book.MayHaveDefaults() && slices.ContainsFunc(a.Book.Facilities, mayBeAdvanced) {
		a.Book.AskAhead(r, elbe)
	}
}

func (a *Assessment) hasDatedProtection() bool {
	return a.Book.Has(book.CollateralMaturity) || a.hasProtectionSheet
}

// mayOutlastProtection reports whether a facility has no maturity, and protection that would count for less if it ended first.
func (a *Assessment) mayOutlastProtection(f *book.Facility) bool {
	const longestTerm = 5 // CRR Art. 238(1)
	split := a.Legs[f.Source.Index()].Split
	if split == nil || !f.Source.Blank(book.Maturity) {
		return false
	}
	for k := range f.Protection {
		if f.Protection[k].Term() < longestTerm && split.Items[k].Covers > 0 {
			return true
		}
	}
	return false
}

// needsMaturity reports whether any rule of the chosen regime may ask for a facility's remaining life.
func needsMaturity(f *book.Facility, regime capital.Regime) bool {
	e := &f.Terms
	return !e.Class.IsRetail() && e.Approach != capital.Standardised ||
		e.Class == capital.LeaseResidual || e.Class == capital.Bank && regime == capital.CRR ||
		slices.ContainsFunc(f.Protection, func(p capital.Protection) bool { return !math.IsNaN(p.Term()) })
}
