package pipeline_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/selftest"
)

// corporateWeight is that of a PD of 1%, an LGD of 45% and 2.5 years (CRE99, Table 1).
const corporateWeight = 0.923168013921

// wantGreen checks a measure of Capital summary, in a result that has nothing to warn of.
func wantGreen(t *testing.T, r *report.Report, measure string, want float64) {
	t.Helper()
	v, err := selftest.Lookup(r, "Capital summary", "Measure="+measure, "Value")
	if err != nil || !(math.Abs(v.Number-want) <= 1e-9*want) {
		t.Errorf("%s is %v, want %v (%v)", measure, v.Number, want, err)
	}
	if r.Count(issue.Error)+r.Count(issue.Warning) > 0 {
		t.Errorf("the issues are %v", r.Issues)
	}
}

// Each export is made up, and holds one thing that its headers do not say.
func TestAnExportIsNotGreenUntilOneRoundOfAnswersMakesItRight(t *testing.T) {
	const irb = "ID,Asset class,Approach,Maturity,PD,LGD,"
	const loan = "a,corporate,A-IRB,2.5,1%,45%,"
	var lowPDs strings.Builder
	for i := range 10 {
		fmt.Fprintf(&lowPDs, "\n%d,corporate,A-IRB,2.5,0.%d,45%%,100", i, 3+i%2)
	}
	for _, c := range []struct {
		name, text string
		answers    map[string]string
		measure    string
		want       float64
	}{
		{"undrawn", irb + "Outstanding,Available amount\n" + loan + "100,50", map[string]string{"not drawn": "yes"}, "EAD", 100 + 0.4*50},
		{"share", irb + "Outstanding,Bank share\n" + loan + "100,25", map[string]string{"all lenders": "yes"}, "EAD", 25},
		{
			"further amounts", irb + "Outstanding,Accrued interest,Capitalised fees\n" + loan + "100,3,5",
			map[string]string{`"Accrued interest" owed`: "yes", `"Capitalised fees" owed`: "yes"}, "EAD", 108,
		},
		{
			"thousands", "Amounts in thousands unless stated\n" + irb + "amt_now\n" + loan + "7",
			map[string]string{"in thousands": "yes", "is the exposure": "amt_now"}, "EAD", 7000,
		},
		{
			"estimates for capital", irb + "EAD,PD_TTC,LGD downturn\na,corporate,A-IRB,2.5,0.5%,30%,100,0.01,45",
			map[string]string{"PD for capital": "the column PD_TTC", "LGD for capital": "the column LGD downturn (in per cent)"}, "RWA", 100 * corporateWeight,
		},
		{"per cent", irb + "EAD" + lowPDs.String(), map[string]string{`under "PD"`: "per cent"}, "EL", 1000 * 0.0035 * 0.45},
		{
			"months in arrears", irb + "EAD,Cycles delq\n" + loan + "100,3\nb,corporate,A-IRB,2.5,1%,45%,700,4",
			map[string]string{"months in arrears": "yes"}, "RWA", 100 * corporateWeight,
		},
		{
			// 55% of the home takes 20%, and the rest of the loan 75% (CRE20.83).
			"parts of a mortgage", "ID,Customer,Balance,Property valuation\na,x,500,1000\nb,x,300,1000",
			map[string]string{"asset class": "residential mortgage", "Which approach": "standardised", "loan-to-value": "the value under Property valuation", "one property": "it is one property"},
			"RWA", 550*0.2 + 250*0.75,
		},
		{
			// CRE20.84, Table 12
			"let homes", "ID,Asset class,Approach,Balance,Current LTV (%),Occupancy\na,mortgage,standardised,100,70,BTL\nb,mortgage,standardised,1000,50,Owner",
			map[string]string{`is "BTL"`: "yes", `is "Owner"`: "no"}, "RWA", 100*0.45 + 1000*0.2,
		},
		{
			"negative balances", irb + "amt_bal\n" + loan + "100\nb,corporate,A-IRB,2.5,1%,45%,-5",
			map[string]string{"is the exposure": "amt_bal", "below 0": "yes"}, "EAD", 100,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			before, result := runFiles(t, pipeline.Request{Files: csvFile(c.text)})
			if before.Count(issue.Error)+before.Count(issue.Warning) == 0 {
				t.Error("the export is green before any answer")
			}
			after, _ := runFiles(t, pipeline.Request{Files: []pipeline.File{*answer(t, result, c.answers)}})
			wantGreen(t, after, c.measure, c.want)
		})
	}
}

// monthlyExport has two sheets that are named after the month, and a date in each title.
func monthlyExport(t *testing.T, month, title string) []pipeline.File {
	t.Helper()
	f := excelize.NewFile()
	for name, approach := range map[string]string{"Firms ": "A-IRB", "Cash desk ": "standardised"} {
		if _, err := f.NewSheet(name + month); err != nil {
			t.Fatal(err)
		}
		for i, row := range [][]any{{title}, {"ID", "Approach", "Maturity date", "PD", "LGD", "EAD"}, {name, approach, "2029-05-31", 0.01, 0.45, 100}} {
			if err := f.SetSheetRow(name+month, fmt.Sprint("A", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	var out bytes.Buffer
	if err := f.Write(&out); err != nil {
		t.Fatal(err)
	}
	return []pipeline.File{{Name: "loans.xlsx", Data: out.Bytes()}}
}

func TestAnswersHoldForSheetsAndTitlesThatNameTheMonth(t *testing.T) {
	_, october := runFiles(t, pipeline.Request{Files: monthlyExport(t, "oct26", "Loans as at 31 October 2026")})
	answered := answer(t, october, map[string]string{
		`rows of the sheet "Firms oct26"`: "yes", `rows of the sheet "Cash desk oct26"`: "yes", "For which day": "the date above the table",
		`on the sheet "Firms oct26"`: "corporate", `on the sheet "Cash desk oct26"`: "cash",
	})
	november, _ := runFiles(t, pipeline.Request{Files: monthlyExport(t, "nov26", "Loans as at 30.11.2026"), With: answered})
	wantGreen(t, november, "EAD", 200)
	// From 30 November 2026, the firm has 913 days to run. The maturity adjustment is that of CRE31.4.
	b := math.Pow(0.11852-0.05478*math.Log(0.01), 2)
	wantGreen(t, november, "RWA", 100*corporateWeight*(1+(913.0/365-2.5)*b))
}
