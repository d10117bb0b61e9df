package book

import (
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/sheets"
)

// isDefaulted reports whether a row is in default. ratings remembers which ratings mean default.
func isDefaulted(row sheets.Row, ratings map[string]bool) bool {
	rating := row.Text(Rating)
	rated, ok := ratings[rating]
	if !ok {
		rated = grade.IsDefault(rating)
		ratings[rating] = rated
	}
	switch pd := row.Number(PD); {
	case row.Flag(Defaulted):
		return true
	case row.Text(Slot) == defaultSlot:
		if row.Has(Defaulted) {
			row.Errorf(Defaulted, "Defaulted says no, but the Slot says default. Correct one of them.")
		}
		return true
	case rated && pd < 1:
		// D may be a performing grade of the bank's own scale.
		row.Warnf(Rating, "The Rating is %s but the PD is below 100%%, so the facility counts as performing. If it is in default, say yes under Defaulted.", rating)
		return false
	case (rated || pd == 1) && row.Has(Defaulted):
		row.Errorf(Defaulted, "Defaulted says no, but the Rating or the PD says default. Correct one of them.")
	}
	return rated || row.Number(PD) == 1
}
