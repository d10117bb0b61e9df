package book_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

func TestAMaterialAssumptionIsAWarningUntilItIsConfirmed(t *testing.T) {
	const head = "[Obligors]\nID,Asset class,Approach,Maturity,PD,LGD,EAD\nbig,corporate,A-IRB,3,1%,45%,990\n"
	for _, c := range []struct{ row, column, assumed, place string }{
		{"x,,A-IRB,3,1%,45%,", "Asset class", "corporate", "B3"},
		{"x,corporate,,3,1%,45%,", "Approach", "A-IRB", "C3"},
		{"x,corporate,A-IRB,,1%,45%,", "Maturity", "2.5 years", "D3"},
		{"x,corporate,,3,1%,,", "LGD", "the supervisory LGD", "F3"},
		{"x,corporate,standardised,3,,,", "External rating", "unrated", ""},
	} {
		t.Run(c.column, func(t *testing.T) {
			r := run(t, head+c.row+"11").NoErrors()
			r.Issue(issue.Warning, "Obligors!"+cmp.Or(c.place, "A1"), "No "+c.column+" is given for 1 facility (1.1% of EAD)", c.assumed)
			r.Near("Assumptions", "Column="+c.column+"; Confirmed=no", "EAD", 11, 0)
			green(t, run(t, head+c.row+"10")).Near("Assumptions", "Column="+c.column, "Share of EAD", 0.01, 1e-15)
		})
	}
}

func TestWhatTheRulesPrescribeIsNoAssumption(t *testing.T) {
	r := green(t, run(t, `[Obligors]
ID,Asset class,Approach,Maturity,PD,LGD,EAD,External rating
a,corporate,F-IRB,,1%,,100,
b,other retail,,,1%,45%,100,
c,corporate,standardised,,,,100,A
d,corporate,standardised,,,,100,`))
	r.Lacks("Assumptions")
	r.Lacks("Reconciliation")
}

// withColumn gives a confirmed book of three rows with one more column.
func withColumn(t *testing.T, amountHeader, column string, settings ...string) analysistest.Result {
	t.Helper()
	cells := strings.Split(column, "|")
	return run(t, fmt.Sprintf("[Obligors]\nID,PD,LGD,%s,%s\na,1%%,45%%,100,%s\nb,1%%,45%%,200,%s\nc,1%%,45%%,400,%s", amountHeader, cells[0], cells[1], cells[2], cells[3]),
		append(settings, confirmed)...)
}

func TestAnUnusedColumnThatLooksMaterialIsAskedAbout(t *testing.T) {
	for _, c := range []struct{ amount, column, question, suggestion string }{
		{"Loan amount", "Current balance|20|35|400", "Which column is the exposure", "Current balance"},
		{"Principal", "bal_eom|20|35|400", "Which column is the exposure", "bal_eom"},
		{"Balance", "Sanctioned limit|500|500|900", "credit limit", "yes"},
		{"Balance", "cr_lim|500|500|900", "credit limit", "yes"},
		{"EAD", "loan_status|Current|Charged Off|Late", `"Charged Off"`, "yes"},
		{"EAD", "Status|A|A|K", `"K"`, ""},
		{"EAD", "IFRS 9 stage|1|2|3", `"3"`, "yes"},
		{"EAD", "NPL flag|0|0|1", `"1"`, "yes"},
		{"EAD", "Bucket|Performing|Performing|Non-performing", `"Non-performing"`, "yes"},
		{"EAD", "No of overdue days|0|5|120", "days past due", "yes"},
		{"EAD", "Date of default|||2026-02-01", "has a date", "yes"},
		{"EAD", "Term|12|24|36", `under "Term" years, months or days?`, "months"},
		{"EAD", "Initial rating|A|B|B", "rating today", ""},
		{"EAD", "Report date|2026-05-31|2026-06-30|2026-06-30", "several dates", "yes"},
		{"EAD", "Security type|Bond|Swap|Bond", `"Swap"`, "leave these rows out"},
		{"Balance", "Group revenue (EUR m)|8|20|300", "annual sales", "yes"},
		{"Balance", "Open to buy|8|20|300", "not drawn", "yes"},
		{"EAD", "Koszyk|1|2|3", `"3"`, "yes"},
		{"EAD", "Downturn CCF|0.1|0.2|0.3", "the CCF", ""},
	} {
		t.Run(c.column, func(t *testing.T) {
			r := withColumn(t, c.amount, c.column).NoErrors()
			if r.Report.Count(issue.Warning) != 1 {
				t.Errorf("the issues are %v, want one warning", r.Report.Issues)
			}
			asks(t, r, c.question, c.suggestion)
			header, _, _ := strings.Cut(c.column, "|")
			green(t, withColumn(t, c.amount, c.column, "Column names="+header+" = ignore"))
		})
	}
}

