package impairment_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// run runs ECL alone on a draft, as of 31 December 2026.
func run(t testing.TB, text string, settings ...string) analysistest.Result {
	t.Helper()
	return analysistest.Run(t, text, append([]string{"Analyses=impairment", "Valuation date=2026-12-31"}, settings...)...)
}

// wantColumn checks every cell of a column, spelled with six digits.
func wantColumn(t testing.TB, r analysistest.Result, table, column, want string) {
	t.Helper()
	var cells []string
	for _, v := range r.NoErrors().Column(table, column) {
		if v.Unit > report.InWords {
			v.Text = fmt.Sprintf("%.6g", v.Number)
		}
		cells = append(cells, v.Text)
	}
	if got := strings.Join(cells, "|"); got != want {
		t.Errorf("%s of %s is %s, want %s", column, table, got, want)
	}
}

const matrix = "[Transition matrix]\nFrom,A,B,C,D\nA,90%,8%,1.5%,0.5%\nB,5%,85%,8%,2%\nC,1%,9%,80%,10%\n"

func TestTheFirstRuleThatHoldsGivesTheStage(t *testing.T) {
	r := run(t, `[Obligors]
ID,Obligor,Asset class,EAD,PD,Origination PD,Days past due,Defaulted,Forborne,Watchlist,Stage override,POCI,Segment,Origination ECL
trade,,,100,,,95,yes,,,,,Trade
bought,,,100,10%,,,,,,,yes,,12
bought bad,,,100,10%,,100,,,,,yes,,12
excused,,,100,1%,,100,,,,1
failed,X,,100,1%,,,yes
sister,X,,100,1%
card,X,QRRE,100,1%
late card,Y,QRRE,100,1%,,91
cousin,Y,,100,1%
ninety,,,100,1%,,90,,yes
thirty,,,100,1%,,30,,yes,yes
watched,,,100,1%,,,,,yes
tripled,,,100,3%,1%
nearly,,,100,2.99%,1%
safe,,,100,0.4%,0.1%
slight,,,100,0.09%,0.01%
shares,,equity,100
[Provision matrix]
Segment,From days,Loss rate
trade,91,20%
trade,0,1%`, "Column defaults=LGD = 50%; Maturity = 2", "Low risk PD=0.4%", "Stage 2 PD increase=0.1%", "Default days=60")
	wantColumn(t, r, "ECL", "Stage reason", "provision matrix|POCI|POCI|override|default|obligor|performing|days past due|performing|days past due|forborne|watchlist|PD increase|performing|low risk|performing|out of scope")
	wantColumn(t, r, "ECL", "ECL", "20|-2.5|38|0.5|50|50|0.5|50|0.5|0.995|0.995|0.995|2.955|1.495|0.2|0.045|0")
	wantColumn(t, r, "ECL by stage", "Stage", "Stage 1|Stage 2|Stage 3|POCI|Simplified|Total")
	wantColumn(t, r, "ECL by stage", "Facilities", "7|4|3|2|1|17")
}

func TestEachSourceOfPDsInItsTurn(t *testing.T) {
	r := run(t, `[Obligors]
ID,Rating,PD,ECL PD,EAD
own curve,B,9%,,100
a,B,9%,,100
by curve,A,9%,,100
notched,A+,,,100
matrix,C,,,100
accounts,C,9%,20%,100
scale,X,,,100
[PD scale]
Rating,PD
X,30%
[PD curves]
Curve,1Y,3Y
own curve,10%,42.4%
A,1%
`+matrix, "Column defaults=LGD = 100%; Maturity = 2")
	wantColumn(t, r, "ECL", "One-year PD", "0.1|0.09|0.01|0.01|0.1|0.2|0.3")
	secondOfB := (0.05*0.005 + 0.85*0.02 + 0.08*0.1) / 0.98
	secondOfC := (0.01*0.005 + 0.09*0.02 + 0.8*0.1) / 0.9
	wantColumn(t, r, "ECL", "Lifetime PD", fmt.Sprintf("0.28|%.6g|0.0199|0.0199|%.6g|%.6g|0.51", 0.09+0.91*secondOfB, 0.1+0.9*secondOfC, 0.2+0.8*secondOfC))
}

