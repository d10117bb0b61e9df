package portfolio_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestAYearOnStressIsQuestioned(t *testing.T) {
	const input = `[Settings]
Analyses = portfolio
Scenarios = 1000
[Obligors]
ID,PD,LGD,EAD
A,1%,50%,100
[Stress]
Scenario,Year,PD multiplier
Adverse,2027,2
Adverse,2028,3`
	analysistest.Run(t, input).Issue(issue.Warning, "Stress!B1", "Year", "compound")
	for _, said := range []string{"Row filter=Year = 2028", "Column names=Year = ignore"} {
		for _, found := range analysistest.Run(t, input, said).NoErrors().Report.Issues {
			if found.Sheet == "Stress" && found.Severity == issue.Warning {
				t.Errorf("after %s: %s", said, found.Message)
			}
		}
	}
}
