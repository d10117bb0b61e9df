package impairment_test

import (
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	oneLoan     = "[Obligors]\nID,PD,LGD,EAD,Maturity\na,2%,50%,1000,3\n"
	scenarios   = oneLoan + "[Macro scenarios]\nScenario,Year,Weight,Factor,GDP\n"
	twoOutlooks = scenarios + "Up,1,50%\nDown,1,50%\n"
	history     = "[Default history]\nYear,Default rate\n2021,1%\n2022,2%\n2023,4%\n2024,3%\n"
	pastYears   = "History,2021,,,3\nHistory,2022,,,1\nHistory,2023,,,-1\n"
)

// loanWith gives a book of one loan, with further columns from F on.
func loanWith(headers, cells string) string {
	return "[Obligors]\nID,PD,LGD,EAD,Maturity," + headers + "\na,2%,50%,1000,3," + cells + "\n"
}

func TestBadInputIsAnErrorAtItsCell(t *testing.T) {
	for _, c := range []struct{ text, place, words string }{
		{scenarios + "Up,1,50%\nDown,1,49.8%", "Macro scenarios!C2", "add up to 99.8%"},
		{scenarios + "Up,1,100%\nUp,2,50%", "Macro scenarios!C3", "another Weight in C2"},
		{scenarios + "Up,1,100%\nUp,3", "Macro scenarios!B3", "no row for year 2"},
		{scenarios + "Up,1,100%\nUp,1", "Macro scenarios!B3", "in B2 too"},
		{scenarios + "Up,1,50%\nDown,2,50%", "Macro scenarios!B3", "starts in year 2"},
		{scenarios + "Up,1,100%,-1", "Macro scenarios!D2", "needs a Cycle correlation"},
		{scenarios + "Up,1,100%,,2\n" + pastYears, "Macro scenarios!D2", "no Default history"},
		{scenarios + "Up,1,100%,,2\n" + pastYears + history, "Macro scenarios!A3", "two more years"},
		{scenarios + "Up,1,100%,,2\n" + pastYears + "History,2024\n" + history, "Macro scenarios!E6", "GDP is blank"},
		{scenarios + "Up,1,100%,,200\n" + pastYears + "History,2024,,,0\n" + history, "Macro scenarios!E2", "same units"},
		{scenarios + "Up,1,100%,1\n" + history + "2025,0%", "Default history!A6", "rate of 2025 is 0%"},
		{oneLoan + "[PD curves]\nCurve,1Y,2Y,3Y\na,2%,,1.9%", "PD curves!D2", "cannot fall"},
		{oneLoan + "[PD curves]\nCurve,6M,1Y\na,1%,2%", "PD curves!B1", "whole number of years"},
		{oneLoan + "[PD curves]\nCurve,1Y\na,1%\na,2%", "PD curves!A3", "earlier row"},
		{twoOutlooks + "[PD curves]\nCurve,Scenario,1Y\na,Up,1%", "PD curves!B2", "none for Down"},
		{twoOutlooks + "[PD curves]\nCurve,Scenario,1Y\na,Dawn,1%", "PD curves!B2", `no scenario "Dawn"`},
		{oneLoan + "[Repayment schedules]\nID,Time,Balance\nb,1,500", "Repayment schedules!A2", `the ID "b"`},
		{oneLoan + "[Repayment schedules]\nID,Time,Balance\na,1,500\na,12M,400", "Repayment schedules!B3", "in B2 too"},
		{loanWith("Segment", "T") + "[Provision matrix]\nSegment,From days,Loss rate\nT,30,1%", "Provision matrix!B2", "from 0 days"},
		{oneLoan + "[Overlays]\nOverlay,Sector,Amount\nx,Energy,5", "Overlays!B2", "matches no facility"},
		{oneLoan + "[Overlays]\nOverlay,Amount\nx,-11", "Overlays!B2", "below 0"},
		{loanWith("Defaulted,Stage override", "yes,2"), "Obligors!G2", "cannot be put in Stage 2"},
		{loanWith("Origination rating", "Z") + matrix, "Obligors!F2", "no long-run PD"},
		{loanWith("Origination date,Origination rating", "2027-01-01,A") + matrix, "Obligors!F2", "after the Valuation date"},
		{loanWith("Expected life", "2199-12-31"), "Obligors!F2", "more than 100 years"},
		{oneLoan + "b,,50%,1000,3", "Obligors!B3", "no PD for ECL"},
		{"[Obligors]\nID,PD,LGD,EAD,Asset class\na,2%,,1000,QRRE", "Obligors!C2", "no LGD for ECL"},
	} {
		r := run(t, c.text)
		r.Issue(issue.Error, c.place, c.words)
		r.Lacks("ECL by stage")
	}
}

