package movement_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

const onlyMovement = "Analyses=movement"

func run(t *testing.T, text string, overrides ...string) analysistest.Result {
	t.Helper()
	return analysistest.Run(t, text, append(overrides, onlyMovement)...)
}

// hasLines checks every cell of a movement. A line that want lacks must be 0 throughout.
func hasLines(t *testing.T, r analysistest.Result, table string, columns []string, want map[string][]float64) {
	t.Helper()
	for _, line := range r.Column(table, "Line") {
		amounts := append(want[line.Text], make([]float64, len(columns))...)
		delete(want, line.Text)
		sum := 0.0
		for k, column := range columns {
			r.Near(table, "Line="+line.Text, column, amounts[k], 1e-7)
			sum += amounts[k]
		}
		r.Near(table, "Line="+line.Text, "Total", sum, 1e-7)
	}
	if len(want) > 0 {
		t.Errorf("%s lacks the lines %v", table, want)
	}
}

var (
	threeStages = []string{"Stage 1", "Stage 2", "Stage 3"}
	approaches  = []string{"IRB", "Standardised"}
)

// With no EIR, the 12-month ECL is PD x LGD x EAD, and that of two years is PD (2 - PD) x LGD x EAD.
func TestEachLineOfTheAllowanceInItsPlace(t *testing.T) {
	r := run(t, `[Obligors]
ID,PD,LGD,EAD,Maturity,Watchlist,Defaulted,Written off,Segment
repaid in part,1%,50%,800,2
less secure,2%,60%,1000,2
watched,10%,50%,2000,2,yes
defaults,,50%,2700,2,,yes,300
cures,4%,50%,500,2
written off,,80%,0,2,,yes,350
new,3%,50%,4000,2
short-lived,,50%,0,2,,yes,70
in default,,50%,550,2,,yes,50
now a receivable,1%,50%,900,2,,,,Fees
[Previous Obligors]
ID,PD,LGD,EAD,Maturity,Watchlist,Defaulted
repaid in part,1%,50%,1000,2
less secure,2%,40%,1000,2
watched,10%,50%,2000,2
defaults,10%,50%,3000,2,yes
cures,,50%,500,2,,yes
written off,,80%,400,2,,yes
repaid,6%,50%,700,2
in default,,50%,600,2,,yes
now a receivable,1%,50%,900,2
[Provision matrix]
Segment,From days,Loss rate
Fees,0,2%
[Overlays]
Overlay,ID,Amount
Strike,watched,17
Launch,new,13
[Previous Overlays]
Overlay,ID,Amount
Strike,watched,6`).NoErrors()
	columns := append(slices.Clone(threeStages), "Simplified")
	hasLines(t, r, "Allowance movement", columns, map[string][]float64{
		"Opening":              {5 + 8 + 106 + 21 + 4.5, 285, 250 + 320 + 300},
		"Transfers to stage 1": {250, 0, -250},
		"Transfers to stage 2": {-106, 106},
		"Transfers to stage 3": {0, -285, 285},
		"New":                  {73, 0, 70, 18},
		"Derecognised":         {-21 - 4.5, 0, -320 + 350},
		"Write-offs":           {0, 0, -300 - 350 - 70 - 50},
		"Stage change":         {10 - 250, 90, 1350 - 285 + 300},
		"Exposure":             {-1, 0, -25 + 50},
		"Recovery":             {4},
		"Overlays":             {0, 11},
		"Closing":              {4 + 12 + 10 + 73, 207, 1350 + 275, 18},
	})
	hasLines(t, r, "Gross movement", columns, map[string][]float64{
		"Opening":              {5600, 3000, 1500},
		"Transfers to stage 1": {500, 0, -500},
		"Transfers to stage 2": {-2000, 2000},
		"Transfers to stage 3": {0, -3000, 3000},
		"New":                  {4000, 0, 70, 900},
		"Derecognised":         {-1600, 0, -50},
		"Write-offs":           {0, 0, -770},
		"Exposure":             {-200},
		"Closing":              {6300, 2000, 3250, 900},
	})
	r.Near("Stage transfers", "From=Stage 1; To=Stage 1", "Facilities", 2, 0)
	r.Near("Stage transfers", "From=Stage 3; To=Exited", "Opening allowance", 320, 1e-9)
	r.Near("Stage transfers", "From=Stage 1; To=Stage 2", "Closing allowance", 207, 1e-9)
	r.Near("Movers", "ID=defaults", "Stage change", 1365, 1e-9)
	r.Near("Movers", "ID=defaults", "Write-offs", -300, 0)
	r.Near("Movers", "ID=watched", "Overlays", 11, 1e-9)
	if ids := r.Column("Movers", "ID"); ids[0].Text != "defaults" || ids[1].Text != "written off" || len(ids) != 11 {
		t.Errorf("movers: %v", ids)
	}
}

