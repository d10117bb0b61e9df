package capital

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

func (a *Assessment) facilityTable() report.Table {
	legs := a.Legs
	notes := make(map[capital.Notes]string)
	for i := range legs {
		if _, ok := notes[legs[i].Notes]; !ok {
			notes[legs[i].Notes] = legs[i].Notes.String()
		}
	}
	t := report.NewTable("Capital",
		fmt.Sprintf("Each facility's capital under %s. PDs are real-world and for one year. The risk weight is before supporting factors and RWA after them. Notes name each floor, cap or rule that affected the row.", a.Rules.Regime()),
		len(legs),
		report.Text("ID", func(i int) string { return a.Book.Facilities[i].ID }),
		report.Percent("PD used", func(i int) float64 { return report.BlankIfNaN(legs[i].Own.PD) }),
		report.Percent("LGD used", func(i int) float64 { return report.BlankIfNaN(legs[i].Own.LGD) }),
		report.Money("EAD", func(i int) float64 { return legs[i].EAD }),
		report.Years("Maturity used", func(i int) float64 { return report.BlankIfNaN(legs[i].Own.Maturity) }),
		report.Percent("Correlation", func(i int) float64 { return report.BlankIfNaN(legs[i].Own.Correlation) }),
		report.Percent("K", func(i int) float64 { return legs[i].Own.K }),
		report.Percent("Risk weight", func(i int) float64 { return legs[i].RiskWeight }),
		report.Money("RWA", func(i int) float64 { return legs[i].RWA }),
		report.Money("EL", func(i int) float64 { return legs[i].EL }))
	// A column that would say the same in every row is left out.
	if slices.ContainsFunc(legs, func(l capital.Legs) bool { return l.Own.Class != capital.Corporate }) {
		t.Columns = append(t.Columns, report.Text("Asset class", func(i int) string { return book.ClassName(legs[i].Own.Class) }))
	}
	if slices.ContainsFunc(legs, func(l capital.Legs) bool { return l.Own.Approach != capital.Advanced }) {
		t.Columns = append(t.Columns, report.Text("Approach", func(i int) string { return book.ApproachName(legs[i].Own.Approach) }))
	}
	t.Columns = append(t.Columns, report.Text("Notes", func(i int) string { return a.withReason(i, notes[legs[i].Notes]) }))
	if slices.ContainsFunc(legs, func(l capital.Legs) bool { return l.Own.Approach == capital.Standardised }) {
		t.Columns = append(t.Columns, report.Text(ruleColumn, func(i int) string { return legs[i].Rule() }))
	}
	return t
}

// ruleColumn names the parameter that gives a standardised facility its weight.
const ruleColumn = "Rule"

// IsOverridden reports whether a facility has a Risk weight override.
func (a *Assessment) IsOverridden(i int) bool {
	details := a.Book.Facilities[i].Terms.Details
	return details != nil && details.Overridden
}

// withReason adds the reason for an override, which is the last of a facility's notes.
func (a *Assessment) withReason(i int, notes string) string {
	if !a.IsOverridden(i) {
		return notes
	}
	return notes + ": " + a.Book.Facilities[i].Source.Text(book.WeightReason)
}
