package operational_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	riskTable = "Operational risk"
	fitTable  = "Loss cell fit"
	cells     = "[Loss cells]\nCell,Frequency,Frequency variance,Counts,Severity,Mu,Sigma,Shape,Scale,Threshold,Tail threshold,Cap\n"
)

// events spreads losses evenly over the years from 2021, with that many in each.
func events(loss func(i int) float64, counts ...int) string {
	var b strings.Builder
	b.WriteString("[Loss events]\nDate,Loss\n")
	i := 0
	for y, count := range counts {
		for k := range count {
			fmt.Fprintf(&b, "%d-%02d-15,%v\n", 2021+y, 1+11*k/max(count-1, 1), loss(i))
			i++
		}
	}
	return b.String()
}

// cycling has logarithms with the mean 3 and the variance 2, in every five.
func cycling(i int) float64 { return math.Exp(float64(1 + i%5)) }

func TestEachFigureOfAFit(t *testing.T) {
	r := analysistest.Run(t, events(cycling, 6, 0, 5, 4)).NoErrors()
	for column, want := range map[string]float64{
		"Events": 15, "Frequency": 3.75, "Frequency variance": 83.0 / 12, "Dispersion p-value": 0.136659,
		"Mu": 3, "Sigma": math.Sqrt2, "Mu std error": math.Sqrt(2.0 / 15), "Sigma std error": math.Sqrt(1.0 / 15),
	} {
		r.Near(fitTable, "Cell=All", column, want, 1e-6)
	}
	r.Near(riskTable, "Cell=Total; Method=Exact; Measure=EL", "Value", 3.75*math.Exp(4), 1e-5)
	r.Near(riskTable, "Cell=All; Method=Exact; Measure=SD", "Value", math.Sqrt(3.75*math.Exp(10)), 1e-5)
	if len(r.Report.Issues) > 0 {
		t.Errorf("issues: %v", r.Report.Issues)
	}
}

func TestTheDanishFireLosses(t *testing.T) {
	data, err := os.ReadFile("../../../../../shared/outside/series/danish-fire-losses.csv")
	if err != nil {
		t.Skip("the Danish fire losses are not part of the project")
	}
	danish := "[Loss events]\n" + string(data)
	const exact = "Cell=All; Method=Exact; Level=0.999; Measure="
	r := analysistest.Run(t, danish+cells+"All,,,,spliced,,,,,1,10").NoErrors()
	r.Near(riskTable, exact+"VaR", "Value", 2036.8, 0.05)
	r.Near(riskTable, exact+"ES", "Value", 3374.7, 0.05)
	r.Near(riskTable, "Cell=All; Measure=EL", "Value", 664.74, 0.005)
	for column, want := range map[string][2]float64{
		"Frequency": {197, 0}, "Frequency variance": {971.4, 0.05}, "Dispersion p-value": {3.6e-7, 5e-9}, "Exceedances": {109, 0},
		"Shape": {0.49699, 5e-6}, "Shape std error": {0.136, 5e-4}, "Scale": {6.9755, 5e-5}, "Scale std error": {1.113, 5e-4},
	} {
		r.Near(fitTable, "Cell=All", column, want[0], want[1])
	}
	r.Issue(issue.Warning, "Loss cells!D2", "negative binomial")

	r = analysistest.Run(t, danish+cells+"All,,,,,,,,,1").NoErrors()
	r.Near(riskTable, exact+"VaR", "Value", 1560.0, 0.05)
	r.Near(riskTable, exact+"ES", "Value", 2111.8, 0.05)
	r.Near(fitTable, "Cell=All", "Mu", -4.6238, 5e-5)
	r.Near(fitTable, "Cell=All", "Sigma", 2.1844, 5e-5)

	analysistest.Run(t, danish).Issue(issue.Warning, "Loss events!B2", "no loss below 1", "Threshold")
}

func TestAnInfiniteMeanLeavesVaR(t *testing.T) {
	r := analysistest.Run(t, cells+"A,10,,,GPD,,,1.2,1\nB,1,,,,0,1", "Confidence levels=99.9%").NoErrors()
	r.Issue(issue.Warning, "Loss cells!H2", "infinite", "Cap")
	for _, where := range []string{"Cell=A; Measure=EL", "Cell=A; Measure=ES", "Cell=Total; Method=Exact; Measure=ES", "Cell=Total; Method=Sum; Measure=EL"} {
		if value := r.Cell(riskTable, where, "Value"); value.String() != "" {
			t.Errorf("%s is %v", where, value)
		}
	}
	single := (math.Pow(1e4, 1.2) - 1) / 1.2
	r.Near(riskTable, "Cell=A; Method=Single loss", "Value", single, 1e-6)
	r.Near(riskTable, "Cell=A; Method=Exact; Measure=VaR", "Value", single, 0.01*single)
}