func TestEachSourceOfLGDInItsTurn(t *testing.T) {
	r := run(t, `[Obligors]
ID,Defaulted,EAD,LGD,ELBE,ECL LGD,Unsecured LGD,Financial collateral,Receivables collateral,Individual ECL,Guaranteed amount,Guarantor class
supervisory,yes,1000
own,yes,1000,30%
best estimate,yes,1000,30%,25%
accounts,yes,1000,30%,25%,20%
secured,yes,1000,30%,25%,20%,50%,100,400,,300,bank
pledged,yes,1000,,,,50%
assessed,yes,1000,30%,25%,20%,50%,100,400,77
[Protection]
ID,Covers,Kind,Value
1,pledged,cash,200
2,pledged,real estate,220`, "Column defaults=EIR = 10%", "Sale discount=45%")
	wantColumn(t, r, "ECL", "ECL", "400|300|250|200|350|345|77")
}

func TestCECLLeavesOutWhatCanBeCancelled(t *testing.T) {
	const book = "[Obligors]\nID,PD,LGD,Drawn,Undrawn,CCF,Undrawn type,Maturity\nfirm,10%,50%,100,200,50%,,2\ncard,10%,50%,100,200,50%,cancellable,2"
	wantColumn(t, run(t, book), "ECL", "Undrawn ECL", "5|5")
	r := run(t, book, "Impairment standard=CECL")
	wantColumn(t, r, "ECL", "EAD", "200|100")
	wantColumn(t, r, "ECL", "Undrawn ECL", "9.5|0")
}

func TestAScheduleIsInItsFacilitysCurrencyAndMayHaveDates(t *testing.T) {
	r := run(t, `[Obligors]
ID,Currency,PD,LGD,EAD,Maturity
a,USD,10%,100%,100,2
[Exchange rates]
Currency,Rate
USD,0.8
[Repayment schedules]
ID,Time,Balance
a,2027-12-31,50`, "Currency=EUR")
	wantColumn(t, r, "ECL", "Lifetime ECL", "11.6") // 10% of 80, and 9% of 40
}

func TestOverlaysAddAndNeverCompound(t *testing.T) {
	r := run(t, `[Obligors]
ID,Sector,Country,PD,LGD,EAD
a,Real estate,DE,10%,100%,100
b,Real estate,FR,20%,100%,300
c,Energy,DE,30%,100%,600
[Overlays]
Overlay,ID,Sector,Country,Multiplier,Amount
Offices,,real-estate,,1.5,40
Offices,,Real estate,de,2
Release,c,,,90%
General,,,,,100`)
	wantColumn(t, r, "ECL", "Overlay", "35|90|42")
	wantColumn(t, r, "Overlay results", "Amount", "85|-18|100")
	wantColumn(t, r, "ECL by sector", "Allowance", "222|195|417")
}

func TestATotalRowStandsForItsYearAndHalfADefaultForNone(t *testing.T) {
	r := run(t, oneLoan+"[Macro scenarios]\nScenario,Year,Weight,Factor\nBase,1,100%,1\n"+
		"[Default history]\nYear,Rating,Obligors,Defaults\n2020,A,300,1\n2020,B,100,7\n2021,A,200,0\n2021,B,50,0\n2022,A,100,1\n2022,Total,500,20")
	wantColumn(t, r, "Cycle history", "Default rate", "0.02|0.002|0.04")
}

