package defaults_test

import (
	"os"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	fits   = "Default model fit"
	header = "[Default history]\nYear,Rating,Obligors,Defaults\n"
	varied = header + "2021,BB,1000,4\n2022,BB,1000,31\n2023,BB,1000,9\n2024,BB,1000,18\n"
)

// McNeil, Frey and Embrechts (2015), Tables 11.3 and 11.5, recomputed to more digits.
func TestThePublishedFitsToSAndPCounts(t *testing.T) {
	data, err := os.ReadFile("../../../../../../shared/outside/sp-default-counts-1981-2000.csv")
	if err != nil {
		t.Skip("the S&P default counts are not ours to distribute, and are not on this machine")
	}
	r := analysistest.Run(t, "[Default history]\n"+string(data)).NoErrors()
	for rating, want := range map[string][8]float64{
		"A":   {0.00044166, 0.00055161, 0.000405, 0.000060, -3.4309, 0.128, 0.000427, 0.000417},
		"BBB": {0.00232911, -0.00032255, 0.002242, 0, -2.9175, 0.088, 0.002286, 0.001550},
		"BB":  {0.01120750, 0.00642947, 0.010550, 0.004459, -2.4028, 0.072, 0.009760, 0.004521},
		"B":   {0.04896030, 0.01566511, 0.050235, 0.011526, -1.6884, 0.061, 0.050388, 0.013383},
		"CCC": {0.18760105, 0.04461343, 0.202382, 0.038332, -0.8371, 0.075, 0.207919, 0.028057},
	} {
		where := "Rating=" + rating + "; Method="
		r.Near(fits, where+"Moments", "PD", want[0], 5e-9)
		r.Near(fits, where+"Moments", "Default correlation", want[1], 5e-9)
		r.Near(fits, where+"Beta", "PD", want[2], 5e-7)
		r.Near(fits, where+"Beta", "Default correlation", want[3], 5e-7)
		r.Near("GLMM parameters", where+"GLMM", "Mu", want[4], 5e-5)
		r.Near("GLMM parameters", where+"GLMM", "Mu std error", want[5], 5e-4)
		r.Near(fits, where+"GLMM", "PD", want[6], 5e-7)
		r.Near(fits, where+"GLMM", "Default correlation", want[7], 5e-7)
	}
	r.Near("GLMM parameters", "Rating=A; Method=GLMM", "Sigma", 0.2419, 5e-5)
	r.Near("GLMM parameters", "Rating=A; Method=GLMM", "Sigma std error", 0.049, 5e-4)
	r.Near(fits, "Rating=A; Method=GLMM", "Log-likelihood", -2557.6664, 5e-5)
	r.Near(fits, "Rating=A; Method=GLMM by grade", "Log-likelihood", -2557.4022, 5e-5)
	r.Issue(issue.Note, "Default history!A1", "On a bound", "Beta for BBB")
	r.Issue(issue.Note, "Default history!A1", "Negative", "Moments for BBB")
}

func TestRatesAlone(t *testing.T) {
	const rates = "[Default history]\nYear,Default rate\n1,0.4%\n2,1.2%\n3,0.7%\n4,3.1%\n5,1.8%\n6,0.2%\n7,0.9%\n8,0.5%\n9,2.4%\n10,0.8%\n"
	r := analysistest.Run(t, rates).NoErrors()
	r.Near(fits, "Method=Vasicek", "Asset correlation", 0.08103342, 5e-9)
	r.Near(fits, "Method=Moments", "Asset correlation", 0.06924982, 5e-9)
	r.Lacks("GLMM parameters")
	analysistest.Run(t, rates+"11,0\n").NoErrors().Issue(issue.Warning, "Default history!A1", "Not fitted", "Vasicek for All")
}

