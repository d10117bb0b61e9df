package ratings

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// correctedMatrix notes, for verify, that earlier versions gave the run another transition matrix.
func correctedMatrix(r *analysis.Run, what string) {
	r.Corrected(report.Correction{What: what, Analyses: []string{"ratings"}, Portfolio: true, PDSource: matrixLabel})
}

// correctedHistory notes, for verify, that earlier versions read the rating history otherwise.
func correctedHistory(r *analysis.Run, what string) {
	c := report.Correction{What: what, Analyses: []string{"estimation"}}
	if !r.Has(MatrixSheet) || r.Settings.Given(MatrixSource) {
		c.Analyses = append(c.Analyses, "ratings")
		c.Portfolio = true
		c.PDSource = matrixLabel
	}
	r.Corrected(c)
}
