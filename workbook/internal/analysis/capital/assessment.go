package capital

import (
	"math"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
)

// Assessment is the book's capital under the chosen regime.
type Assessment struct {
	Book       *book.Book
	Rules      *capital.Rules
	Facilities []Facility // in the order of the book
	Totals     capital.Totals
	capital.Requirement

	options    capital.Options
	pds        []float64
	maturities []float64 // nil if the book gives none
}

// Facility is a facility's figures. Those up to K are of the part that no
// guarantee covers, and NaN where its approach has no use for them.
type Facility struct {
	PD, LGD, Maturity, Correlation, K float64
	EAD, RiskWeight, RWA, EL          float64
	StandardisedRWA                   float64
	Notes                             capital.Notes
	Class                             capital.Class
	Approach                          capital.Approach
}

// Capital is 8% of the facility's RWA.
func (f *Facility) Capital() float64 { return capital.Ratio * f.RWA }

// Applies reports, without recording any issue of its own, whether capital is
// wanted and has the real-world PDs that it needs. Ask before Assessed.Get, unless
// its errors should stop you too.
func Applies(r *analysis.Run) bool { return r.Wants(Keyword) && !onlyMarketPDs(r) }

// Assessed is the book's capital. It is fit to use only if every facility has what its approach needs.
var Assessed = analysis.NewShared(func(r *analysis.Run) (*Assessment, bool) {
	errors := r.Log.Errors()
	b, okBook := book.Facilities.Get(r)
	if b.Table == nil {
		return nil, false
	}
	pds, okPDs := book.RealWorldPDs.Get(r)
	a := &Assessment{Book: b, options: book.RuleOptions(r), pds: pds.Values, maturities: readMaturities(r, b)}
	a.Rules = a.surveyed(a.options, a.Exposure)
	a.Facilities = make([]Facility, b.Len())
	check, e := newChecker(r, a, pds, okPDs), new(capital.Exposure)
	for i := range a.Facilities {
		if a.Exposure(i, e); !check.input(i, e) {
			continue
		}
		res := a.Rules.Assess(e)
		check.result(i, e, &res)
		a.Totals.Add(e, &res)
		a.Facilities[i] = Facility{
			PD: res.Own.PD, LGD: res.Own.LGD, Maturity: res.Own.Maturity, Correlation: res.Own.Correlation, K: res.Own.K,
			EAD: res.EAD, RiskWeight: res.RiskWeight, RWA: res.RWA, EL: res.EL, StandardisedRWA: res.StandardisedRWA,
			Notes: res.Notes, Class: e.Class, Approach: res.Own.Approach,
		}
	}
	if !okBook || !okPDs || r.Log.Errors() > errors {
		return nil, false
	}
	a.Totals.GeneralProvisions = r.Settings.NumberOr(generalProvisions, 0)
	a.Totals.StandardisedTier2 = r.Settings.NumberOr(standardisedTier2, 0)
	a.Requirement = a.Rules.Require(a.Totals)
	a.recordRules(r)
	return a, true
})

// readMaturities leaves out those that no formula uses, so that their dates need no valuation date.
func readMaturities(r *analysis.Run, b *book.Book) []float64 {
	if !b.Has(book.Maturity) {
		return nil
	}
	years, e := make([]float64, b.Len()), new(capital.Exposure)
	for i, row := range b.Rows() {
		if years[i] = math.NaN(); !row.Has(book.Maturity) {
			continue
		}
		if row.Term(book.Maturity).IsDate() {
			if b.Exposure(i, e); e.Class.IsRetail() || e.Approach == capital.Standardised {
				continue
			}
		}
		if years[i] = r.Years(row, book.Maturity); years[i] < 0 && !b.Facilities[i].Defaulted {
			row.Warnf(book.Maturity, "The Maturity lies before the valuation date, so the least maturity is used. Correct the date, or mark the facility as defaulted.")
		}
		years[i] = max(years[i], 0)
	}
	return years
}

// Exposure reads a facility into e.
func (a *Assessment) Exposure(i int, e *capital.Exposure) {
	a.Book.Exposure(i, e)
	if e.PD = a.pds[i]; a.maturities != nil {
		e.Maturity = a.maturities[i]
	}
}

// surveyed gives rules that have seen the book, as read gives it.
func (a *Assessment) surveyed(o capital.Options, read func(int, *capital.Exposure)) *capital.Rules {
	rules, e := book.NewRules(o), new(capital.Exposure)
	if rules.NeedsSurvey() && a.Book.Has(book.AssetClass) {
		for i := range a.Book.Len() {
			read(i, e)
			rules.Survey(e)
		}
	}
	return rules
}

// StressedRWA gives the book's RWA, before the output floor, once stress has
// changed each facility's real-world one-year PD and its own LGD, both before
// floors. Either is NaN where the facility has none, and must then stay so.
// Supervisory LGDs, slots, ELBEs and standardised weights are not stressed. A PD
// that reaches 1 is a default, which leaves expected loss in place of RWA.
func (a *Assessment) StressedRWA(stress func(i int, pd, lgd float64) (stressedPD, stressedLGD float64)) float64 {
	read := func(i int, e *capital.Exposure) {
		a.Exposure(i, e)
		pd, lgd := stress(i, e.PD, e.LGD)
		if !math.IsNaN(e.LGD) {
			e.LGD = min(max(lgd, 0), 1)
		}
		if !e.Defaulted && !math.IsNaN(e.PD) {
			e.PD, e.Defaulted = min(max(pd, 0), 1), pd >= 1
		}
	}
	rules, e, total := a.surveyed(a.options, read), new(capital.Exposure), 0.0
	for i := range a.Facilities {
		read(i, e)
		total += rules.Assess(e).RWA
	}
	return total
}
