package solvency

import (
	"creditsheet/calc/solvency"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

// OtherRisks are the settings that give the RWA for risks that are not calculated.
var OtherRisks = []*schema.Column{marketRWA, otherRWA}

// Whole is the whole bank, as a return shows it. An RWA that the workbook does not give is report.Blank.
type Whole struct {
	Operational, Market, Other float64
	RWA, FlooredRWA            float64 // for all risks

	Bank   *solvency.Bank // nil if there are no capital ratios
	Ratios solvency.Ratios
}

// ReadWhole gives the bank's total RWA and its capital ratios, and whether they are fit to use.
func ReadWhole(r *analysis.Run) (Whole, bool) {
	t, ok := total.Get(r)
	w := Whole{Operational: report.Blank, Market: report.Blank, Other: report.Blank, RWA: t.rwa, FlooredRWA: t.floored}
	if operational.Given(r) && t.lack == "" {
		w.Operational = t.operational
	}
	if r.Settings.Has(marketRWA) {
		w.Market = r.Settings.Number(marketRWA)
	}
	if r.Settings.Has(otherRWA) {
		w.Other = r.Settings.Number(otherRWA)
	}
	if ok && wantsRatios(r) {
		if s, _ := standings.Get(r); s != nil {
			w.Bank = &s.bank
			w.Ratios = s.Ratios
		}
	}
	return w, ok
}

// PrepareTables prepares the total RWA and the capital ratios for a run that does not ask for capital itself.
func PrepareTables(r *analysis.Run) (calculations []analysis.Calculation) {
	add := func(c analysis.Calculation) {
		if c != nil {
			calculations = append(calculations, c)
		}
	}
	if hasTotal(r) {
		add(prepareTotal(r))
	}
	if wantsRatios(r) {
		add(prepareRatios(r))
	}
	return calculations
}