// A standardised corporate weighs 20% at AA, 50% at A and 100% unrated; a strong slot 70%.
func TestEachLineOfTheRWAFlowInItsPlace(t *testing.T) {
	r := run(t, `[Settings]
Currency = EUR
Regime = CRR
Valuation date = 2024-06-30
Previous date = 2024-03-31
[Obligors]
ID,Asset class,Approach,Slot,External rating,EAD,Maturity,Currency,Change reason
grows,corporate,standardised,,AA,1500,3
downgraded,corporate,standardised,,A,2000,3
rated anew,corporate,standardised,,A,700,3,,model
bought,corporate,standardised,,,130,3,,acquired
sold,corporate,standardised,,,0,3,,sold
dollars,corporate,standardised,,,1250,3,USD
slotted,project finance,slotting,strong,,5000,3
[Previous Obligors]
ID,Asset class,Approach,External rating,EAD,Maturity,Currency
grows,corporate,standardised,AA,1000,3
downgraded,corporate,standardised,AA,2000,3
rated anew,corporate,standardised,AA,700,3
sold,corporate,standardised,,41,3
repaid,corporate,standardised,,29,3
dollars,corporate,standardised,,1000,3,USD
slotted,project finance,standardised,,5000,3
[Exchange rates]
Currency,Rate
USD,0.8
[Previous Exchange rates]
Currency,Rate
USD,1`).NoErrors()
	hasLines(t, r, "RWA flow", approaches, map[string][]float64{
		"Opening":                    {0, 200 + 400 + 140 + 41 + 29 + 1000 + 5000},
		"Asset size":                 {0, 100 - 29 + 225},
		"Asset quality":              {0, 600},
		"Model updates":              {3500, 210 - 5000},
		"Acquisitions and disposals": {0, 130 - 41},
		"Foreign exchange":           {0, -225},
		"Closing":                    {3500, 300 + 1000 + 350 + 130 + 1000},
	})
	r.Issue(issue.Note, "Obligors!A8", "stands under Model updates")
	r.Issue(issue.Note, "Obligors!A2", "allowance is left out")
	r.Lacks("Allowance movement")
	r.Near("Movers", "ID=slotted", "RWA change", -1500, 1e-9)
}

func TestSettingsAreMethodologyAndTheScaleIsAModel(t *testing.T) {
	const loan = "ID,Rating,LGD,EAD,Maturity\na,R1,45%,1000,2.5\n"
	const both = "[Obligors]\n" + loan + "[Previous Obligors]\n" + loan + "[PD scale]\nRating,PD\nR1,1%\n"
	// The weights at a PD of 1% and of 2% are 92.32% and 114.86% (CRE99, Table 1), and Basel II scales them by 1.06.
	r := run(t, both+"[Previous Settings]\nSetting,Value\nRegime,Basel II").NoErrors()
	r.Near("RWA flow", "Line=Methodology and policy", "Total", -0.06*923.2, 0.01)
	r = run(t, both+"[Previous PD scale]\nRating,PD\nR1,2%").NoErrors()
	r.Near("RWA flow", "Line=Model updates", "Total", 923.2-1148.6, 0.1)
	r.Near("RWA flow", "Line=Asset quality", "Total", 0, 0)
	r.Near("Allowance movement", "Line=Method", "Total", -4.5, 1e-9)
}

func TestAGradeThatOneMatrixLacksGoesToMethod(t *testing.T) {
	r := run(t, `[Obligors]
ID,Rating,LGD,EAD,Maturity
a,Good,50%,2000,1
[Previous Obligors]
ID,Rating,LGD,EAD,Maturity
a,A,50%,1000,1
[Transition matrix]
From,Good,D
Good,97%,3%
[Previous Transition matrix]
From,A,D
A,99%,1%`).NoErrors()
	hasLines(t, r, "Allowance movement", threeStages, map[string][]float64{"Opening": {5}, "Method": {25}, "Closing": {30}})
	r.Issue(issue.Note, "Obligors!A2", "stands under Method")
	r.Near("RWA flow", "Line=Asset size", "Total", 0, 0)
}

func TestDatesCountFromTheirOwnPeriod(t *testing.T) {
	const loan = "ID,PD,LGD,EAD,Maturity,Watchlist\na,10%%,50%%,1000,%s,yes\n"
	dates := []string{"Valuation date=2026-12-31", "Previous date=2025-12-31"}
	dated := fmt.Sprintf("[Obligors]\n"+loan+"[Previous Obligors]\n"+loan, "2027-12-31", "2027-12-31")
	r := run(t, dated, dates...).NoErrors()
	hasLines(t, r, "Allowance movement", threeStages, map[string][]float64{"Opening": {0, 95}, "Exposure": {0, -45}, "Closing": {0, 50}})
	run(t, dated, dates[0]).Issue(issue.Warning, "", "Both periods are valued on 2026-12-31")
	run(t, dated).Issue(issue.Warning, "", "count from today", "Previous date")
	run(t, dated, dates[0], "Previous date=2027-01-31").Issue(issue.Error, "", "later than this period's")
}

