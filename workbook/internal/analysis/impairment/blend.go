package impairment

import (
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/schema"
)

// The input of the Economy. PD curves give some of it, and some of the Method.
var (
	EconomySheets   = []*schema.Sheet{ScenariosSheet, defaults.Sheet}
	EconomySettings = []*schema.Column{cycleCorrelation, explainedShare, reversionYears}
	CurvesSheet     = curvesSheet
	OverlaysSheet   = overlaysSheet
)

// Headlines are the labels that the allowance may have on the Summary.
var Headlines = []string{"Allowance (" + ifrs9 + ")", "Allowance (" + cecl + ")"}

// MeasureBlend gives the ECL, before overlays, of each facility of a book from book.Blend in a given
// stage. It is NaN for a facility that lacks what the model needs.
func (m *Model) MeasureBlend(blend book.Period, stageOf func(facility int) impairment.Stage) []float64 {
	a := &Assessment{Book: blend.Book, Method: m.method, Model: m}
	a.profiles, _ = book.Repayments.Get(blend.Run)
	if blend.Run.Settings.Given(analysis.PDSourceOrder) {
		pds, _ := book.RealWorldPDs.Get(blend.Run)
		a.chosenPDs = &pds
	}
	all := make([]float64, len(a.Book.Facilities))
	for i := range all {
		terms := a.Terms(i)
		loss, err := m.Loss(&terms, stageOf(i))
		all[i] = loss.ECL
		if err != nil {
			all[i] = math.NaN()
		}
	}
	return all
}

// Lacking finds, without recording an issue of its own, a facility that has no PD or no LGD for ECL in a
// workbook that has none of the sheets of ECL.
func Lacking(r *analysis.Run) (first *book.Facility, found bool) {
	b, _ := book.Facilities.Get(r)
	pds, _ := book.RealWorldPDs.Get(r)
	a := &Assessment{Book: b, Method: new(Method)}
	for i := range b.Facilities {
		f := &b.Facilities[i]
		hasPD := pds.Origins[i] != book.NoPD || f.Source.Has(book.ECLPD)
		hasLGD := !math.IsNaN(f.LGD) || slices.ContainsFunc([]*schema.Column{book.ECLLGD, book.UnsecuredLGD}, f.Source.Has)
		if !(hasPD && hasLGD) && !a.isOutOfScope(f) {
			return f, true
		}
	}
	return nil, false
}
