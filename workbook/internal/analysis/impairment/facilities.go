package impairment

import (
	"math"

	"creditsheet/calc/capital"
	"creditsheet/calc/impairment"
	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
)

// outOfScope is the Stage reason of what is no loan, debt security, receivable or commitment (IFRS 9, 5.5.1).
const outOfScope impairment.Reason = "out of scope"

var overrides = map[string]impairment.Stage{"1": impairment.Stage1, "2": impairment.Stage2, "3": impairment.Stage3}

// isOutOfScope holds for a derivative, equity, a fund and an asset that is no claim, unless the row has an ECL PD or a loss rate.
func (a *Assessment) isOutOfScope(f *book.Facility) bool {
	switch f.Terms.Class {
	case capital.Equity, capital.Fund, capital.CashItem, capital.LeaseResidual, capital.OtherAsset:
	default:
		if f.Terms.Transaction != capital.Derivative {
			return false
		}
	}
	return f.Source.Blank(book.ECLPD) && math.IsNaN(a.Method.lossRate(f.Source.Text(book.Segment), 0))
}

// Terms gives what a facility's loss rests on. A facility that is out of scope has no exposure.
func (a *Assessment) Terms(i int) Terms {
	f := &a.Book.Facilities[i]
	if a.isOutOfScope(f) {
		return Terms{
			ID:       f.ID,
			Exposure: impairment.Exposure{Profile: repayment.Profile{Life: 1}},
			Recovery: Recovery{Recovery: impairment.Recovery{UnsecuredLGD: math.NaN(), IndividualECL: math.NaN()}},
		}
	}
	row := f.Source
	return Terms{
		ID: f.ID,
		Exposure: impairment.Exposure{
			Profile:     a.profiles[i],
			Undrawn:     expectedDrawdown(f),
			Prepayment:  row.NumberOr(book.PrepaymentRate, 0),
			Cancellable: f.Terms.Item == capital.Cancellable,
		},
		Credit: Credit{
			Rating:      row.Text(book.Rating),
			PD:          row.NumberOr(book.ECLPD, a.bookPD(i)),
			Defaulted:   a.Book.IsDeclaredDefault(i) || row.Number(book.ECLPD) == 1,
			DaysPastDue: max(row.NumberOr(book.DaysPastDue, 0), 0),
			Segment:     row.Text(book.Segment),
		},
		Recovery: recoveryOf(f),
	}
}

// takesECLCCF reports whether a facility's ECL CCF is used. A default for that column does not displace the facility's own CCF or EAD.
func takesECLCCF(f *book.Facility) bool {
	row := f.Source
	hasOwn := row.Has(book.EAD) || row.Has(book.CCF) && !row.ByDefault(book.CCF)
	return row.Has(book.ECLCCF) && f.Terms.Undrawn > 0 && !(row.ByDefault(book.ECLCCF) && hasOwn)
}

// expectedDrawdown gives the part of the undrawn amount that is drawn by the time of default.
func expectedDrawdown(f *book.Facility) float64 {
	if takesECLCCF(f) {
		return f.Source.Number(book.ECLCCF) * f.Terms.Undrawn
	}
	return max(f.EAD-f.Drawn(), 0)
}

// bookPD gives the real-world PD that is a facility's own, or NaN if its rating is to give it.
func (a *Assessment) bookPD(i int) float64 {
	if a.chosenPDs != nil && a.chosenPDs.Source(i) != nil {
		if a.chosenPDs.Source(i).Keyword == "rating" {
			return math.NaN()
		}
		return a.chosenPDs.Values[i]
	}
	f := &a.Book.Facilities[i]
	if sheet, _ := f.Source.LookedUp(book.PD); sheet == book.PDScale {
		return math.NaN()
	}
	return f.Terms.PD
}

