package market

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
)

// noteMergedCurves notes, for verify, that earlier versions made one curve of quotes that are now told apart.
func noteMergedCurves(r *analysis.Run, t *sheets.Table, names []curveName) {
	used := 0
	for _, n := range names {
		used += len(n.Rows)
	}
	isQualified := slices.ContainsFunc(names, func(n curveName) bool { return n.Name != n.entity })
	if t.Reshaped() || !isQualified && (used == t.Len() || !t.Has(quoteDate)) {
		return
	}
	r.Corrected(report.Correction{
		What:     "Versions before 1.1.0 made one curve of a name's CDS quotes of different tiers, currencies or days.",
		Analyses: []string{"cds", "trades", "firms", "jump diffusion", "large pools", "counterparty", "tranches", "estimation"},
		PDSource: curveLabel,
	})
}

// noteFittedIssuer notes, for verify, that earlier versions gave up on an issuer whose bonds no bootstrap meets.
func noteFittedIssuer(r *analysis.Run) {
	r.Corrected(report.Correction{
		What:     "Versions before 1.1.0 gave no curve to an issuer whose bonds could not all be repriced. It is now fitted.",
		Analyses: []string{"cds", "trades"},
	})
}
