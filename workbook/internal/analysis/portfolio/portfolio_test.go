package portfolio_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/internal/approx"
	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	measures = "Risk measures"
	loans    = `
[Obligors]
ID,Obligor,Sector,Rating,PD,LGD,EAD
A,Acme,Energy,BB,1%,40%,100
B,Acme,Energy,BB,1%,60%,50
C,,Retail,B,5%,50%,80
D,,Retail,BBB,0.2%,50%,400
E,,Steel,B,5%,30%,20
`
	expectedLoss = 0.4 + 0.3 + 2 + 0.4 + 0.3
)

func run(t *testing.T, text string, overrides ...string) analysistest.Result {
	t.Helper()
	return analysistest.Run(t, text, append([]string{"Scenarios=4000"}, overrides...)...)
}

func simulated(r analysistest.Result, measure, column string) float64 {
	return r.Number(measures, "Model=Simulation; Measure="+measure, column)
}

func total(r analysistest.Result, table, column string) (sum float64) {
	for _, v := range r.Column(table, column) {
		sum += v.Number
	}
	return sum
}

func TestEveryRollUpAddsUpToTheBook(t *testing.T) {
	r := run(t, loans, "Sector correlation=40%").NoErrors()
	for _, table := range []string{"Contributions", "Contributions by obligor", "Contributions by sector", "Contributions by rating", "Top names"} {
		for column, want := range map[string]float64{
			"EL": expectedLoss, "SD contribution": simulated(r, "SD", "Value"), "ES contribution": simulated(r, "ES; Level=0.999", "Value"),
			"Regulatory capital": r.Number("Capital summary", "Measure=Capital", "Value"),
		} {
			if got := total(r, table, column); !approx.Equal(got, want, 1e-10) {
				t.Errorf("%s of %s adds up to %g, want %g", column, table, got, want)
			}
		}
	}
	if got := total(r, "Loss distribution", "Probability"); !approx.Equal(got, 1, 1e-12) {
		t.Errorf("the probabilities add up to %g", got)
	}
	r.Near("Concentration", "Basis=Obligors by EAD", "HHI", (150*150+80*80+400*400+20*20)/(650.0*650), 1e-12)
}

func TestThreadsLeaveNoTrace(t *testing.T) {
	text := loans + "[Stress]\nScenario,PD multiplier\nDouble,2\n[Sector variances]\nSector,Variance\nEnergy,1\nRetail,0.5\nSteel,0"
	on := func(threads int) string {
		return analysistest.RunRequest(t, text, pipeline.Request{Threads: threads, Overrides: []string{"Scenarios=3000", "Horizon=2.5"}}).NoErrors().JSON()
	}
	if on(1) != on(5) {
		t.Error("the results differ")
	}
}

func TestCapitalAloneGivesASRF(t *testing.T) {
	// K is 7.385344% at this PD and LGD with the maturity adjustment; without it, and with EL, the loss is 6.312271%.
	r := run(t, "[Obligors]\nID,PD,LGD,EAD\nA,1%,45%,100", "Analyses=capital").NoErrors()
	r.Near(measures, "Model=ASRF; Measure=VaR; Level=0.999", "Value", 6.312271, 1e-6)
	r.Lacks("Contributions")
}

func TestFacilitiesOfOneObligor(t *testing.T) {
	const text = "[Obligors]\nID,Obligor,Sector,PD,LGD,EAD,Correlation\nA,X,Energy,2%,1,10,0.1\nB,X,Retail,0.5%,1,30,0.3\n"
	r := run(t, text, "Confidence levels=99%,99.9%").NoErrors()
	r.Near(measures, "Model=Simulation; Measure=VaR; Level=0.99", "Value", 10, 0)
	r.Near(measures, "Model=Simulation; Measure=VaR; Level=0.999", "Value", 40, 0)
	r.Issue(issue.Warning, "Obligors!D2", "PD differs")
	r.Issue(issue.Warning, "Obligors!C2", "Sector differs")
	r.Issue(issue.Warning, "Obligors!G2", "Correlation differs")
}

