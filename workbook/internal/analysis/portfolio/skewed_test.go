package portfolio_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestTheSettingsOfTheSkewedT(t *testing.T) {
	const book = "[Obligors]\nID,PD,LGD,EAD,Correlation\nA,2%,0.5,100,0.2\nB,5%,0.4,60,0.2\n[Settings]\nScenarios = 2000\nAnalyses = portfolio\n"
	for _, c := range []struct {
		severity              issue.Severity
		settings, place, says string
	}{
		{issue.Error, "Copula = skewed t\nDegrees of freedom = 5", "Settings!B4", "setting Skew"},
		{issue.Error, "Copula = skewed t\nSkew = -0.2", "Settings!B4", "Degrees of freedom"},
		{issue.Error, "Copula = skewed t\nSkew = -0.2\nDegrees of freedom = 2", "Settings!B5", "at least 3"},
		{issue.Note, "Copula = t\nSkew = -0.2\nDegrees of freedom = 5", "Settings!B5", "no effect"},
	} {
		analysistest.Run(t, book+c.settings).Issue(c.severity, c.place, c.says)
	}
	r := analysistest.Run(t, book+"Compare copulas = t, skewed t\nSkew = -0.2\nDegrees of freedom = 5").NoErrors()
	const shortfall = "Model=Simulation (skewed t); Measure=ES; Level=0.99"
	own := analysistest.Run(t, book+"Copula = skewed t\nSkew = -0.2\nDegrees of freedom = 5").NoErrors()
	r.Near("Risk measures", shortfall, "Value", own.Number("Risk measures", "Model=Simulation; Measure=ES; Level=0.99", "Value"), 0)
}
