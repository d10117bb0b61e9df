package ratings_test

import (
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// All matrices here are made up. Most spell this one, whose two-year PDs are
// 0.8×0.04 + 0.16×0.1 + 0.04 = 0.088 and 0.2×0.04 + 0.7×0.1 + 0.1 = 0.178.
const (
	labels  = "From,A,B,D\n"
	wanted  = "A,80,16,4\nB,20,70,10\n"
	another = "A,60,25,15\nB,30,45,25\n"
	onSheet = "[Transition matrix]\n"
)

func wantMatrix(t *testing.T, r analysistest.Result, best, worst string) {
	t.Helper()
	r.NoErrors()
	r.Near("Cumulative PD", "Rating="+best, "1Y", 0.04, 1e-12)
	r.Near("Cumulative PD", "Rating="+worst, "1Y", 0.10, 1e-12)
	r.Near("Cumulative PD", "Rating="+best, "2Y", 0.088, 1e-12)
	r.Near("Cumulative PD", "Rating="+worst, "2Y", 0.178, 1e-12)
	if r.Report.Count(issue.Warning) > 0 {
		t.Errorf("unexpected warnings: %v", r.Report.Issues)
	}
}

func TestMatricesAsPublished(t *testing.T) {
	for name, sheet := range map[string]string{
		"sub-heading":              labels + "One-year\n" + wanted,
		"sub-headings":             labels + "Three-year\n" + another + "One-year\n" + wanted + "Five-year\n" + another,
		"titled blocks":            "Annual default study\n5-Year Rates\n" + labels + another + ",\nAverage One-Year Rates 1990-2020\n" + labels + wanted + "Source: made up\n",
		"blocks by region":         "Europe\n" + labels + wanted + "Asia\nAs of,2026-06-30\n" + labels + another,
		"a wider block below":      "By letter\n" + labels + wanted + "By notch\nFrom,A+,A,A-,B+,B,B-,D\nA+,90,5,2,1,1,0,1\n",
		"numbered rows":            "No,From,A,B,D\n1,A,80,16,4\n2,B,20,70,10\n",
		"no row labels":            "Five-year\nA,B,D\n60,25,15\n30,45,25\nOne-year\nA,B,D\n80,16,4\n20,70,10\n",
		"a bad cell elsewhere":     labels + "1Y\n" + wanted + "3Y\nA,x,25,15\nB,30,45,25\n",
		"horizon column":           "years,from,A,B,D\n2,A,60,25,15\n2,B,30,45,25\n1,A,80,16,4\n1,B,20,70,10\n",
		"horizon on the first row": "Horizon (months),From,A,B,D\n1,A,60,25,15\n,B,30,45,25\n12,A,80,16,4\n,B,20,70,10\n",
		"standard deviations":      labels + "A,80,16,4\n,(1.2),(0.8),(0.1)\nB,20,70,10\n,-2.2,-1.8,0\n",
		"cohort sizes":             "From,Issuer count,A,B,D\nA,1200,80,16,4\nB,340,20,70,10\n",
		"counts":                   "From,A,B,D,NR,Total\nA,400,80,20,7,507\nB,4,14,2,0,20\n",
		"list":                     "From,To,Count\nB,B,14\nA,A,300\nA,B,80\nA,D,20\nB,A,4\nB,D,2\nA,A,100\n",
		"list by horizon":          "Horizon,From rating,To rating,Probability\n5Y,A,D,1\n1Y,A,A,0.8\n1Y,A,B,0.16\n1Y,A,D,0.04\n1Y,B,A,0.2\n1Y,B,B,0.7\n1Y,B,D,0.1\n",
		"other spans in a title":   "Quarterly report: 10-year average of one-year rates (monthly cohorts)\n" + labels + wanted,
		"D down, Default across":   "From,A,B,Default\n" + wanted + "D,0,0,100\n",
	} {
		t.Run(name, func(t *testing.T) { wantMatrix(t, analysistest.Run(t, onSheet+sheet), "A", "B") })
	}
	analysistest.Run(t, onSheet+labels+"3Y\n"+another+"1Y\n"+wanted).Issue(issue.Note, "Transition matrix!A6", "2 matrices", "1Y")
}

func TestSlipsAreNotTakenForLayouts(t *testing.T) {
	analysistest.Run(t, onSheet+labels+"A,80,16,4\nB,20,70,40\n").Issue(issue.Error, "Transition matrix!A3", "130%")
	analysistest.Run(t, onSheet+labels+wanted+"A,60,25,15\n").Issue(issue.Error, "Transition matrix!A4", "repeated")
	analysistest.Run(t, onSheet+"From,To,Probability\nA,A,0.5\nA,D,0.5\nA,A,0.5\n").Issue(issue.Error, "Transition matrix!A4", "twice")
	analysistest.Run(t, onSheet+"From,To,Count\nA,A,5\nA,D,many\n").Issue(issue.Error, "Transition matrix!C3", "many")
}

func TestATitleWithAnotherPeriodIsAnError(t *testing.T) {
	for _, c := range []struct{ sheet, at, period string }{
		{onSheet + "Monthly transition matrix\n" + labels + wanted, "Transition matrix!A1", "1M"},
		{onSheet + "Five-year rates (annual cohorts)\n" + labels + wanted, "Transition matrix!A1", "5Y"},
		{onSheet + "Horizon (years),3\n" + labels + wanted, "Transition matrix!A1", "3Y"},
		{onSheet + "From/to (6 months),A,B,D\n" + wanted, "Transition matrix!A1", "6M"},
		{onSheet + labels + "Three-year\n" + wanted + "Five-year\n" + another, "Transition matrix!A2", "3Y"},
		{"[Quarterly transition matrix]\n" + labels + wanted, "Quarterly transition matrix", "3M"},
	} {
		r := analysistest.Run(t, c.sheet)
		r.Issue(issue.Error, c.at, c.period, "Matrix period")
		r.Lacks("Cumulative PD")
		if r.Report.OpenQuestions() != 1 {
			t.Errorf("%d questions of %q, want 1", r.Report.OpenQuestions(), c.sheet)
		}
		analysistest.Run(t, c.sheet, "Matrix period="+c.period).NoErrors()
	}
	analysistest.Run(t, onSheet+"One-year\n"+labels+wanted, "Matrix period=3M").Issue(issue.Warning, "Transition matrix!A1", "1Y", "3M")
	analysistest.Run(t, onSheet+labels+wanted, "Matrix period=2026-06-30").Lacks("Cumulative PD")
}

func TestMatrixPeriod(t *testing.T) {
	half := analysistest.Run(t, onSheet+labels+"1Y\n"+another+"Half-yearly\n"+wanted, "Matrix period=6M").NoErrors()
	half.Near("Cumulative PD", "Rating=A", "1Y", 0.088, 1e-12)
	half.Near("Cumulative PD", "Rating=B", "1Y", 0.178, 1e-12)

	// The square of the wanted matrix, whose root the generator must find.
	wantMatrix(t, analysistest.Run(t, onSheet+labels+"A,67.2,24,8.8\nB,30,52.2,17.8\n", "Matrix period=2Y"), "A", "B")

	// With one rating, survival compounds.
	for period, years := range map[string]float64{"1M": 1.0 / 12, "5M": 5.0 / 12, "5Y": 5} {
		r := analysistest.Run(t, onSheet+"From,A,D\nA,98,2\n", "Matrix period="+period)
		r.Near("Cumulative PD", "Rating=A", "3Y", 1-math.Pow(0.98, 3/years), 1e-12)
	}

	// The generator must repair this matrix, but five years are still as given.
	five := analysistest.Run(t, onSheet+labels+"A,80,20,0\nB,20,60,20\n", "Matrix period=5Y")
	five.Near("Cumulative PD", "Rating=A", "5Y", 0, 0)
	five.Near("Cumulative PD", "Rating=A", "10Y", 0.04, 1e-15)
}

func TestTheDefaultGradeOfAMatrix(t *testing.T) {
	const numbered = onSheet + "From,1,2,3\n'1.0,80,16,4\n'2.0,20,70,10\n'3.0,0,0,100\n"
	wantMatrix(t, analysistest.Run(t, numbered), "1", "2")
	wantMatrix(t, analysistest.Run(t, onSheet+"From,To,N\n10,10,6\n9,9,7\n9,8,2\n9,10,1\n8,8,20\n8,9,4\n8,10,1\n"), "8", "9")
	wantMatrix(t, analysistest.Run(t, onSheet+"From,D,E,F\nD,80,16,4\nE,20,70,10\nF,0,0,100\n"), "D", "E")
	wantMatrix(t, analysistest.Run(t, onSheet+"From,C,D,Default\nC,80,16,4\nD,20,70,10\n"), "C", "D")
	wantMatrix(t, analysistest.Run(t, onSheet+"From,1,2,3,4\n1,80,16,3,1\n2,20,70,4,6\n", "Default grade=3; 4"), "1", "2")
	analysistest.Run(t, onSheet+"From,1,2,3\n1,80,16,4\n2,20,70,10\n").Issue(issue.Warning, "Transition matrix!D1", "taken for default")
	analysistest.Run(t, onSheet+"From,1,2,3\n1,80,16,4\n2,0,100,0\n3,0,0,100\n").Issue(issue.Error, "Transition matrix!D1", "Default grade")
	analysistest.Run(t, numbered, "Default grade=none").Lacks("Cumulative PD")

	const book = "[Obligors]\nID,Rating,EAD,LGD\nx,%,100,45%\ny,?,100,45%\n"
	for _, c := range []struct {
		matrix, performing, defaulted string
	}{
		{numbered, "'2.0", "3"},
		{onSheet + "From,C,D,Default\nC,80,16,4\nD,20,70,10\n", "D", "Default"},
		{onSheet + "From,A,B,Default\n" + wanted, "B", "D"},
	} {
		r := analysistest.Run(t, strings.NewReplacer(",%,", ","+c.performing+",", "?", c.defaulted).Replace(book)+c.matrix, "Analyses=capital").NoErrors()
		r.Near("Capital", "ID=x", "EL", 4.5, 1e-12)
		r.Near("Capital", "ID=y", "EL", 45, 1e-12)
	}
}

func TestRatingsWithYearsAcross(t *testing.T) {
	// Of five obligor-years in grade 1 whose end is known, one ends in 2. Of three in grade 2, one ends in default.
	const rows = "a,1,1,1\nb,1,2,3\nc,2,2,\nd,,1,1\ne,2,2,\nf,1,1,\n"
	for _, header := range []string{"Obligor,2021,2022,2023", ",Rating 2021,Rating 2022,Rating 2023", "Name,2021-12-31,2022-12-31,2023-12-31"} {
		r := analysistest.Run(t, "[Rating history]\n"+header+"\n"+rows, "Default grade=3").NoErrors()
		r.Near("One-year matrix", "From=1", "2", 1.0/5, 1e-12)
		r.Near("One-year matrix", "From=2", "3", 1.0/3, 1e-12)
	}
	analysistest.Run(t, "[Rating history]\nObligor,2021,2022\na,A,B\nb,B,Z\n", "Rating scale=A,B").Issue(issue.Error, "Rating history!C3", `"Z"`)

	r := analysistest.Run(t, "[Rating history]\nObligor,2021,2022\na,C,D\nb,D,E\nc,E,Default\nd,E,E\n").NoErrors()
	r.Near("One-year matrix", "From=D", "E", 1, 0)
	r.Near("Cumulative PD", "Rating=E", "1Y", 0.5, 0)
}
