package portfolio_test

import (
	"fmt"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestASectorHasOneRowOfSectorTails(t *testing.T) {
	const tails = "[Sector tails]\nSector,Degrees of freedom\nEnergy,4\nEnergy,9"
	r := analysistest.Run(t, loans+tails, "Analyses=portfolio", "Copula=grouped t", "Scenarios=1000")
	r.Issue(issue.Error, "Sector tails!A3", "Energy")
	r.Lacks(measures)
}

func TestTheMethodSaysHowManyObligorsAreNotDrawnByName(t *testing.T) {
	const pool = "[Obligors]\nID,PD,LGD,EAD,Count\nPool,0.02,0.45,1000000000,100000"
	for text, want := range map[string]bool{pool: true, loans: false} {
		var notes string
		for _, page := range quick(t, text).Report.Pages {
			notes += fmt.Sprint(page.Notes)
		}
		if says := strings.Contains(notes, "obligors are too small to bear on the tail singly"); says != want {
			t.Errorf("the notes are %s", notes)
		}
	}
}

func TestAFacilityWithNoExposureLeavesABookThatRunsOff(t *testing.T) {
	const book = "[Obligors]\nID,PD,LGD,Drawn,Undrawn,CCF,CCF SD,Maturity,Repayment\nloan,2%,50%,100,,,,3,linear\n"
	alone := quick(t, book, "Horizon=3")
	r := quick(t, book+"line,2%,50%,0,500,0,,2,linear\nrepaid,2%,50%,0,,,,2,linear", "Horizon=3")
	wantEL(r, simulated(alone, "EL", "Value"), 1e-12)
	r.Near(contributions, "ID=line", "EAD", 0, 0)
	r.Near(contributions, "ID=repaid", "EAD", 0, 0)
}
