package capital

import (
	"math"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/impairment"
)

// Assessment is the book's capital under the chosen regime.
type Assessment struct {
	Book   *book.Book
	Rules  *capital.Rules
	Legs   []capital.Legs // by facility of the book: every table, the trace and the returns read these
	Totals capital.Totals
	capital.Requirement

	added []measure // by AddMeasure

	weigher            *weigher // of Rules
	highestFirst       bool     // shared protection goes to the highest weight first
	hasProtectionSheet bool
	standardised       bool // see IsStandardised

	options    capital.Options
	pds        []float64
	maturities []float64 // nil if the book gives none
	provisions []float64 // nil unless the allowance for ECL replaces the book's own
}

// Applies reports, without recording any issue of its own, whether capital is
// wanted and has the real-world PDs that it needs. Ask before Assessed.Get, unless
// its errors should stop you too.
func Applies(r *analysis.Run) bool {
	_, accountsOnly := onlyForAccounts(r)
	return r.Wants(Keyword) && !onlyMarketPDs(r) && !accountsOnly
}

// Assessed is the book's capital. It is fit to use only if every facility has what its approach needs.
var Assessed = analysis.NewShared(func(r *analysis.Run) (*Assessment, bool) {
	errorsBefore := r.Log.Errors()
	b, okBook := book.Facilities.Get(r)
	if b.Table == nil {
		return nil, false
	}
	pds, okPDs := book.RealWorldPDs.Get(r)
	provisions, okProvisions := impairment.Provisions(r)
	a := newAssessment(r, b, pds, provisions)
	b.ReviewForCapital(r, a.Rules, pds)
	check := newChecker(r, a, pds, okPDs)
	a.assess(check)
	a.listAssumptions(r, check.noted)
	if !okBook || !okPDs || !okProvisions || r.Log.Errors() > errorsBefore {
		return nil, false
	}
	a.Totals.GeneralProvisions = r.Settings.NumberOr(generalProvisions, 0)
	a.Totals.StandardisedTier2 = r.Settings.NumberOr(standardisedTier2, 0)
	a.Requirement = a.Rules.Require(a.Totals)
	a.recordRules(r)
	return a, true
})

// newAssessment gives the rules that have seen a book, and no results yet. provisions is nil unless they replace the book's own.
func newAssessment(r *analysis.Run, b *book.Book, pds book.PDs, provisions []float64) *Assessment {
	a := &Assessment{Book: b, options: book.RuleOptions(r), pds: pds.Values, maturities: readMaturities(r, b), provisions: provisions}
	a.standardised = !a.asksForIRB()
	a.hasProtectionSheet = r.Has(book.ProtectionSheet)
	a.highestFirst = len(b.SharedItems) > 0 && r.Settings.Text(book.SharedProtection) == book.HighestWeightFirst
	a.weigher = a.newWeigher(a.options, a.terms)
	a.Rules = a.weigher.Rules
	return a
}

// assess works out the legs of each facility that passes the checks.
func (a *Assessment) assess(check *checker) {
	a.Legs = make([]capital.Legs, len(a.Book.Facilities))
	e := new(capital.Exposure)
	for i := range a.Legs {
		a.terms(i, e)
		if !check.input(i, e) {
			continue
		}
		a.Legs[i] = a.Rules.Legs(e, a.weigher.protection(i))
		check.result(i, e, &a.Legs[i])
		a.Totals.AddLegs(e, &a.Legs[i])
	}
}

// readMaturities leaves out the maturities that no formula uses, so that their dates need no valuation date.
func readMaturities(r *analysis.Run, b *book.Book) []float64 {
	if !b.Has(book.Maturity) {
		return nil
	}
	years := make([]float64, len(b.Facilities))
	regime := book.ChosenRegime(r)
	hasDate := r.Settings.Given(analysis.ValuationDate)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		needed := needsMaturity(f, regime)
		compared := hasDate && f.Terms.Class == capital.Bank // CRR asks for it
		if !f.Source.Has(book.Maturity) || !needed && !compared && f.Source.Term(book.Maturity).IsDate() {
			years[i] = math.NaN()
			continue
		}
		years[i] = r.Years(f.Source, book.Maturity)
		if years[i] < 0 && needed && !f.Terms.Defaulted {
			f.Source.Warnf(book.Maturity, "The Maturity lies before the valuation date, so the shortest maturity that the rules allow is used. Correct the date, or mark the facility as defaulted.")
		}
		years[i] = max(years[i], 0)
	}
	return years
}

// terms puts a facility's terms into e, with the PD and the maturity that capital takes for it.
func (a *Assessment) terms(i int, e *capital.Exposure) {
	*e = a.Book.Facilities[i].Terms
	e.PD = a.pds[i]
	if a.maturities != nil {
		e.Maturity = a.maturities[i]
	}
	if a.provisions != nil {
		e.Provisions = a.provisions[i]
	}
}

// Exposure puts into e what a facility was assessed on, with its protection entered.
func (a *Assessment) Exposure(i int, e *capital.Exposure) {
	a.terms(i, e)
	e.Protect(a.weigher.protection(i))
}

// StressedRWA gives the book's RWA, before the output floor, once stress has
// changed each facility's real-world one-year PD and its own LGD, both before
// floors. Either is NaN where the facility has none, and must then stay so.
// Supervisory LGDs, slots, ELBEs and standardised weights are not stressed. A PD
// that reaches 1 is a default, which leaves expected loss in place of RWA.
func (a *Assessment) StressedRWA(stress func(i int, pd, lgd float64) (stressedPD, stressedLGD float64)) float64 {
	read := func(i int, e *capital.Exposure) {
		a.terms(i, e)
		pd, lgd := stress(i, e.PD, e.LGD)
		if !math.IsNaN(e.LGD) {
			e.LGD = min(max(lgd, 0), 1)
		}
		if !e.Defaulted && !math.IsNaN(e.PD) {
			e.PD = min(max(pd, 0), 1)
			e.Defaulted = pd >= 1
		}
	}
	w := a.newWeigher(a.options, read)
	e := new(capital.Exposure)
	var totals capital.Totals
	for i := range a.Legs {
		read(i, e)
		w.AddTo(&totals, e, w.protection(i))
	}
	return totals.RWA
}
