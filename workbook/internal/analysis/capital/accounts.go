package capital

import (
	"math"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/schema/sheets"
)

// onlyForAccounts finds a facility that has what ECL needs but not what capital needs, in a run that does not name capital.
func onlyForAccounts(r *analysis.Run) (first sheets.Row, found bool) {
	if r.Asked(Keyword) || !r.Wants(Keyword) || !impairment.Succeeds(r) {
		return sheets.Row{}, false
	}
	return lacksEstimates(r)
}

// CanApply is Applies for an analysis that needs capital whether or not its tables are wanted.
func CanApply(r *analysis.Run) bool {
	if onlyMarketPDs(r) {
		return false
	}
	if r.Asked(Keyword) || !impairment.InUse(r) {
		return true
	}
	_, lacks := lacksEstimates(r)
	return !lacks
}

// lacksEstimates finds a facility that has not the PD or the LGD that its approach needs.
func lacksEstimates(r *analysis.Run) (first sheets.Row, found bool) {
	b, _ := book.Facilities.Get(r)
	pds, _ := book.RealWorldPDs.Get(r)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		lacksLGD := f.Terms.Approach == capital.Advanced && math.IsNaN(f.LGD)
		if lacksLGD || needsPD(f.Terms.Approach) && pds.Origins[i] == book.NoPD {
			return f.Source, true
		}
	}
	return sheets.Row{}, false
}