func TestADefaultedFacilityIsACertainLoss(t *testing.T) {
	before := run(t, loans).NoErrors()
	after := run(t, loans+"F,,Steel,D,,50%,1000").NoErrors()
	const where = "Model=Exact; Measure=%s; Level=0.999"
	after.Near(measures, fmt.Sprintf(where, "ES"), "Value", 500+before.Number(measures, fmt.Sprintf(where, "ES"), "Value"), 1e-9)
	after.Near("Contributions", "ID=F", "ES contribution", 500, 1e-9)
	after.Near("Contributions", "ID=F", "SD contribution", 0, 1e-9)
}

func TestBooksWithNoRisk(t *testing.T) {
	for _, row := range []string{"A,0,0.5,100", "A,1,0.5,100", "A,0.01,0,100", "A,0.01,0.5,0"} {
		r := run(t, "[Obligors]\nID,Sector,PD,LGD,EAD\n"+strings.Replace(row, ",", ",X,", 1)+"\n[Sector variances]\nSector,Variance\nX,1").NoErrors()
		for _, model := range []string{"Simulation", "ASRF", "Exact", "CreditRisk+"} {
			r.Near(measures, "Model="+model+"; Measure=Economic capital; Level=0.999", "Value", 0, 1e-9)
		}
	}
}

func TestAStandardisedBookIsSkippedUnlessAskedFor(t *testing.T) {
	const text = "[Obligors]\nID,Approach,PD,LGD,EAD\nA,A-IRB,1%,45%,100\nB,standardised,,,100"
	r := run(t, text).NoErrors()
	r.Issue(issue.Warning, "Obligors!A3", "VaR and ES are left out")
	r.Lacks(measures)
	run(t, text, "Analyses=portfolio").Issue(issue.Error, "Obligors!C3", "no PD")
}

func TestLossByYear(t *testing.T) {
	r := run(t, "[Obligors]\nID,PD,LGD,EAD\nA,20%,1,100\nB,20%,1,100", "Horizon=2.5").NoErrors()
	for year, want := range map[string]float64{"1": 40, "2": 32, "2.5": 200 * (0.64 - math.Pow(0.8, 2.5))} {
		r.Near("Loss by year", "Year="+year, "EL", want, 1e-10)
	}
	r.Near("Cumulative loss", "Year=2.5", "ES", simulated(r, "ES; Level=0.999", "Value"), 0)
}

func TestOtherCopulasAreSimulatedOnlyWhenAsked(t *testing.T) {
	if n := len(run(t, loans).Column("Model risk", "Model")) + 1; n != len(run(t, loans, "Compare copulas=t, Gaussian", "Degrees of freedom=4").Column("Model risk", "Model")) {
		t.Error("Compare copulas does not add just the one other copula")
	}
	own := run(t, loans, "Copula=Clayton", "Clayton theta=0.2")
	run(t, loans, "Compare copulas=Clayton", "Clayton theta=0.2").Near("Model risk", "Model=Simulation (Clayton)", "ES", simulated(own, "ES; Level=0.999", "Value"), 0)
	run(t, loans, "Loss unit=0.000001").NoErrors().Issue(issue.Note, "", "Exact is skipped")
}

