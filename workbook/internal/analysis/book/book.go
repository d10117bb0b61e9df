// Package book resolves the Obligors sheet into facilities, once, for capital,
// the portfolio models and all else that starts from the book. It imports no
// other analysis: they import it.
package book

import (
	"math"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// Settings are those that bear on how the book is read.
var Settings = []*schema.Column{defaultDays, negativeExposures, ControlTotal}

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:    []*schema.Sheet{Sheet, Customers, PDScale, RatesSheet, schema.ValueMap, ProtectionSheet, CountriesSheet, FundAssetsSheet, SchedulesSheet},
	Wakers:    []sheets.Waker{{Columns: RepaymentColumns, Sheets: []*schema.Sheet{SchedulesSheet}}},
	Settings:  append([]*schema.Column{analysis.PDSourceOrder}, Settings...),
	PDSources: []analysis.PDSource{ownPDs, scalePDs},
	Scale:     scaleGrades,
	Finish:    addPages,
}

// addPages says what was assumed of the book, and what became of its rows, if the book was used.
func addPages(r *analysis.Run) {
	if b, ok := Facilities.Loaded(r); ok && len(r.Report.Pages) > 0 {
		r.Add(b.assumptionPages()...)
		r.Add(b.reconciliationPages(r)...)
	}
}

// Book is the facilities, in the order of the sheet.
type Book struct {
	*sheets.Table
	Facilities []Facility
	Obligors   int      // how many there are
	Sectors    []string // in order of first appearance; "" stands for no sector

	NettingSets []NettingSet // those that have trades on Derivatives

	SharedItems []SharedItem  // in the order of the Protection sheet
	items       *sheets.Table // that sheet; nil if there is none
	itemRows    [][]int32     // the row there of each item of each facility's Protection
	countries   countries
	joinFailed  bool

	AskedUnitOfTurnover bool // a question asks for it, so no row needs a warning of its own

	mayGainDefaults bool         // a question asks which facilities are in default
	pastDueDefaults []sheets.Row // in default by the setting Default days alone, in order

	defaultGrades    map[string]bool // by Rating, as spelled: whether it means default; nil until it is known
	convertsByHeader bool            // an amount is in another currency than its row's
	connected        bool            // its facilities have the totals of their groups

	totalEAD    float64
	reconciled  reconciledRows
	assumptions []assumed
	unused      []*candidate   // nil until they are needed
	forgotten   []*candidate   // those that were unused, once their cells are freed
	byID        map[string]int // nil until it is needed
	rules       *capital.Rules // nil until they are needed
}

// Facility is one claim of the book.
type Facility struct {
	ID      string
	Obligor int32 // counts from 0 in order of first appearance
	Sector  int32 // an index into Book.Sectors

	// Terms has the facility's own PD, or NaN: see RealWorldPDs. It has no Maturity,
	// which may need the valuation date, and none of the Protection.
	Terms      capital.Exposure
	Protection []capital.Protection

	// EAD and LGD are the facility's own, with no regulatory floor. Where it has no CCF or
	// no LGD, the Regime's supervisory one stands in; retail has no such LGD, which is then NaN.
	EAD, LGD float64

	Source sheets.Row // places a message, and holds the columns that only one analysis reads
}

// Exposure puts the facility's terms into e, with its protection entered.
func (f *Facility) Exposure(e *capital.Exposure) {
	*e = f.Terms
	e.Protect(f.Protection)
}

// stages fill the book, in this order. Its table comes with codes translated,
// look-ups joined and defaults filled in.
var stages = []func(*Book, *analysis.Run){
	(*Book).reviewDates,
	(*Book).reviewExposure,
	(*Book).settleNegatives,
	(*Book).findDrawn,
	(*Book).convert,
	(*Book).adjustAmounts,
	(*Book).applyLimits,
	(*Book).shareProperties,
	(*Book).reconcile,
	(*Book).netDerivatives,
	(*Book).decode,
	(*Book).readCountries,
	(*Book).joinProtection,
	(*Book).group,
	(*Book).readDetails,
	(*Book).readFunds,
	(*Book).complete,
	(*Book).listDefaults,
	(*Book).reviewUndrawn,
	(*Book).reviewLimits,
	(*Book).reviewFurtherAmounts,
	(*Book).reviewOwnShare,
	(*Book).reviewOtherLines,
	(*Book).reviewStanding,
	(*Book).reviewRating,
	(*Book).reviewTerm,
	(*Book).reviewScale,
}

// Facilities is the book. It is fit to use only if every row is, as no total may
// leave a row out. Even if not, go on to check the columns that you need, so
// that all errors are reported in one pass; Table is nil only without the sheet.
var Facilities = analysis.NewShared(func(r *analysis.Run) (*Book, bool) {
	b := &Book{Table: r.Table(Sheet)}
	if b.Table == nil {
		return b, false
	}
	for _, stage := range stages {
		stage(b, r)
	}
	return b, b.OK() && !b.joinFailed
})

// joined notes that the book rests on another sheet, so that an error there withholds every total.
func (b *Book) joined(t *sheets.Table) { b.joinFailed = b.joinFailed || !t.OK() }

// ByID gives the index of the facility that has an ID.
func (b *Book) ByID(id string) (facility int, found bool) {
	if b.byID == nil {
		b.byID = make(map[string]int, len(b.Facilities))
		for i := range b.Facilities {
			b.byID[b.Facilities[i].ID] = i
		}
	}
	facility, found = b.byID[id]
	return facility, found
}

// complete works out each EAD and LGD that a facility does not give.
func (b *Book) complete(r *analysis.Run) {
	hasAmounts := b.hasAmounts()
	e := new(capital.Exposure)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		f.EAD = f.Terms.EAD
		f.LGD = f.Terms.LGD
		if !math.IsNaN(f.EAD) && !math.IsNaN(f.LGD) {
			continue
		}
		f.Exposure(e)
		if hasAmounts && f.Source.Blank(EAD) {
			f.EAD = b.exposureAtDefault(r, f.Source, e)
		}
		if f.Source.Blank(LGD) {
			f.LGD = b.supervisor(r).ProtectedLGD(&f.Terms, f.Protection, f.EAD)
		}
	}
	for i := range b.Facilities {
		if ead := b.Facilities[i].EAD; ead > 0 {
			b.totalEAD += ead
		}
	}
}

func (b *Book) hasAmounts() bool { return b.Has(EAD) || b.Has(Drawn) || b.Has(Undrawn) }

// exposureAtDefault works out an EAD from the drawn and the undrawn amount.
func (b *Book) exposureAtDefault(r *analysis.Run, row sheets.Row, e *capital.Exposure) float64 {
	switch {
	case row.Blank(Drawn) && row.Blank(Undrawn):
		row.Errorf(EAD, "The facility has no exposure. Enter its EAD, or Drawn and Undrawn.")
		return math.NaN()
	case e.Undrawn == 0:
		return e.Drawn
	case row.Blank(CCF):
		rules := b.supervisor(r)
		approach, _ := rules.Approach(e)
		return e.Drawn + rules.SupervisoryCCF(e, approach)*e.Undrawn
	}
	return e.Drawn + e.CCF*e.Undrawn
}