func TestObservedMigration(t *testing.T) {
	r := run(t, `[Obligors]
ID,Rating,PD,LGD,EAD,Defaulted,Written off
1,D,1%,40%,1
2,E,1%,40%,1
3,,1%,40%,1
4,E,,40%,1,yes
5,E,1%,40%,0,,1
6,E,1%,40%,0
[Previous Obligors]
ID,Rating,PD,LGD,EAD,Defaulted
1,D,1%,40%,1
2,D,1%,40%,1
3,D,1%,40%,1
4,E,1%,40%,1
5,E,1%,40%,1
6,E,1%,40%,1
7,E,,40%,1,yes`).NoErrors()
	for column, want := range map[string][2]float64{
		"Facilities": {3, 3}, "Grade D": {1.0 / 3, 0}, "E": {1.0 / 3, 0}, "Unrated": {1.0 / 3, 0}, "D": {0, 2.0 / 3}, "Exited": {0, 1.0 / 3},
	} {
		r.Near("Observed migration", "From=D", column, want[0], 1e-15)
		r.Near("Observed migration", "From=E", column, want[1], 1e-15)
	}
}

const oneLoan = "ID,PD,LGD,EAD\n007,1%,40%,1000\n"

func TestATwinWithOnlyItsHeaderMeansThereWasNone(t *testing.T) {
	r := run(t, "[Obligors]\n"+oneLoan+"[Previous Obligors]\nID,PD,LGD,EAD").NoErrors()
	hasLines(t, r, "Allowance movement", threeStages, map[string][]float64{"New": {4}, "Closing": {4}})
	r = run(t, "[Obligors]\n"+oneLoan+"[Previous Obligors]\n"+oneLoan+"[Overlays]\nOverlay,Amount\nAll,9\n[Previous Overlays]\nOverlay,Amount").NoErrors()
	hasLines(t, r, "Allowance movement", threeStages, map[string][]float64{"Opening": {4}, "Overlays": {9}, "Closing": {13}})
}

func TestBadInputGivesNoMovement(t *testing.T) {
	for name, c := range map[string]struct{ text, place, words string }{
		"no previous period": {"", "", "there is no previous period"},
		"a bad cell":         {"[Previous Obligors]\nID,PD,LGD,EAD\na,lots,40%,1", "Previous Obligors!B2", "In the previous period"},
		"a repeated ID":      {"[Previous Obligors]\nID,PD,LGD,EAD\na,1%,40%,1\na,1%,40%,1", "Previous Obligors!A3", "is repeated"},
		"no IDs":             {"[Previous Obligors]\nPD,LGD,EAD\n1%,40%,1", "Previous Obligors!A1", "no ID by which to match"},
		"a bad setting":      {"[Previous Obligors]\n" + oneLoan + "[Previous Settings]\nSetting,Value\nRegime,Basel IX", "Previous Settings!B2", "Regime"},
		"another currency": {
			"[Settings]\nCurrency = EUR\n[Previous Obligors]\n" + oneLoan + "[Previous Settings]\nSetting,Value\nCurrency,GBP", "Settings!B2", "the same Currency",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := run(t, "[Obligors]\n"+oneLoan+c.text)
			r.Issue(issue.Error, c.place, c.words)
			r.Lacks("Allowance movement")
			r.Lacks("RWA flow")
			r.Lacks("Movers")
		})
	}
}

func TestWhatDeservesALook(t *testing.T) {
	r := run(t, "[Obligors]\nID,PD,LGD,EAD,Written off\n007,1%,40%,1000,5\n[Previous Obligors]\nID,PD,LGD,EAD,Written off,Provisions\n7,1%,40%,1000,5,6").NoErrors()
	r.Issue(issue.Note, "Obligors!A2", "leading zeros")
	r.Issue(issue.Warning, "Obligors!E2", "running total")
	r.Issue(issue.Warning, "Previous Obligors!F1", "calculated as 4.0000", "add up to 6.0000")
	r.Near("Allowance movement", "Line=New", "Total", 0, 0)
	run(t, "[Obligors]\n"+oneLoan+"[Previous Obligors]\nID,PD,LGD,EAD\nx,1%,40%,1\ny,1%,40%,1").Issue(issue.Warning, "Obligors!A1", "No facility has the same ID")
}

func TestAWorkbookWithNoPreviousBookKeepsItsOwnColumns(t *testing.T) {
	r := analysistest.Run(t, "[Obligors]\nID,PD,LGD,EAD,Written off,Change reason\na,1%,40%,1,no,typo", "Analyses=capital").NoErrors()
	r.Lacks("RWA flow")
}

// sameFigures checks that two runs have the same table, row by row.
func sameFigures(t *testing.T, a, b analysistest.Result, name string) {
	t.Helper()
	table, _ := a.Report.Table(name)
	for _, c := range table.Columns {
		isSame := func(x, y report.Value) bool {
			return x.Text == y.Text && x.Unit == y.Unit && math.Abs(x.Number-y.Number) <= 1e-6
		}
		if x, y := a.Column(name, c.Name), b.Column(name, c.Name); !slices.EqualFunc(x, y, isSame) {
			t.Errorf("%s of %s: %v and %v", c.Name, name, x, y)
		}
	}
}

func lines(rows ...string) string { return strings.Join(rows, "\n") + "\n" }
