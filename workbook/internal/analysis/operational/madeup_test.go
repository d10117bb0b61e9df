package operational_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// The expected figures are from SciPy: the fits by maximum likelihood, and VaR and ES by an FFT in steps of 0.002.
func TestMadeUpLossesWithAHeavyTail(t *testing.T) {
	// Each of 200 quantiles of a Pareto distribution from 1 comes once, in a mixed order.
	pareto := events(func(i int) float64 {
		level := (float64(i*77%200) + 0.5) / 200
		return math.Round(1e4*math.Pow(1-level, -0.4)) / 1e4
	}, 25, 60, 30, 55, 30)
	r := analysistest.Run(t, pareto+cells+"All,,,,spliced,,,,,1,2").NoErrors()
	const exact = "Cell=All; Method=Exact; Level=0.999; Measure="
	r.Near(riskTable, exact+"VaR", "Value", 125.07, 0.01)
	r.Near(riskTable, exact+"ES", "Value", 149.43, 0.01)
	r.Near(riskTable, "Cell=All; Measure=EL", "Value", 66.25266, 1e-4)
	for column, want := range map[string]float64{
		"Frequency": 40, "Frequency variance": 262.5, "Dispersion p-value": 2.818e-5, "Exceedances": 35, "Shape": 0.342041, "Scale": 0.847269,
	} {
		r.Near(fitTable, "Cell=All", column, want, 1e-6)
	}
	r.Issue(issue.Warning, "Loss cells!D2", "negative binomial")

	analysistest.Run(t, pareto).Issue(issue.Warning, "Loss events!B2", "no loss below 1", "Threshold")

	truncated := analysistest.Run(t, events(cycling, 5, 5, 5)+cells+"All,,,,,,,,,1").NoErrors()
	truncated.Near(fitTable, "Cell=All", "Mu", 2.89997, 1e-5)
	truncated.Near(fitTable, "Cell=All", "Sigma", 1.51660, 1e-5)
}
