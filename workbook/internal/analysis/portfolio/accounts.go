package portfolio

import (
	"math"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/impairment"
)

// isOnlyForAccounts reports whether some facility has what ECL needs but no PD or LGD, in a run that does not name the portfolio models.
func (in *input) isOnlyForAccounts() bool {
	if in.Asked(keyword) || !in.Wants(keyword) || !impairment.Succeeds(in.Run) {
		return false
	}
	for i := range in.book.Facilities {
		if f := &in.book.Facilities[i]; in.pds.Origins[i] == book.NoPD || math.IsNaN(f.LGD) {
			impairment.WarnOfSkip(f.Source, "The portfolio model")
			return true
		}
	}
	return false
}