func TestDoubtfulInputIsAWarningAtItsCell(t *testing.T) {
	for _, c := range []struct{ text, place, words string }{
		{loanWith("IFRS 9 stage", "2"), "Obligors!F1", "Stage override"},
		{"[Obligors]\nID,PD,LGD,EAD,M\na,2%,50%,1000,5", "Obligors!E1", "capped at 5 years"},
		{"[Obligors]\nID,PD,LGD,EAD,Maturity\na,2%,50%,1000,2026-01-01", "Obligors!E2", "has passed"},
		{loanWith("Individual ECL", "70"), "Obligors!F2", "is not used"},
		{scenarios + "Up,2027,100%,,2", "Macro scenarios!D2", "taken as long run"},
		{scenarios + "Up,2024,100%", "Macro scenarios!B2", "start in 2024"},
		{oneLoan + "[PD curves]\nCurve,1Y\nloan 7,1%", "PD curves!A2", "loan 7"},
		{oneLoan + "[Overlays]\nOverlay,Stage,Amount\nx,2,5", "Overlays!B1", "does not narrow"},
		{oneLoan + "[Repayment schedules]\nID,Time,Balance\na,5,0", "Repayment schedules!B2", "after the facility's life"},
	} {
		run(t, c.text).NoErrors().Issue(issue.Warning, c.place, c.words)
	}
	run(t, loanWith("Days past due,Defaulted", "120,no"), "Analyses=impairment, capital").Issue(issue.Warning, "Obligors!G2", "disagree")
	run(t, loanWith("Stage", "2"), "Analyses=capital, impairment").Issue(issue.Warning, "Obligors!F1", "Stage override")
}

func TestOurDefaultsAreListedAndAskedAboutWhereMaterial(t *testing.T) {
	const book = "[Obligors]\nID,PD,Unsecured LGD,Real estate collateral,EAD,Maturity,EIR,Origination PD\nbare,2%,50%,900,1000\n"
	r := run(t, book)
	wantColumn(t, r, "Assumptions", "Column", "Repayment|Maturity|EIR|Origination PD|Sale discount|Years to sell")
	r.Issue(issue.Warning, "Obligors!F2", "2.5 years")
	r.Issue(issue.Warning, "Obligors!G2", "not discounted")
	r.Issue(issue.Warning, "Obligors!H2", "stage 2")
	r.Issue(issue.Warning, "Obligors!C2", "Sale discount is taken as 25%")
	for _, words := range []string{"how many years does ECL", "effective interest", "from origination", "forced sale", "How many years pass"} {
		if !slices.ContainsFunc(r.Report.Questions, func(q report.Question) bool { return strings.Contains(q.Text, words) }) {
			t.Errorf("no question says %q", words)
		}
	}
	r = run(t, book+"large,2%,50%,,1000000,3,5%,2%")
	r.Issue(issue.Note, "Obligors!G2", "not discounted")
	if r.Report.Count(issue.Warning) > 0 {
		t.Errorf("warnings of what is immaterial: %v", r.Report.Issues)
	}
}

func TestTheSampleHasNothingToWarnOf(t *testing.T) {
	r := run(t, "[Settings]\n"+impairment.SampleSettings+impairment.SampleSheets(30))
	if len(r.Report.Issues) > 0 {
		t.Errorf("issues: %v", r.Report.Issues)
	}
}