func TestAScenarioWithNoWeightIsOnlyShown(t *testing.T) {
	r := run(t, oneLoan+"[Macro scenarios]\nScenario,Year,Factor\nStress,1,2", "Cycle correlation=4%", "Explained share=0")
	wantColumn(t, r, "ECL", "ECL", "10")
	stressed := 500 * math.Erfc((2.0537489106-0.4)/math.Sqrt2) / 2
	wantColumn(t, r, "ECL by scenario", "ECL", fmt.Sprintf("%.6g|10", stressed))
	wantColumn(t, r, "ECL by scenario", "Weight", "0|1")
}

func TestHeadersOfOriginationAreNeverTodays(t *testing.T) {
	r := run(t, "[Obligors]\nID,PD (origination),Rating at origination,Rating,LGD,EAD\na,1%,X,C,50%,1000\n"+matrix)
	wantColumn(t, r, "ECL", "PD ratio", "10")
}

func TestAnExportWithStagesGetsOnlyANote(t *testing.T) {
	const export = "[Obligors]\nID,PD,LGD,EAD,Stage,Origination date,Watchlist\na,2%,50%,1000,2,soon,W\n[Overlays]\nLayer,Colour\n1,red\n"
	r := analysistest.Run(t, export, "Column defaults=Asset class = corporate; Approach = A-IRB; Maturity = 2", "Scenarios=100").NoErrors()
	r.Lacks("ECL")
	r.Issue(issue.Note, "Obligors!E1", "Impairment standard")
	for _, found := range r.Report.Issues {
		if found.Severity == issue.Warning && found.Sheet != "" {
			t.Errorf("a warning: %v", found)
		}
	}
}

func TestCapitalStepsAsideForABookOfReceivables(t *testing.T) {
	const book = "[Obligors]\nID,Segment,EAD\na,Trade,100\n[Provision matrix]\nSegment,From days,Loss rate\nTrade,0,2%"
	r := analysistest.Run(t, book)
	wantColumn(t, r, "ECL", "ECL", "2")
	r.Issue(issue.Warning, "Obligors!A2", "Regulatory capital is left out")
	r.Issue(issue.Warning, "Obligors!A2", "portfolio model is left out")
	analysistest.Run(t, book, "Analyses=impairment, capital").Issue(issue.Error, "Obligors!A1", "no column PD")
}

func TestTheAllowanceComesOffAStandardisedExposure(t *testing.T) {
	const book = "[Obligors]\nID,Approach,PD,LGD,EAD,Provisions\na,standardised,2%,50%,1000,300\n"
	r := analysistest.Run(t, book, "Analyses=capital", "Provisions source=ECL")
	wantColumn(t, r, "Capital", "RWA", "990")
	wantColumn(t, r, "ECL", "Allowance", "10")
	analysistest.Run(t, book+"[Overlays]\nOverlay,ID,Amount\nx,b,1", "Analyses=capital", "Provisions source=ECL").Lacks("Capital")
}

func TestTheOrderOfRowsChangesNothing(t *testing.T) {
	sheets := strings.Split(impairment.SampleSheets(16), "\n[")
	allowances := func(sheets []string) map[string]float64 {
		r := run(t, strings.Join(sheets, "\n[")).NoErrors()
		byID := map[string]float64{"": r.Number("ECL by scenario", "Scenario=Recession", "Restaged ECL")}
		for i, id := range r.Column("ECL", "ID") {
			byID[id.Text] = r.Column("ECL", "Allowance")[i].Number
		}
		return byID
	}
	want := allowances(sheets)
	for seed := range 5 {
		shuffled := slices.Clone(sheets)
		for k, sheet := range sheets {
			lines := strings.Split(strings.TrimSpace(sheet), "\n")
			shuffled[k] = strings.Join(append(lines[:2:2], rapid.Permutation(lines[2:]).Example(seed)...), "\n")
		}
		for id, got := range allowances(shuffled) {
			if !(math.Abs(got-want[id]) <= 1e-11*math.Abs(want[id])) {
				t.Errorf("in order %d, %q has %v, want %v", seed, id, got, want[id])
			}
		}
	}
}