func TestGradesThatCannotBeFittedLeaveTheRest(t *testing.T) {
	r := analysistest.Run(t, varied+"2021,AAA,50,0\n2022,AAA,50,0\n2023,AAA,0,0\n2024-12-31,CCC,20,5\n").NoErrors()
	r.Issue(issue.Warning, "Default history!A1", "no obligor defaulted", "Moments for AAA")
	r.Issue(issue.Warning, "Default history!A1", "at least two years", "Beta for CCC")
	r.Issue(issue.Note, "Default history!C8", "no obligors")
	r.Near(fits, "Method=GLMM; Rating=AAA", "PD", 0, 0)
	r.Near(fits, "Method=Moments; Rating=BB", "PD", 0.0155, 1e-15)
}

func TestAGradeOfOneYearHasNoCorrelationOfItsOwn(t *testing.T) {
	r := analysistest.Run(t, varied+"2021,B,100,2\n").NoErrors()
	r.Near(fits, "Method=GLMM by grade; Rating=B", "Asset correlation", 0, 0)
	r.Issue(issue.Note, "Default history!A1", "On a bound", "GLMM by grade for B")
}

func TestATotalIsNotCountedTwice(t *testing.T) {
	want := analysistest.Run(t, varied).Number(fits, "Method=GLMM", "Asset correlation")
	for label, severity := range map[string]issue.Severity{"Total": issue.Note, "All ratings": issue.Note, "": issue.Warning} {
		r := analysistest.Run(t, varied+strings.ReplaceAll(strings.TrimPrefix(varied, header), "BB", label)).NoErrors()
		r.Near(fits, "Method=GLMM", "Asset correlation", want, 0)
		r.Issue(severity, "Default history!B6", "left out of the GLMM")
	}
}

func TestAYearWithoutObligorsSaysWhatItCosts(t *testing.T) {
	r := analysistest.Run(t, "[Default history]\nYear,Obligors,Defaults,Default rate\n2021,100,2\n2022,100,5\n2023,,,3%\n").NoErrors()
	r.Issue(issue.Warning, "Default history!B4", "fitted as rates")
}

func TestAllBadRowsAreReported(t *testing.T) {
	r := analysistest.Run(t, varied+"2021,bb,10,1\n2020Q1,B,10,1\n2019,B,10,11\n2018,B,10,\n2017,B,,1\n")
	for _, cell := range []string{"A6", "A7", "D8", "D9", "C10"} {
		r.Issue(issue.Error, "Default history!"+cell)
	}
	r.Lacks(fits)
	analysistest.Run(t, header+"2021,BB,1000,4\n").Issue(issue.Error, "Default history!A1", "two years")
}

func TestCorrelationSavesAPDThatTheBinomialTestRejects(t *testing.T) {
	r := analysistest.Run(t, "[Default history]\nYear,Rating,Obligors,Defaults,PD\n2024,BB,1000,25,1%\n2024,B,1000,300,1%\n").NoErrors()
	r.Near("PD backtest", "Rating=BB", "Correlation", 0.19278368, 5e-9)
	r.Near("PD backtest", "Rating=BB", "Binomial p-value", 0, 1e-4)
	for rating, want := range map[string]string{"BB": "not rejected", "B": "rejected"} {
		if got := r.Cell("PD backtest", "Rating="+rating, "Verdict").Text; got != want {
			t.Errorf("%s is %s", rating, got)
		}
	}
	analysistest.Run(t, varied+"[Transition matrix]\nFrom,Ba,D\nBa,0.98,0.02\n").NoErrors().Near("PD backtest", "Rating=BB", "PD", 0.02, 1e-15)
}

func TestTheFitsFeedTheBook(t *testing.T) {
	const book = "[Obligors]\nID,Rating,PD,LGD,EAD\n1,BB-,0.2,0.45,100\n"
	r := analysistest.Run(t, varied+book, "PD source=default history", "Correlation source=default history", "Scenarios=1000").NoErrors()
	r.Near("Capital", "ID=1", "PD used", r.Number(fits, "Method=GLMM", "PD"), 1e-15)
	for _, item := range []string{"Estimated PD of BB", "Estimated asset correlation"} {
		if got := r.Cell("Run record", "Item="+item, "Source").Text; !strings.Contains(got, "GLMM") {
			t.Errorf("%s is from %q", item, got)
		}
	}
	analysistest.Run(t, book, "Correlation source=default history").Issue(issue.Error, "", "no Default history sheet")
}
