package impairment_test

import (
	"strings"
	"testing"

	"creditsheet/workbook/internal/schema/issue"
)

// With no years of reversion, the collateral index still moves in the last year of a scenario.
func TestTheTraceFollowsTheCollateralIndexToItsLastYear(t *testing.T) {
	const secured = "own,B,3%,,1000,500,50%,,50%,100,700,2,6%,,,,2"
	f := opened(t, run(t, tracedBook(secured), "Cycle correlation=5%", "Reversion years=0"))
	defer f.Close()
	if got := must(f.GetCellValue(traceSheet, "C3")); got != agreement {
		t.Error(got)
	}
}

func TestAScenarioWithNoWeightDrawsAWarningOnlyIfACurveLacksIt(t *testing.T) {
	const book = "[Obligors]\nID,Rating,PD,LGD,EAD\na,A,2%,50%,1000\n[Macro scenarios]\nScenario,Year,Weight,Factor\nBase,1,100%,0\nStress,1,,2\n" +
		"[PD curves]\nCurve,Scenario,1Y\nA,Base,1%\n"
	for more, want := range map[string]bool{"": true, "A,Stress,4%": false, "A,,4%": false} {
		warns := false
		for _, found := range run(t, book+more, "Cycle correlation=5%").NoErrors().Report.Issues {
			warns = warns || found.Severity == issue.Warning && strings.Contains(found.Message, "no row for the scenario Stress")
		}
		if warns != want {
			t.Errorf("with the row %q, it warns: %v", more, warns)
		}
	}
}

func TestTheSupervisoryCCFIsAnAssumptionInABookInMillions(t *testing.T) {
	r := run(t, "[Obligors]\nID,PD,LGD,Drawn,Undrawn,CCF\nblank,2%,50%,0.5,0.25\ngiven,2%,50%,0.5,0.25,50%\ndrawn,2%,50%,0.5,0").NoErrors()
	r.Near("Assumptions", "Column=CCF; Assumed=the supervisor's, for ECL", "Facilities", 1, 0)
}