func TestStress(t *testing.T) {
	const table = "Stress results"
	r := run(t, loans+`
[Stress]
Scenario,Sector,Rating,PD multiplier,Notches,LGD add-on,Factor shock
Nothing,,,,,,
Double,,,2,,,
Mixed,retail,B,3,,,
Mixed,,B2,,,10%,
Down,,,,3,,
Shock,Steel,,,,,2
Ruin,Steel,,100,,90%,
Typo,Stele,,2,,,
`, "Asset correlation=25%")
	for _, column := range []string{"EL", "RWA", "VaR", "ES"} {
		r.Near(table, "Scenario=Nothing", column, r.Number(table, "Scenario=Base", column), 1e-12)
	}
	r.Near(table, "Scenario=Base", "ES", simulated(r, "ES; Level=0.999", "Value"), 0)
	shocked := distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(0.05) + 0.5*2)
	for scenario, el := range map[string]float64{
		"Double": 2 * expectedLoss, "Mixed": 0.7 + 0.15*0.6*80 + 0.4 + 0.05*0.4*20, "Down": 0.05*70 + 2 + 0.01*200 + 0.3, "Shock": expectedLoss - 0.3 + 6*shocked, "Ruin": expectedLoss - 0.3 + 20,
	} {
		r.Near(table, "Scenario="+scenario, "EL", el, 1e-12)
	}
	doubled := run(t, strings.NewReplacer(",1%", ",2%", ",5%", ",10%", "0.2%", "0.4%").Replace(loans), "Asset correlation=25%")
	r.Near(table, "Scenario=Double", "RWA", doubled.Number("Capital summary", "Measure=RWA", "Value"), 1e-9)
	r.Near(table, "Scenario=Double", "ES", doubled.Number(measures, "Model=Exact; Measure=ES; Level=0.999", "Value"), 4*r.Number(table, "Scenario=Double", "ES std error"))
	r.Issue(issue.Note, "Stress!A8", "Ruin", "stops at its end")
	r.Issue(issue.Error, "Stress!B9", "Stele")
	if len(r.Column(table, "Scenario")) != 7 {
		t.Error("the scenario with an error is not the only one left out")
	}
}

const bonds = "[Settings]\nLoss mode = migration\n[Obligors]\nID,Rating,EAD,Recovery,LGD SD,Coupon,Maturity\nA,%s,100,51.13%%,25.45%%,6%%,5\n%s"

func TestMigration(t *testing.T) {
	bond := func(rating, more string) analysistest.Result {
		return run(t, fmt.Sprintf(bonds, rating, portfolio.CreditMetricsMarket)+more, "Scenarios=30000").NoErrors()
	}
	r := bond("BBB", "[Stress]\nScenario,Notches,Factor shock\nDown,3,\nShock,,1e-9")
	r.Near("Horizon values", "ID=A", "SD", 3.18, 0.01) // CreditMetrics, with the uncertainty of recovery
	r.Near(measures, "Model=Simulation; Measure=SD", "Value", r.Number("Horizon values", "ID=A", "SD"), 4*simulated(r, "SD", "Std error"))
	r.Near("Stress results", "Scenario=Down", "EL", r.Number("Horizon values", "ID=A", "Mean")-bond("BB", "").Number("Horizon values", "ID=A", "Mean"), 1e-10)
	r.Near("Stress results", "Scenario=Shock", "ES", simulated(r, "ES; Level=0.999", "Value"), 1e-6)
	bond("D", "").Near("Horizon values", "ID=A", "Mean", 51.13, 1e-10)
}

func TestASectorMatrix(t *testing.T) {
	const header = "[Sectors]\n,Energy,Retail,Steel\n"
	es := func(r analysistest.Result) float64 { return simulated(r.NoErrors(), "ES; Level=0.999", "Value") }
	full := run(t, loans+header+"Energy,1,0.2,0.5\nRetail,0.2,1,0.7\nSteel,0.5,0.7,1")
	if triangle := run(t, loans+header+"steel,0.5,0.7,1\nEnergy,1,,\nRetail,0.2,1,"); es(full) != es(triangle) {
		t.Error("a triangle with its rows in another order gives other results")
	}
	repaired := run(t, loans+header+"Energy,1,0.9,0.7\nRetail,0.9,1,0.3\nSteel,0.7,0.3,1").NoErrors()
	repaired.Issue(issue.Warning, "Sectors!C2", "repaired", "from 0.9 to 0.8946")
	repaired.Near("Repaired sectors", "Sector=Retail", "Steel", 0.3025, 1e-4) // Rebonato and Jäckel's example
}