func TestACellInErrorLeavesNoTotal(t *testing.T) {
	for _, bad := range []string{"B,5,2,,,0,1", "B,x,,,,0,1", "[Loss events]\nDate,Loss\n2025-01-01,x"} {
		r := analysistest.Run(t, cells+"A,1,,,,0,1\n"+bad)
		for _, cell := range r.Column(riskTable, "Cell") {
			if cell.Text != "A" || !r.HasErrors() {
				t.Fatalf("with %q there is a row for %s, or no error", bad, cell.Text)
			}
		}
	}
}

func TestEventsForTheChargeAloneAreNotFitted(t *testing.T) {
	enough := events(cycling, 6, 5, 4, 5, 5)
	analysistest.Run(t, largeBank+enough).NoErrors().Lacks(riskTable)
	analysistest.Run(t, income+"2025,,1\n"+losses).NoErrors().Lacks(riskTable)
	analysistest.Run(t, income+"2025,,1\n"+enough).NoErrors().Near(fitTable, "Cell=All", "Frequency", 5, 0)
	analysistest.Run(t, largeBank+enough+cells+"All").NoErrors().Near(fitTable, "Cell=All", "Frequency", 5, 0)
}

func TestBadLossInput(t *testing.T) {
	usual := events(cycling, 10, 10)
	outlier := func(i int) float64 { return cycling(i) * math.Pow(1e12, float64(1/(i+1))) }
	for _, c := range []struct {
		severity          issue.Severity
		text, place, says string
	}{
		{issue.Error, events(cycling, 4, 5), "Loss events!B2", "too few events"},
		{issue.Error, events(func(int) float64 { return 7 }, 12), "Loss events!B2", "all the same"},
		{issue.Error, cells + "A,,,,,0,1", "Loss cells!A2", "no such sheet"},
		{issue.Error, usual + cells + "Fraud", "Loss cells!A2", "the events have All"},
		{issue.Error, usual + cells + "All,,,,,,,,,1000", "Loss cells!A2", "reaches the Threshold"},
		{issue.Error, cells + "total,1,,,,0,1", "Loss cells!A2", "named Total"},
		{issue.Error, cells + "A b,1,,,,0,1\nA  B,1,,,,0,1", "Loss cells!A3", "A2"},
		{issue.Error, cells + "A,5,2,,,0,1", "Loss cells!C2", "below the Frequency"},
		{issue.Error, cells + "A,5,9,Poisson,,0,1", "Loss cells!C2", "Poisson"},
		{issue.Error, cells + "A,5,,,,50000,1", "Loss cells!F2", "40"},
		{issue.Error, cells + "A,5,,,,0,1,,,10,,5", "Loss cells!L2", "not above the Threshold"},
		{issue.Error, events(cycling, 15) + cells + "All,,,NB", "Loss cells!D2", "one year"},
		{issue.Error, usual + cells + "All,,,,spliced", "Loss cells!K2", "needs a Tail threshold"},
		{issue.Error, usual + cells + "All,,,,spliced,,,,,,50", "Loss cells!K2", "Only 8"},
		{issue.Error, usual + cells + "All,,,,spliced,,,,,,500", "Loss cells!K2", "No event"},
		{issue.Error, usual + cells + "All,,,,spliced,,,,,5,2", "Loss cells!K2", "below the Threshold"},
		{issue.Error, events(outlier, 10, 10) + cells + "All,,,,,,,,,2.7", "Loss cells!E2", "no maximum"},
		{issue.Warning, events(outlier, 20, 20), "Loss events!B2", "largest loss"},
		{issue.Warning, events(cycling, 30, 5, 25), "Loss events!B2", "vary more than Poisson"},
		{issue.Warning, usual + cells + "All,,,NB", "Loss cells!D2", "taken as Poisson"},
		{issue.Warning, events(func(i int) float64 { return float64(100 + i) }, 12) + cells + "All,,,,GPD", "Loss cells!H2", "bound of -1"},
		{issue.Warning, cells + "A,5,,,,0,1,0.5", "Loss cells!H2", "not used"},
		{issue.Warning, events(cycling, 30, 30, 1), "Loss events!A62", "end on 2023-01-15"},
		{issue.Warning, events(cycling, 30, 0, 30), "Loss events!A2", "no year is missing"},
		{issue.Note, usual + cells + "All,,,,,,,,,5", "Loss events!B2", "leaves out 4 events"},
	} {
		analysistest.RunRequest(t, c.text, pipeline.Request{CheckOnly: true}).Issue(c.severity, c.place, c.says)
	}
	analysistest.Run(t, cells+"A,5,,,,0,9").Issue(issue.Warning, "Loss cells!L2", "above its VaR")
}
