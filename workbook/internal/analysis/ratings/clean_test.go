package ratings_test

import (
	"fmt"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/schema/issue"
)

func TestMoodysMatrixAsPrintedIsRefusedByItsBaaRow(t *testing.T) {
	r := analysistest.Run(t, strings.Replace(ratings.MoodysMatrix, "0.755,0.163", "7.55,1.63", 1))
	r.Issue(issue.Error, "Transition matrix!A5", "Baa", "108.229%")
	r.Lacks("Cumulative PD")
	if n := r.Report.Count(issue.Error); n != 1 {
		t.Errorf("%d errors", n)
	}
}

func TestUntidyMatricesGiveTheSamePDs(t *testing.T) {
	for name, matrix := range map[string]string{
		"fractions":           "From,A,BB,D\nA,0.9,0.08,0.02\nBB,0.1,0.7,0.2",
		"per cent, with Def":  ",A,BB,Def\nA,90,8,2\nBB,10,70,20\nDef,0,0,100",
		"no row labels":       "A,BB,Default\n90%,8%,2%\n10%,70%,20%\n0,0,100%",
		"an unused grade":     "From,A,BBB,BB,D\nA,90,0,8,2\nBBB,0,0,0,0\nBB,10,-,70,20\nD,0,0,0,0",
		"worst first":         "From,D,BB,A\nBB,20,70,10\nA,2,8,90",
		"rows in Moody's":     "From,A,BB,D\nA2,90,8,2\nBa,10,70,20",
		"withdrawn":           "From,A,BB,D,NR\nA,81,7.2,1.8,10\nBB,5,35,10,50",
		"a column for totals": "From,A,BB,D,Total\nA,90,8,2,100\nBB,10,70,20,100",
	} {
		t.Run(name, func(t *testing.T) {
			r := analysistest.Run(t, "[Transition matrix]\n"+matrix).NoErrors()
			r.Near("Cumulative PD", "Rating=A", "2Y", 0.02+0.9*0.02+0.08*0.2, 1e-14)
			r.Near("Cumulative PD", "Rating=BB", "2Y", 0.2+0.1*0.02+0.7*0.2, 1e-14)
			if labels := r.Column("Cumulative PD", "Rating"); len(labels) != 2 || labels[0].Text != "A" {
				t.Errorf("the ratings are %v", labels)
			}
		})
	}
}

func TestRoundingIsRescaled(t *testing.T) {
	r := analysistest.Run(t, "[Transition matrix]\nFrom,A,D\nA,97.97,2").NoErrors()
	r.Near("Cumulative PD", "Rating=A", "1Y", 2/99.97, 1e-15)
	r.Issue(issue.Note, "Transition matrix!B1", "A (99.97%)")
}

func TestFaultsOfAMatrix(t *testing.T) {
	wide := "From"
	for i := range ratings.MaxRatings + 1 {
		wide += fmt.Sprint(",G", i)
	}
	for _, c := range []struct {
		severity            issue.Severity
		cell, words, matrix string
	}{
		{issue.Error, "C1", "no column for default", "From,A,B\nA,90,10\nB,10,90"},
		{issue.Error, "A3", "adds up to 0.9%", "From,A,B,D\nA,90,8,2\nB,0.1,0.7,0.1"},
		{issue.Error, "B1", "Transpose it", "To,A,B,D\nA,90,10,0\nB,8,70,0\nD,2,20,100"},
		{issue.Error, "A3", "other ratings move to it", "From,A,B,D\nA,90,8,2\nB,0,0,0"},
		{issue.Error, "C1", "a column but no row", "From,A,B,D\nA,90,8,2"},
		{issue.Error, "A3", "no column of its own", "From,A,D\nA,98,2\nB,90,10"},
		{issue.Error, "C2", "0 or more", "From,A,D\nA,100,-2"},
		{issue.Error, "A2", "row is withdrawn", "From,A,D,WR\nA,0,0,100"},
		{issue.Error, "B1", "from 1 to 100", wide + ",D\nG0" + strings.Repeat(",1", ratings.MaxRatings+2)},
		{issue.Warning, "A3", "leave default", "From,A,D\nA,98,2\nD,10,90"},
		{issue.Warning, "A3", "rows line up", "A,B,D\n90,8,2\n0,0,100"},
	} {
		analysistest.Run(t, "[Transition matrix]\n"+c.matrix).Issue(c.severity, "Transition matrix!"+c.cell, c.words)
	}
}
