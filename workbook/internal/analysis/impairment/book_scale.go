package impairment

import (
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// An export often has each facility's grade and PD, and its grade at origination, but no PD scale.
// Where all performing facilities of a grade have one PD, that PD is the grade's.

// readBookScale finds the PD of each grade, or NaN where the facilities of the grade differ.
func (a *Assessment) readBookScale() {
	b := a.Book
	if !b.Has(book.OriginationRating) || !b.Has(book.Rating) || len(a.Method.Chain.Scale) > 0 {
		return
	}
	a.bookScale = make(map[string]float64)
	for i, row := range b.Rows() {
		pd := row.NumberOr(book.ECLPD, a.bookPD(i))
		if math.IsNaN(pd) || row.Blank(book.Rating) || b.Facilities[i].Terms.Defaulted {
			continue
		}
		code := spelling.CodeKey(row.Text(book.Rating))
		if earlier, met := a.bookScale[code]; met && earlier != pd {
			pd = math.NaN()
		}
		a.bookScale[code] = pd
	}
}

// originationPDFromBook gives the PD of a facility's Origination rating, if nothing but the book gives one.
func (a *Assessment) originationPDFromBook(f *impairment.Facility, row sheets.Row) (pd float64, isKnown bool) {
	rating := f.Origination.Rating
	if a.bookScale == nil || rating == nil || rating.Curve != nil || !math.IsNaN(rating.PD) || !math.IsNaN(f.Origination.PD) {
		return 0, false
	}
	pd, isKnown = a.bookScale[spelling.CodeKey(row.Text(book.OriginationRating))]
	return pd, isKnown && !math.IsNaN(pd)
}

// takesBookScale reports whether a facility's PD at origination came from the book.
func (a *Assessment) takesBookScale(i int) bool {
	row := a.Book.Row(i)
	if a.bookScale == nil || row.Blank(book.OriginationRating) || row.Has(book.OriginationPD) {
		return false
	}
	return !math.IsNaN(a.Facility(i).Origination.PD)
}

// askForOriginationPD reports, once for each grade, that an Origination rating has no PD.
func (a *Assessment) askForOriginationPD(r *analysis.Run, row sheets.Row) {
	label := row.Text(book.OriginationRating)
	if slices.Contains(a.gradesWithoutPD, label) {
		return
	}
	a.gradesWithoutPD = append(a.gradesWithoutPD, label)
	at := row.Place(book.OriginationRating)
	r.Log.Errorf(at, `The Origination rating "%s" has no long-run PD to compare today's with. The first such facility is in this row. `+
		"Give the PD on Questions, enter an Origination PD, or add that grade to %s, there with no Scenario.", label, pdSources)
	r.Log.Ask(book.GradeQuestion(at, label, 0))
}
