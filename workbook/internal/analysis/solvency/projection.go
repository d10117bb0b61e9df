package solvency

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
)

// StartingCapital is the setting CET1 capital, from which a projection starts.
var StartingCapital = cet1

// ProjectionSettings are those of this package that a projection reads.
var ProjectionSettings = []*schema.Column{cet1, otherRWA, marketRWA}

// RWABeyondTheBook gives today's RWA for operational, market and other risks. It reports false after an error.
func RWABeyondTheBook(r *analysis.Run) (rwa float64, ok bool) {
	t, ok := total.Get(r)
	if ok && t.lack != "" {
		r.Log.Errorf(issue.Place{}, "There is no Total RWA, and so no capital ratio. %s", t.lack)
	}
	if !ok || t.lack != "" {
		return 0, false
	}
	return t.rwa - t.credit.Totals.RWA, true
}

// FloorBinds reports whether the output floor raises today's Total RWA. Ask after RWABeyondTheBook.
func FloorBinds(r *analysis.Run) bool {
	t, _ := total.Loaded(r)
	return t.floored > t.rwa
}
