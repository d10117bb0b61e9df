// Package solvency takes the book's capital to the whole bank: total RWA with
// its output floor, the capital ratios and buffers, and large exposures.
package solvency

import (
	"slices"

	rules "creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// totalRisk is the RWA for all types of risk (CRR Art. 92(3) to (6)).
type totalRisk struct {
	credit      *capital.Assessment
	operational float64
	rwa         float64 // before the output floor (U-TREA)
	floored     float64
	lack        string // why there is no total, with the remedy; "" if there is one
}

func hasTotal(r *analysis.Run) bool {
	return operational.Given(r) || givesAny(r, marketRWA, otherRWA, cet1)
}

func wantsTotal(r *analysis.Run) bool { return hasTotal(r) && capital.Applies(r) }

var total = analysis.NewShared(func(r *analysis.Run) (totalRisk, bool) {
	credit, ok := capital.Assessed.Get(r)
	t := totalRisk{credit: credit}
	if operational.Given(r) {
		charges, okCharges := operational.Assessed.Get(r)
		ok = ok && okCharges
		var found bool
		t.operational, found = charges.RWA()
		if !found {
			t.lack = charges.Lack()
		}
	}
	others := t.operational + r.Settings.Number(marketRWA) + r.Settings.Number(otherRWA)
	if !ok {
		return t, false
	}
	t.rwa = credit.Totals.RWA + others
	t.floored = t.rwa
	if slices.ContainsFunc(credit.Legs, func(l rules.Legs) bool { return l.Own.Approach != rules.Standardised }) {
		// The other risks count alike on both sides of the floor, and in its cap.
		all := credit.Totals
		all.RWA += others
		all.StandardisedRWA += others
		t.floored = credit.Rules.Require(all).FlooredRWA
	}
	return t, true
})

func prepareTotal(r *analysis.Run) analysis.Calculation {
	t, ok := total.Get(r)
	switch {
	case !ok:
		return nil
	case t.lack != "" && r.Settings.Given(cet1):
		r.Log.Errorf(issue.Place{}, "There is no Total RWA, and so no capital ratio. %s", t.lack)
		return nil
	case t.lack != "":
		r.Log.Warnf(issue.Place{}, "There is no Total RWA. %s", t.lack)
		return nil
	}
	meaning := "No sheet gives it; any is within Other RWA"
	if charges, calculated := operational.Assessed.Loaded(r); calculated {
		meaning = "12.5 times the charge for operational risk, by the approach " + charges.Approach()
	}
	t.credit.AddMeasure("Operational RWA", meaning, t.operational)
	t.credit.AddMeasure("Total RWA", "RWA, Operational RWA, Market RWA and Other RWA together", t.rwa)
	t.credit.AddMeasure("Total floored RWA", "Total RWA after the output floor, which is over all types of risk", t.floored)
	return func() error {
		r.Headline(section, "Total RWA", report.InMoney.Of(t.rwa))
		if t.floored > t.rwa {
			r.Headline(section, "Total RWA after the output floor", report.InMoney.Of(t.floored))
		}
		t.brief(r)
		return nil
	}
}

// section heads this package's figures on the Summary.
const section = "The whole bank"
