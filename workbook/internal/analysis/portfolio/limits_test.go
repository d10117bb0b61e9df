package portfolio_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestAPDThatFallsWithTheHorizonIsQuestioned(t *testing.T) {
	const text = "[Settings]\nPD source = firm\nHorizon = 5\nScenarios = 2000\n[Obligors]\nID,EAD,LGD\nF,1,1\n[Firms]\nName,Assets,Asset volatility,Debt,Drift,Rate\nF,100,10%,95,15%,4%"
	analysistest.Run(t, text).NoErrors().Issue(issue.Warning, "Obligors!A2", "2.48% to year 1", "first passage")
	if n := analysistest.Run(t, text, "Firm PD=first passage", "Column defaults=Asset class = corporate; Approach = A-IRB; Maturity = 2.5").NoErrors().Report.Count(issue.Warning); n > 0 {
		t.Errorf("the remedy leaves %d warnings", n)
	}
}

func TestNoModelLosesMoreThanTheBookInSilence(t *testing.T) {
	r := analysistest.Run(t, "[Settings]\nScenarios = 2000\n[Obligors]\nID,Sector,EAD,LGD,PD\nsafe,A,1000,1,0\nrisky,A,10,1,2%\n[Sector variances]\nSector,Variance\nA,1").NoErrors()
	r.Issue(issue.Warning, "Sector variances!A1", "more than the whole book can lose")
	for _, model := range r.Column("Model risk", "Model") {
		if es := r.Number("Model risk", "Model="+model.Text, "ES"); es > 10+1e-9 && model.Text != "CreditRisk+" {
			t.Errorf("%s has an ES of %v on a book that can lose 10", model.Text, es)
		}
	}
}
