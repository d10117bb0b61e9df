package estimation_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/schema/issue"
)

// Any two of these have a correlation of one half.
const returns = `[Returns]
Month,P,Q,R,S
Jan,2%,2%,2%,2%
Feb,0,-2%,0,-2%
Mar,0,0,2%,2%
Apr,-2%,0,0,-2%
May,2%,2%,0,0
Jun,0,-2%,-2%,0
Jul,0,0,0,0
Aug,-2%,0,-2%,0
`

const correlations = "Estimated sector correlations"

func TestColumnsWithoutSectorsAreIndices(t *testing.T) {
	r := analysistest.Run(t, returns).NoErrors()
	r.Near(correlations, "Sector=P", "S", 0.5, 1e-12)
	r.Near("Sector correlation errors", "Sector=P", "S", 0.75/math.Sqrt(7), 1e-12)
	r.Lacks("Name loadings")
}

func TestNamesMayRunDown(t *testing.T) {
	down := "[Returns]\nDate,Name,Sector,Return\n"
	for _, line := range strings.Split(returns, "\n")[2:10] {
		cells := strings.Split(line, ",")
		for i, name := range []string{"P,One", "Q,one", "R,Two", "S,Two"} {
			down += fmt.Sprintf("%s,%s,%s\n", cells[0], name, cells[i+1])
		}
	}
	analysistest.Run(t, down).NoErrors().Near(correlations, "Sector=One", "Two", 2.0/3, 1e-12)
	r := analysistest.Run(t, down+"Jan,P,,1%\nSep,Q,Two,1%\nSep,T,Two,1%\n")
	for _, cell := range []string{"A34", "C35", "B36"} {
		r.Issue(issue.Error, "Returns!"+cell)
	}
	r.Lacks(correlations)
}

func TestEstimatedSectorsFeedThePortfolioAsIfTheyWereTyped(t *testing.T) {
	book := func(correlation string) string {
		text := "[Settings]\nScenarios = 2000\n[Obligors]\nID,Sector,PD,LGD,EAD,Correlation\n"
		for _, name := range []string{"P,One", "Q,One", "R,Two", "S,Two", "T,Two"} {
			text += name + ",0.1,0.5,100," + correlation + "\n"
		}
		return text
	}
	estimated := analysistest.Run(t, book("")+returns, "Correlation source=returns").NoErrors()
	typed := analysistest.Run(t, book("0.75")+"[Sectors]\n,One,Two\nOne,1,0.66666666666667\nTwo,0.66666666666667,1\n").NoErrors()
	const where = "Model=Simulation; Measure=SD"
	estimated.Near("Risk measures", where, "Value", typed.Number("Risk measures", where, "Value"), 1e-6)
	estimated.Cell("Run record", "Item=Estimated sector correlations", "Value")
	if unasked := analysistest.Run(t, book("")+returns).NoErrors(); unasked.Number("Risk measures", where, "Value") > 0.9*typed.Number("Risk measures", where, "Value") {
		t.Error("the returns fed the portfolio unasked")
	}
}

func TestBacktestsSortPeriodsAndKeepLevelsApart(t *testing.T) {
	const sheet = "[Backtest]\nPeriod,Loss,VaR,ES,Level\n10,5,4,6,90%\n1,1,4,6,90%\n9,9,4,6,90%\n2,4,4,6,90%\n1,1,8,,99%\n"
	r := analysistest.Run(t, sheet).NoErrors()
	r.Near("Backtest results", "Test=Score; Level=0.9", "Statistic", (2-0.4)/0.6, 1e-12)
	r.Near("Backtest results", "Test=Independence; Level=0.9", "Statistic", 2*math.Log(27.0/16), 1e-12)
	r.Near("Backtest results", "Test=ES", "Statistic", 0.5, 1e-12)
	r.Near("Backtest results", "Test=Binomial; Level=0.99", "P-value", 1, 0)
	r.Issue(issue.Note, "Backtest!E3", "little power")

	bad := analysistest.Run(t, sheet+"1,1,4,6,90%\n3,1,4,3,90%\n4,1,4,6,90\n")
	for _, cell := range []string{"A7", "D8", "E9"} {
		bad.Issue(issue.Error, "Backtest!"+cell)
	}
	bad.Lacks("Backtest results")
}

func TestLossesWithTheWrongSignDoNotPassInSilence(t *testing.T) {
	r := analysistest.Run(t, "[Backtest]\nPeriod,Loss,VaR,Level\n1,-5,4,99%\n2,0,4,99%\n3,-9,4,99%\n").NoErrors()
	r.Issue(issue.Warning, "Backtest!B2", "change their signs")
}

func TestCurvesNamedAsGradesAdjustTheMatrix(t *testing.T) {
	const quotes = "[Settings]\nValuation date = 2026-09-30\nRisk-free rate = 0\n[CDS quotes]\nName,3Y (bp)\nA,50\nBB,240\n"
	r := analysistest.Run(t, quotes+ratings.MoodysMatrix).NoErrors()
	hazard := r.Number("Credit curves", "Name=BB", "Hazard rate")
	r.Near("Risk-neutral matrix fit", "Rating=Ba; Years=3", "Risk-neutral PD", 1-math.Exp(-3*hazard), 1e-10)
	pd := func(rating string) float64 { return r.Number("Risk-neutral matrix", "From="+rating, "Default") }
	if !(pd("A") < pd("Baa") && pd("Baa") < pd("Ba") && pd("Ba") < pd("B")) {
		t.Errorf("Baa has %v and B %v", pd("Baa"), pd("B"))
	}
	r.Near("Cumulative PD", "Rating=Ba", "1Y", 0.01169849, 1e-8) // the real-world matrix is untouched
}

func TestMarketPDsThatCannotBeMet(t *testing.T) {
	const matrix, sheet = "[Transition matrix]\nFrom,A,B,D\nA,0.6,0.39,0.01\nB,0.1,0.8,0.1\n", "[Market ratings]\nRating,Name,Tenor,PD\n"
	r := analysistest.Run(t, matrix+sheet+"A,,1,1%\nA,,2,1.1%\nB,,1,20%\n").NoErrors()
	r.Issue(issue.Warning, "Transition matrix!B1", "ends on a bound", "A from year 2")
	r.Near("Risk-neutral matrix fit", "Rating=A; Years=2", "Forward PD", 0, 1e-9)

	bad := analysistest.Run(t, matrix+sheet+"A,,1,2%\nA,,2,1%\nZ,,1,1%\nB,Nobody\n")
	for _, cell := range []string{"D3", "A4", "B5"} {
		bad.Issue(issue.Error, "Market ratings!"+cell)
	}
	analysistest.Run(t, sheet+"A,,1,2%\n").Issue(issue.Error, "Market ratings!A1", "no transition matrix")
}
