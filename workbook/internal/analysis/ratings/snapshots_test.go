package ratings_test

import (
	"fmt"
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// snapshots lists each path of ratings, one letter to a date, for five obligors. A blank is no row.
func snapshots(dates []string, paths ...string) string {
	text := "[Obligors]\nID,Rating,LGD,EAD\nLoan,B,1,1\n[Rating history]\nObligor,Date,Rating\n"
	for obligor := range 5 * len(paths) {
		for k, letter := range paths[obligor/5] {
			if letter != ' ' {
				text += fmt.Sprintf("C%d,%s,%c\n", obligor, dates[k], letter)
			}
		}
	}
	return text
}

var yearEnds = []string{"2020-12-31", "2021-12-31", "2022-12-30", "2023-12-29"}

func pdInTheRun(t *testing.T, text string, want float64, overrides ...string) analysistest.Result {
	t.Helper()
	r := analysistest.Run(t, text, append(overrides, "Analyses=capital")...).NoErrors()
	r.Near("Risk measures", "Model=ASRF; Measure=EL", "Value", want, 1e-12)
	return r
}

func TestYearEndSnapshotsTakeTheCohortEstimate(t *testing.T) {
	// Of seven years that start in B, two end in default.
	text := snapshots(yearEnds, "AAAA", "ABBD", "BBBA", "BBD")
	pdInTheRun(t, text, 2.0/7)
	pdInTheRun(t, text, 2.0/7, "Valuation date=2024-06-30")
}

func TestAnObligorThatStopsAppearingIsWithdrawn(t *testing.T) {
	// The last two paths add one year in B that is seen to its end.
	r := pdInTheRun(t, snapshots(yearEnds, "AAAA", "ABBD", "BBBA", "BBD", "BB", "B A"), 2.0/8)
	r.Issue(issue.Note, "Rating history!A78", "taken as withdrawn")
}

func TestALogOfRatingActionsHasNoSilentExits(t *testing.T) {
	// Nothing repeats, so an obligor keeps its last rating: nine years start in B, and one ends in default.
	pdInTheRun(t, snapshots(yearEnds, "A  B", "AB D", "B  A", "B", "A B"), 1.0/9)
}

func TestAnObligorThatStopsAppearingInUnevenSnapshotsIsWithdrawn(t *testing.T) {
	dates := []string{"2020-12-31", "2022-12-31", "2023-03-31", "2023-12-31"}
	stayers := []string{"AAAA", "AAAA", "BBBD", "BBBB", "BBAA"}
	pd := func(leavers string) float64 {
		text := snapshots(dates, stayers...) + leavers
		return analysistest.Run(t, text, "Analyses=capital").NoErrors().Number("Risk measures", "Model=ASRF; Measure=EL", "Value")
	}
	var silent, withdrawn string
	for obligor := range 10 {
		silent += fmt.Sprintf("L%d,2020-12-31,B\n", obligor)
		withdrawn += fmt.Sprintf("L%d,2020-12-31,B\nL%[1]d,2021-01-20,NR\n", obligor)
	}
	if got, want := pd(silent), pd(withdrawn); !(math.Abs(got-want) <= 1e-4*want) {
		t.Errorf("the PD is %v, and %v where the leavers are marked as withdrawn", got, want)
	}
}
