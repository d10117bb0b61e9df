package ratings_test

import (
	"math"
	"os"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	header = "[Rating history]\nObligor,Date,Rating\n"

	// In two calendar years, one of two B obligors defaults and one of two A obligors moves to B.
	history = header + `a,2020-12-31,A
Société Générale de Test,2020-12-31,A
SOCIÉTÉ GÉNÉRALE DE TEST,2021-06-30,B
c,2020-12-31,B
C,2022-03-31,D
A,2022-12-31,A
`
	matrix = "[Transition matrix]\nFrom,A,B,D\nA,0.9,0.09,0.01\nB,0.1,0.8,0.1\n"
	book   = "[Obligors]\nID,Rating,LGD,EAD\n1,B,0.45,100\n"
)

func TestDatesCountInYearsOfAverageLength(t *testing.T) {
	r := analysistest.Run(t, history).NoErrors()
	r.Near("Duration generator", "From=A", "B", 365.25/(730+181), 1e-12)
	r.Near("Cohort matrix", "From=B", "D", 1.0/3, 1e-15)
	r.Near("Summary", "Figure=Obligors", "Value", 3, 0)
	r.Near("Transition intervals", "Estimator=Duration generator; From=A; To=D", "Upper", -math.Log(0.025)*365.25/(730+181), 1e-9)
}

func TestAnEstimateFeedsTheRunWhenItMustOrIsAskedTo(t *testing.T) {
	standIn := analysistest.Run(t, history+book).NoErrors()
	pd := standIn.Number("Duration matrix", "From=B", "D")
	standIn.Near("Cumulative PD", "Rating=B", "1Y", pd, 1e-15)
	standIn.Near("Capital", "ID=1", "PD used", pd, 1e-15)
	standIn.Near("Rating outlook", "Rating=D", "1Y", 100*pd, 1e-12)
	if got := standIn.Cell("Run record", "Item=Transition matrix", "Value").Text; !strings.Contains(got, "duration") {
		t.Errorf("the Run record says %q", got)
	}
	analysistest.Run(t, history+book+matrix).NoErrors().Near("Capital", "ID=1", "PD used", 0.1, 1e-15)

	asked := analysistest.Run(t, history+book+matrix, "Matrix source=cohort").NoErrors()
	asked.Near("Capital", "ID=1", "PD used", 1.0/3, 1e-15)
	asked.Issue(issue.Warning, "Rating history!C1", "gives A a one-year PD of 0")
	analysistest.Run(t, matrix, "Matrix source=AJ").Issue(issue.Error, "", "no Rating history sheet")
}

func TestTheWindow(t *testing.T) {
	for override, want := range map[string]string{
		"Valuation date=2023-06-30": "from 2020-12-31 to 2023-06-30",
		"Valuation date=2026-06-30": "from 2020-12-31 to 2022-12-31",
		"History start=2021-07-01":  "from 2021-07-01 to 2022-12-31",
	} {
		if got := analysistest.Run(t, history, override).NoErrors().Cell("Run record", "Item=Rating history observed", "Value").Text; got != want {
			t.Errorf("%s: %s, want %s", override, got, want)
		}
	}
	short := analysistest.Run(t, history, "History end=2021-09-30").NoErrors()
	short.Issue(issue.Warning, "Rating history!B1", "less than a year")
	short.Issue(issue.Warning, "Rating history!C1", "No rated obligor defaults")
	short.Lacks("Cohort matrix")
	analysistest.Run(t, history, "History end=2").Issue(issue.Error, "", "must be a date")
	analysistest.Run(t, header+"a,2020-12-31,A\n").Issue(issue.Error, "Rating history!B1", "must cover some time")
	analysistest.Run(t, history+strings.Repeat("x,2021-01-01,A\n", 100)+"x,2032-01-01,B\n").Issue(issue.Warning, "Rating history!B108", "after all others")
}

func TestTheScale(t *testing.T) {
	notched := header + "1,0,BBB+\n1,0.5,Baa1\n1,1,BBB-\n1,1.5,SD\n2,0,bb\n2,2,D\n"
	analysistest.Run(t, notched).NoErrors().Near("Duration generator", "From=BBB+", "BBB-", 1, 1e-15)
	analysistest.Run(t, notched, "Rating scale=A,BBB,BB,D").NoErrors().Near("Duration generator", "From=BBB", "D", 1/1.5, 1e-15)
	analysistest.Run(t, notched, "Rating scale=BBB").Issue(issue.Error, "Rating history!C6", "not in the setting Rating scale")
	analysistest.Run(t, header+"1,0,Strong\n1,1,Weak\n1,2,D\n").Issue(issue.Warning, "Rating history!C2", "order is a guess")
}

func TestARatingWithoutExposureHasNoRow(t *testing.T) {
	r := analysistest.Run(t, history+"a,2022-12-31,CCC\n")
	r.Issue(issue.Error, "Rating history!C1", "move to CCC")
	r.Lacks("Cumulative PD")
	if v := r.Cell("Duration generator", "From=CCC", "D"); v.Unit != 0 {
		t.Errorf("got %v", v)
	}
}

func TestAllBadCellsAreReported(t *testing.T) {
	r := analysistest.Run(t, history+",2021-01-01,A\nd,soon,A\nd,2021-01-01,\nd,1.5,A\n")
	for _, cell := range []string{"A8", "B9", "C10", "B11"} {
		r.Issue(issue.Error, "Rating history!"+cell)
	}
	r.Lacks("Cohort matrix")
}

func TestAnUntidyHistoryRunsAsItIs(t *testing.T) {
	data, err := os.ReadFile("../../../../../shared/outside/rating-history.csv")
	if err != nil {
		t.Skip("the untidy rating history is not ours to distribute, and is not on this machine")
	}
	r := analysistest.Run(t, "[Rating history]\n"+string(data)).NoErrors()
	r.Near("History cleaning", "Rule=Events on the same day as another", "Events", 92, 0)
	r.Issue(issue.Note, "Rating history!C602", "Ratings after a default")
	for _, estimator := range []string{"Cohort", "Duration", "Aalen-Johansen"} {
		r.Near("Estimated PD", "Rating=CCC+; Estimator="+estimator, "PD", 0.1, 0.015)
	}
}