func TestBadInput(t *testing.T) {
	const sectors = loans + "[Sectors]\n,Energy,Retail,Steel\n"
	market := portfolio.CreditMetricsMarket
	for _, c := range []struct{ text, place, words string }{
		{"[Obligors]\nID,PD,LGD,EAD\nA,,0.4,1\nB,1%,0.4,1", "Obligors!B2", "no PD"},
		{"[Obligors]\nID,Asset class,PD,LGD,EAD\nA,QRRE,1%,,1", "Obligors!D2", "no LGD"},
		{"[Obligors]\nID,PD,LGD,LGD SD,EAD\nA,1%,0.1,0.3,1", "Obligors!D2", "less than 30%"},
		{"[Obligors]\nID,PD,LGD,EAD,Drawn,Undrawn,CCF SD\nA,1%,0.1,9,1,1,0.1", "Obligors!G2", "between Drawn"},
		{"[Settings]\nSector correlation = 0\n[Obligors]\nID,PD,LGD,EAD,Weight A,Weight B\nA,1%,1,1,1,-1\n[Sectors]\n,A,B\nA,1,1\nB,1,1", "Obligors!E2", "cancel out"},
		{loans + "[Settings]\nCopula = t", "Settings!B2", "Degrees of freedom"},
		{loans + "[Settings]\nHorizon = 2020-01-01", "Settings!B2", "after the valuation date"},
		{sectors + "Energy,1,0.9,0.9\nRetail,0.9,1,-0.9\nSteel,0.9,-0.9,1", "", "no more than 0.1 is repaired"},
		{sectors + "Energy,1,0.2,0\nRetail,0.3,1,0\nSteel,0,0,1", "Sectors!B3", "not symmetric"},
		{sectors + "Energy,0.2,0,0\nRetail,0,1,0\nSteel,0,0,1", "Sectors!B2", "itself"},
		{sectors + "Energy,1,,\nRetail,0,1,\nSteel,,0,1", "Sectors!B4", "missing"},
		{sectors + "Energy,1,0,0\nRetail,0,1,0", "Sectors!D1", "once down"},
		{loans + "[Sectors]\n,Energy,Retail\nEnergy,1,0\nRetail,0,1", "Obligors!C6", `"Steel" is not on`},
		{loans + "[Settings]\nLoss mode = migration", "Settings!B2", "Forward curves"},
		{fmt.Sprintf(bonds, "BBB", strings.TrimSuffix(market, "CCC,15.05%,15.02%,14.03%,13.52%\n")), "Forward curves!A1", "no curve for CCC"},
		{"[Settings]\nLoss mode = migration\n[Obligors]\nID,Rating,PD,LGD,EAD,Coupon\nA,,1%,1,1,0\n" + market, "Obligors!B2", "needs a Rating"},
	} {
		r := run(t, c.text, "Analyses=portfolio")
		r.Lacks(measures)
		if c.place == "" { // several entries are changed alike
			c.place = r.Report.Issues[0].Sheet + "!" + r.Report.Issues[0].Cell()
		}
		r.Issue(issue.Error, c.place, c.words)
	}
}

func TestAnErrorInSectorVariancesStopsOnlyCreditRiskPlus(t *testing.T) {
	r := run(t, loans+"[Sector variances]\nSector,Variance\nEnergy,1\nRetail,1")
	r.Issue(issue.Error, "Obligors!C6", "Steel")
	r.Near(measures, "Model=Exact; Measure=EL", "Value", expectedLoss, 1e-12)
}

func TestAnEstimatedCorrelationFeedsTheModels(t *testing.T) {
	text := loans + "[Default history]\nYear,Obligors,Defaults\n"
	for year, defaults := range []int{4, 12, 7, 31, 18, 2, 9, 5, 24, 8} {
		text += fmt.Sprintf("%d,1000,%d\n", 2010+year, defaults)
	}
	const where = "Model=ASRF; Measure=VaR; Level=0.999"
	want := run(t, loans, "Asset correlation=0.066182").Number(measures, where, "Value") // the likelihood's maximum on these counts
	run(t, text, "Correlation source=default history").NoErrors().Near(measures, where, "Value", want, 1e-3)
}