func recoveryOf(f *book.Facility) Recovery {
	row := f.Source
	r := Recovery{OriginationECL: row.NumberOr(book.OriginationECL, 0)}
	r.LGD = row.NumberOr(book.ECLLGD, f.LGD)
	r.ImpairedLGD = row.NumberOr(book.ECLLGD, f.Terms.ELBE)
	r.UnsecuredLGD = row.Number(book.UnsecuredLGD)
	r.IndividualECL = row.Number(book.IndividualECL)
	for k := range f.Protection {
		switch item := &f.Protection[k]; item.Kind {
		case capital.FinancialCollateral:
			r.FinancialCollateral += item.Value
		case capital.UnfundedProtection:
		default:
			r.OtherCollateral += item.Value
		}
	}
	return r
}

// Facility gives all that a facility was staged and measured on.
func (a *Assessment) Facility(i int) impairment.Facility {
	terms := a.Terms(i)
	f := a.Model.facility(&terms)
	source := &a.Book.Facilities[i]
	if a.isOutOfScope(source) {
		return f
	}
	row := source.Source
	f.Status.Override = overrides[row.Text(book.StageOverride)]
	f.Status.Forborne = row.Flag(book.Forborne)
	f.Status.Watchlist = row.Flag(book.Watchlist)
	f.Status.POCI = row.Flag(book.POCI)
	f.Status.ObligorImpaired = a.impairedObligors != nil && a.impairedObligors[source.Obligor] && !source.Terms.Class.IsRetail()
	f.Origination.Rating = a.Model.rating(row.Text(book.OriginationRating))
	f.Origination.PD = row.Number(book.OriginationPD)
	if a.ages != nil {
		f.Origination.Age = a.ages[i]
	}
	if f.Origination.Rating != nil && a.wasDefaultGrade(row.Text(book.OriginationRating), f.Origination.Rating) {
		f.Origination.Rating = nil
		f.Origination.PD = 1
	}
	if pd, isKnown := a.originationPDFromBook(&f, row); isKnown {
		f.Origination.Rating = nil
		f.Origination.PD = pd
	}
	return f
}

// wasDefaultGrade reports whether a rating at origination is the matrix's default state, from which no risk can rise.
func (a *Assessment) wasDefaultGrade(label string, rating *impairment.Rating) bool {
	return rating.State == impairment.OffMatrix && rating.Curve == nil && math.IsNaN(rating.PD) && a.Method.Chain.IsDefault(label)
}

// findImpairedObligors marks each obligor that has a non-performing facility other than retail.
func (a *Assessment) findImpairedObligors() {
	b := a.Book
	if b.Obligors == len(b.Facilities) {
		return
	}
	a.impairedObligors = make([]bool, b.Obligors)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		status := impairment.Status{Defaulted: b.IsDeclaredDefault(i) || f.Source.Number(book.ECLPD) == 1, DaysPastDue: f.Source.NumberOr(book.DaysPastDue, 0)}
		if a.Method.Staging.IsNonPerforming(status) && !f.Terms.Class.IsRetail() {
			a.impairedObligors[f.Obligor] = true
		}
	}
}

// readAges reads the dates of origination that bear on a stage: those beside an Origination rating.
func (a *Assessment) readAges(r *analysis.Run) {
	if !a.Book.Has(book.OriginationDate) || !a.Book.Has(book.OriginationRating) {
		return
	}
	a.ages = make([]float64, len(a.Book.Facilities))
	for i, row := range a.Book.Rows() {
		if !row.Has(book.OriginationDate) || !row.Has(book.OriginationRating) {
			continue
		}
		switch age := -r.Years(row, book.OriginationDate); {
		case age < 0:
			r.Log.Errorf(row.Place(book.OriginationDate), "The Origination date lies after the Valuation date. Correct one of the two, or take the facility out of this month's book.")
		case age > impairment.MaxYears:
			r.Log.Errorf(row.Place(book.OriginationDate), "The Origination date is more than %d years ago. Correct it, or clear the cell.", impairment.MaxYears)
		default:
			a.ages[i] = age
		}
	}
}