func TestAnOrdinaryColumnDrawsNoWarning(t *testing.T) {
	for _, column := range []string{
		"Borrower_Zip|10115|75001|28001", "Marital status|M|S|M", "Verification status|Verified|No|No", "Status|Active|Active|Current", "Stage|1|2|1",
		"Original balance|900|900|900", "Accrued interest balance|1|2|3", "Yield to maturity|0.04|0.05|0.03", "Arrears|0|0|0", "Times late|0|4|1",
		"Maturity|1|3|7", "Maturity|30|30|25", "Term (years)|12|24|36", "Report date|2026-06-30|2026-06-30|2026-06-30", "Start date|2020-01-01|2021-01-01|2022-01-01",
		"Collateral kind|Cash|None|Cash", "Product|Term loan|RCF|RCF", "Ratio|1|2|3", "Hardship DPD|0|12|0", "total_bc_limit|900|900|900", "Ccy1|1|0|1", "LGD model|M1|M2|M1", "Market value (%)|14|29|57",
		"Months in arrears|0|3|1", "Lifetime PD|0.1|0.2|0.3", "Share of book|0.1|0.3|0.6", "Sales growth|1|2|3", "Property value|500|500|900", "Occupancy|BTL|BTL|Owner",
	} {
		t.Run(column, func(t *testing.T) { green(t, withColumn(t, "Balance", column)) })
	}
}

func TestAnUnusedSheetThatLooksMaterialIsAskedAbout(t *testing.T) {
	const book = "[Loans]\nID,Product,Rating,PD,EAD\na,T,3,1%,100\nb,T,4,,100\n"
	for sheet, question := range map[string]string{
		"[Overdrafts]\nID,PD,LGD,EAD\no,1%,45%,5":              `"Overdrafts" part of the book`,
		"[Cards]\nProduct,Rating,Balance\nC,3,5":               `"Cards" part of the book`,
		"[Grades]\nGrade,Description,PD\n3,good,1%\n4,fair,2%": `"Grades" to be read as PD scale`,
		"[Terms]\nProduct,LGD\nT,40%":                          `take its LGD from the sheet "Terms"`,
	} {
		r := run(t, book+sheet)
		name := sheet[1:strings.Index(sheet, "]")]
		r.Issue(issue.Warning, name, "not read")
		if !slices.ContainsFunc(r.Report.Questions, func(q report.Question) bool { return strings.Contains(q.Text, question) }) {
			t.Errorf("no question says %s: %v", question, r.Report.Questions)
		}
	}
	green(t, run(t, "[Loans]\nID,Sector,PD,LGD,EAD\na,T,1%,45%,100\n[Pivot]\nSector,EAD\nT,100\n[Contacts]\nName,Phone\nDesk,1234", confirmed))
}

func TestLastMonthsValuationDateIsNoticed(t *testing.T) {
	const text = "[Obligors]\nID,PD,LGD,EAD,Maturity,As of date\na,1%,45%,1,2030-01-01,"
	run(t, text+"2026-07-31", confirmed).Issue(issue.Warning, "Obligors!F2", "dated 2026-07-31", "2026-06-30")
	green(t, run(t, text+"2026-06-29", confirmed))
}

func TestAgencyGradesBesideUnratedStandardisedRows(t *testing.T) {
	const text = "[Obligors]\nID,Asset class,Approach,Rating,EAD\ns,sovereign,standardised,AAA,100\nc,corporate,standardised,A,100"
	r := run(t, text).NoErrors()
	r.Issue(issue.Warning, "Obligors!A1", `"Rating" holds grades like an agency's`)
	asks(t, r, "agency's ratings", "Rating")
	wantColumn(t, green(t, run(t, text, "Column names=Rating = External rating")), "Capital", "RWA", "0|50")
	wantColumn(t, green(t, run(t, strings.Replace(text, "Rating", "S&P rating", 1))), "Capital", "RWA", "0|50")
	wantColumn(t, green(t, run(t, text, "Column defaults=External rating = unrated")), "Capital", "RWA", "100|100")
}

func TestEachAgencysColumnCounts(t *testing.T) {
	// Of two ratings the higher weight counts, and of three the higher of the two lowest (CRR Art. 138).
	r := green(t, run(t, "[Obligors]\nID,Asset class,Approach,Fitch,S&P rating,Moody's,EAD\na,corporate,standardised,,AA,Baa2,100\nb,corporate,standardised,A,AA,B2,100"))
	wantColumn(t, r, "Capital", "RWA", "75|50")
}

func TestTheRulesMakeExceptionsToADefaultApproachWithoutWarning(t *testing.T) {
	r := green(t, run(t, "[Obligors]\nID,Asset class,PD,LGD,EAD\na,corporate,1%,45%,100\nb,bank,1%,10%,100", confirmed))
	wantColumn(t, r, "Capital", "Approach", "A-IRB|F-IRB")
	r.Issue(issue.Note, "Obligors!B3", "does not permit A-IRB")
}
