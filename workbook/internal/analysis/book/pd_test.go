package book_test

import (
	"fmt"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// Each sheet describes the same Merton firm (Yüksel 2007, section 2.4), with a horizon that is not the book's.
func TestADriftMeansTheSameOnEverySheetOfFirms(t *testing.T) {
	const realWorld, riskNeutral = 0.05243382, 0.07191175
	for sheet, firm := range map[string]string{
		"Firms":          "Name,Assets,Debt,Asset volatility,Rate,Horizon,Drift\nF,100,70,25%,4%,5,",
		"Jump diffusion": "Name,Assets,Debt,Variance,Rate,Horizon,Drift\nF,100,70,0.0625,4%,5,",
		"Bubbles":        "Name,Elasticity,Debt,Volatility,Rate,Horizon,Drift\nF,1,0.7,25%,4%,5,",
	} {
		t.Run(sheet, func(t *testing.T) {
			run := func(ownPD, drift string, overrides ...string) analysistest.Result {
				const text = "[Settings]\nPD source = firm\nScenarios = 200\n[Obligors]\nID,Name,LGD,EAD,PD\n1,f,1,1,%s\n[%s]\n%s%s"
				return analysistest.Run(t, fmt.Sprintf(text, ownPD, sheet, firm, drift), overrides...)
			}
			const models, expectedLoss = "Risk measures", "Model=ASRF; Measure=EL"

			r := run("1%", "8%").NoErrors()
			r.Near("Capital", "ID=1", "PD used", realWorld, 5e-9)
			r.Near(models, expectedLoss, "Value", realWorld, 5e-9)

			r = run("1%", "").NoErrors()
			r.Issue(issue.Warning, "Obligors!B2", "no Drift")
			r.Near("Capital", "ID=1", "PD used", 0.01, 0)
			r.Near(models, expectedLoss, "Value", riskNeutral, 5e-9)

			r = run("", "").NoErrors()
			r.Issue(issue.Warning, "Settings!B2", "capital is left out")
			r.Lacks("Capital")
			r.Near(models, expectedLoss, "Value", riskNeutral, 5e-9)

			r = run("", "", "Analyses=capital")
			r.Issue(issue.Error, "Obligors!E2", "no PD")
			r.Lacks("Capital")
		})
	}
}

func TestABubbleFirmGivesItsOwnPD(t *testing.T) {
	const book = "[Settings]\nPD source = firm\nAnalyses = capital\n[Obligors]\nID,Name,LGD,EAD\n1,Bubbly,45%,100\n[Bubbles]\nName,Drift,Elasticity\nBubbly,5%,"
	analysistest.Run(t, book+"2").NoErrors().Near("Capital", "ID=1", "PD used", 0.00147257, 1e-8)
	r := analysistest.Run(t, book+"steep")
	r.Issue(issue.Error, "Obligors!B2", "firm's model")
	r.Lacks("Capital")
}
