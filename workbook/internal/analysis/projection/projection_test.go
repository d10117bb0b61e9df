package projection_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

func run(t *testing.T, text string, settings ...string) analysistest.Result {
	t.Helper()
	usual := []string{"Analyses=projection", "Valuation date=2026-12-31", "Cycle correlation=5%", "CET1 capital=450000", "Projection years=2"}
	return analysistest.Run(t, text, append(usual, settings...)...)
}

func TestAStandardisedLoanByHand(t *testing.T) {
	r := run(t, `[Obligors]
ID,Approach,PD,LGD,EAD,Maturity
a,standardised,10%,50%,1000,4
[Macro scenarios]
Scenario,Year,Weight,Profit
Flat,1,100%,145
[Overlays]
Overlay,Amount
General,10`, "CET1 capital=200", "Pre-provision profit=20", "Tax rate=25%", "Other RWA=40", "Market RWA=20").NoErrors()
	// What performs has 60 of allowance and a weight of 100%. So has what is in default, with its 510.
	for year, want := range []struct{ stage3, allowance, rwa, cet1 float64 }{{0, 60, 940, 200}, {100, 105, 895, 275}, {190, 145.5, 854.5, 254.5}} {
		where := fmt.Sprint("Year=", year)
		r.Near("Projection", where, "Stage 1", 1000-want.stage3, 1e-9)
		r.Near("Projection", where, "Stage 3", want.stage3, 1e-9)
		r.Near("Projection", where, "Allowance", want.allowance, 1e-9)
		r.Near("Projection", where, "RWA", want.rwa, 1e-9)
		r.Near("Projection", where, "CET1 ratio", want.cet1/1000, 1e-12)
	}
}

// A facility that is not on the matrix has no migration to move its RWA, so its PD is shifted.
func TestRWAOffTheMatrixIsThatOfCapitalOnTheShiftedBook(t *testing.T) {
	const header = "[Obligors]\nID,PD,LGD,ELBE,EAD,Maturity,Defaulted,Guaranteed amount,Guarantor class,Guarantor rating\n"
	shifted := func(explained float64) float64 {
		return distuv.UnitNormal.CDF((distuv.UnitNormal.Quantile(0.02) + math.Sqrt(0.05)*2) / math.Sqrt(1-0.05*explained))
	}
	for _, guaranteed := range []float64{0, 300} {
		row := func(id string, pd, share float64, defaulted string) string {
			return fmt.Sprintf("%s,%v,45%%,40%%,%v,3,%s,%v,sovereign,AA\n", id, pd, 1000*share, defaulted, guaranteed*share)
		}
		r := run(t, header+row("a", 0.02, 1, "no")+"[Macro scenarios]\nScenario,Year,Weight,Factor\nDown,1,100%,2").NoErrors()
		split := analysistest.Run(t, header+row("a", shifted(0), 1-shifted(1), "no")+row("b", 1, shifted(1), "yes"), "Analyses=capital", "Valuation date=2026-12-31").NoErrors()
		r.Near("Projection", "Year=1", "RWA", split.Number("Capital summary", "Measure=RWA", "Value"), 1e-8)
	}
}

func TestACurveThatNamesTheScenarioIsReadYearsOn(t *testing.T) {
	r := run(t, "[Obligors]\nID,Approach,LGD,EAD,Maturity\na,standardised,100%,1000,5\n[Macro scenarios]\nScenario,Year,Weight\nDown,1,100%\nOther,1\n"+
		"[PD curves]\nCurve,Scenario,1Y,2Y,3Y\na,Down,10%,28%,49.6%").NoErrors()
	r.Near("Projection", "Year=1", "Allowance", 100+900*0.2, 1e-9)
	r.Near("Projection", "Year=2", "Allowance", 280+720*0.3, 1e-9)
	r.Issue(issue.Warning, "Macro scenarios!A1", "no PD in the scenario Other")
}

func TestReverseStressAtItsEnds(t *testing.T) {
	if got := run(t, impairment.ReferenceBook, "Minimum CET1 ratio=50%").NoErrors().Number("Reverse stress", "Scenario=Down", "Multiple"); got != 0 {
		t.Errorf("a bank below its minimum has the multiple %v", got)
	}
	r := run(t, impairment.ReferenceBook, "Minimum CET1 ratio=8%", "CET1 capital=5000000").NoErrors()
	if got := r.Column("Reverse stress", "Multiple"); len(got) != 1 || got[0].Unit != report.Nothing {
		t.Errorf("a bank that nothing breaks has the multiples %v", got)
	}
	run(t, impairment.ReferenceBook).Lacks("Reverse stress")
}

func TestWhatAProjectionLacks(t *testing.T) {
	analysistest.Run(t, impairment.ReferenceBook, "Analyses=projection").Issue(issue.Error, "", "CET1 capital")
	run(t, impairment.ReferenceBook).Issue(issue.Warning, "", "Pre-provision profit")
	r := run(t, impairment.ReferenceBook+"Worse,1,10%,3")
	r.Issue(issue.Error, "Macro scenarios!C2", "110%")
	r.Lacks("Projection")
}
