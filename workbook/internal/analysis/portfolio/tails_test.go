package portfolio_test

import (
	"fmt"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/estimation"
	"creditsheet/workbook/internal/schema/issue"
)

const threeSectorBook = `[Settings]
Scenarios = 2000
Confidence levels = 99%
Sector correlation = 50%
[Obligors]
ID,Sector,PD,LGD,EAD,Correlation
A,Energy,2%,1,1,20%
B,Energy,3%,1,2,20%
C,Manufacturing,2%,1,3,20%
D,Shipping,1%,1,5,20%
`

func TestFittedDegreesOfFreedomGiveTheResultOfTypedOnes(t *testing.T) {
	const shortfall = "Model=Simulation; Measure=ES"
	withReturns := threeSectorBook + estimation.SampleTailReturns()
	fed := analysistest.Run(t, withReturns, "Analyses=portfolio, estimation", "Copula=grouped t", "Compare copulas=t", "Copula source=returns").NoErrors()
	fitOf := func(group string) float64 {
		return fed.Number("Copula fit", "Copula=t; Group="+group, "Degrees of freedom")
	}
	fed.Issue(issue.Warning, "Obligors!B5", "Shipping has no fit of its own")
	if source := fed.Cell("Run record", "Item=Degrees of freedom of Energy", "Source").Text; !strings.Contains(source, "Returns") {
		t.Errorf("the Run record says %q", source)
	}
	typed := analysistest.Run(t, threeSectorBook+fmt.Sprintf("[Sector tails]\nSector,Degrees of freedom\nmanufacturing,%v\nEnergy,%v", fitOf("Manufacturing"), fitOf("Energy")),
		"Analyses=portfolio", "Copula=grouped t", fmt.Sprint("Degrees of freedom=", fitOf("All"))).NoErrors()
	fed.Near("Risk measures", shortfall, "Value", typed.Number("Risk measures", shortfall, "Value"), 1e-9)
	student := analysistest.Run(t, threeSectorBook, "Analyses=portfolio", "Copula=t", fmt.Sprint("Degrees of freedom=", fitOf("All"))).NoErrors()
	fed.Near("Risk measures", "Model=Simulation (t); Measure=ES", "Value", student.Number("Risk measures", shortfall, "Value"), 1e-9)
}

func TestACopulaWithNoDegreesOfFreedomStopsThePortfolio(t *testing.T) {
	const (
		tails        = "[Sector tails]\nSector,Degrees of freedom\nEnergy,4\nManufacturing,9\n"
		shortReturns = "[Returns]\nDate,X,Y\n1,1%,2%\n2,-1%,1%\n3,2%,-3%\n4,-2%,-1%\n5,0,1%"
	)
	for _, c := range []struct{ sheets, copula, source, place, words string }{
		{copula: "grouped t", source: "given", words: "Add a Sector tails sheet"},
		{sheets: tails, copula: "grouped t", source: "given", place: "Obligors!B5", words: "Shipping has no degrees of freedom"},
		{sheets: tails + "Shipping,0.5", copula: "grouped t", source: "given", place: "Sector tails!B4", words: "0.5"},
		{copula: "t", source: "returns", words: "no Returns sheet"},
		{sheets: shortReturns, copula: "t", source: "returns", words: "give no t copula"},
	} {
		r := analysistest.Run(t, threeSectorBook+c.sheets, "Analyses=portfolio", "Copula="+c.copula, "Copula source="+c.source)
		r.Issue(issue.Error, c.place, c.words)
		r.Lacks("Risk measures")
	}
	analysistest.Run(t, threeSectorBook+shortReturns, "Analyses=portfolio", "Copula source=returns").Issue(issue.Warning, "", "Copula source has no effect")
}
