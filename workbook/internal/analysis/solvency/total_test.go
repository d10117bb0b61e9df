package solvency_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	summary  = "Capital summary"
	settings = "[Settings]\nAnalyses = capital\nRegime = CRR3\nValuation date = 2026-06-30\nCurrency = EUR\n"
	loan     = "[Obligors]\nID,Asset class,Approach,External rating,EAD\nA,corporate,standardised,unrated,1000\n"
	// IRB RWA is 500, and 1,100 at standardised weights. Standardised RWA is 200 more.
	slotted = `[Obligors]
ID,Asset class,Approach,EAD,Slot,Maturity,External rating
A,project finance,slotting,800,strong,2,
B,project finance,slotting,200,strong,2,B
C,corporate,standardised,200,,,
`
	accounts = operational.AccountsHeader + "2023,90,40,1900,1,20,5,3,6,3,-1\n2024,100,45,2000,2,22,5,4,6,-6,2\n2025,110,50,2100,3,24,5,5,6,3,0\n"
	income   = "[Gross income]\nYear,Business line,Gross income\n2023,Retail banking,80\n2024,Retail banking,80\n2025,Retail banking,80\n"
)

// The figures are worked out from CRR Art. 92(3) and 465.
func TestTheFloorIsOverAllRisks(t *testing.T) {
	run := func(overrides ...string) analysistest.Result {
		return analysistest.Run(t, settings+"Market RWA = 25\nOther RWA = 100\n"+slotted, overrides...).NoErrors()
	}
	r := run("Valuation date=2030-06-30")
	for measure, want := range map[string]float64{
		"RWA": 700, "Standardised RWA": 1300, "Floored RWA": 942.5, "Operational RWA": 0, "Total RWA": 825, "Total floored RWA": 1033.125,
	} {
		r.Near(summary, "Measure="+measure, "Value", want, 1e-9)
	}
	r.Near("Summary", "Figure=Total RWA after the output floor", "Value", 1033.125, 1e-9)
	// At 55% the floor binds on credit risk alone, but not on the whole.
	run().Near(summary, "Measure=Total floored RWA", "Value", 825, 1e-9)
	run("Valuation date=2029-06-30", "Output floor=90%", "Cap the output floor=yes").Near(summary, "Measure=Total floored RWA", "Value", 1.25*825, 1e-9)
	run("Valuation date=2030-06-30", "CET1 capital=206.625").Near("Capital ratios", "Measure=CET1 ratio", "Value", 0.2, 1e-12)
}

// The business indicator's figures are worked out from CRR Art. 312 to 314.
func TestOperationalRWAFollowsTheRegime(t *testing.T) {
	for _, c := range []struct {
		overrides []string
		want      float64
	}{
		{nil, 120},
		{[]string{"Regime=CRR"}, 150},
		{[]string{"Regime=Basel II", "Operational approach=standardised", "Market RWA=0"}, 120},
	} {
		r := analysistest.Run(t, settings+loan+accounts+income, c.overrides...).NoErrors()
		r.Near(summary, "Measure=Operational RWA", "Value", c.want, 1e-9)
		r.Near(summary, "Measure=Total RWA", "Value", 1000+c.want, 1e-9)
		r.Near(summary, "Measure=Total floored RWA", "Value", 1000+c.want, 1e-9)
	}
}

func TestNoTotalLeavesARiskOut(t *testing.T) {
	plainRows := len(analysistest.Run(t, settings+loan).Column(summary, "Measure"))
	for _, c := range []struct {
		severity            issue.Severity
		sheets, place, says string
	}{
		{issue.Warning, loan + income, "", "needs a Business indicator sheet"},
		{issue.Error, "CET1 capital = 100\n" + loan + income, "", "needs a Business indicator sheet"},
		{issue.Error, "CET1 capital = 100\n" + loan + accounts + "2025,1,1,1", "Business indicator!A5", "twice"},
		{issue.Error, "Market RWA = -1\nCET1 capital = 100\n" + loan, "Settings!B6", "0 or more"},
	} {
		r := analysistest.Run(t, settings+c.sheets)
		r.Issue(c.severity, c.place, c.says)
		r.Lacks("Capital ratios")
		if rows := len(r.Column(summary, "Measure")); rows != plainRows {
			t.Errorf("%s: Capital summary has %d rows, want %d", c.says, rows, plainRows)
		}
	}
}
