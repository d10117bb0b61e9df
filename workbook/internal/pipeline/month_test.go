package pipeline_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"creditsheet/internal/approx"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/selftest"
)

// A made-up export of a standardised bank. Nothing in the header Lob says that it holds the products.
const monthTape = `Acct No,Lob,Drawn,Undrawn,Int Rate %,Expiry,Risk Grade,Grade when originated,PD,LGD,Annual Turnover,Repayment
a,CORP-TL,1000000,1000000,0,2027-12-31,2,2,1%,50%,900000000,bullet
b,CONS,10000,0,25,2027-12-31,3,2,4%,50%,,bullet
c,CONS,10000,0,25,2027-12-31,2,1,1%,50%,,bullet
`

func runMonth(t *testing.T, files []pipeline.File) (*report.Report, *pipeline.File) {
	t.Helper()
	overrides := []string{"Analyses=capital, impairment", "Regime=CRR3", "Valuation date=2026-12-31", "Column defaults=Approach = standardised; External rating = unrated"}
	result, err := pipeline.Run(t.Context(), pipeline.Request{Files: files, Overrides: overrides})
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := result.Write(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	return result.Report, &pipeline.File{Name: "result.xlsx", Data: out.Bytes()}
}

func TestQuestionsLeadAnExportToItsAllowanceAndLeaveCapitalItsOwnCCF(t *testing.T) {
	_, result := runMonth(t, csvFile(monthTape))
	_, result = runMonth(t, []pipeline.File{*answer(t, result, map[string]string{
		`"CORP-TL"`: "corporate", `"CONS"`: "other retail", "annual sales": "whole units", "does ECL run": "the column Expiry",
		"effective interest": "the column Int Rate %", "from origination": "the column Grade when originated",
		"undrawn amount is drawn": "10%", "Which provisions": "ECL",
	})})
	r, result := runMonth(t, []pipeline.File{*answer(t, result, map[string]string{`grade "1"`: "0.5%"})})
	if r.Count(issue.Error)+r.Count(issue.Warning) > 0 {
		t.Errorf("the issues are %v", r.Issues)
	}
	const allowance = 0.01 * 0.5 * (1e6 + 0.1*1e6)
	for _, c := range []struct {
		table, where, column string
		want                 float64
	}{
		{"ECL", "ID=a", "ECL", allowance},
		{"ECL", "ID=b", "PD ratio", 4},                        // grade 2 has its PD from the book
		{"ECL", "ID=c", "PD ratio", 2},                        // grade 1 has its PD from the answer
		{"Capital", "ID=a", "RWA", 1e6 + 0.4*1e6 - allowance}, // CRR3 Art. 111(1) and (2), and Art. 122(2)
	} {
		v, err := selftest.Lookup(r, c.table, c.where, c.column)
		if err != nil || !approx.Equal(v.Number, c.want, 1e-6) {
			t.Errorf("%s where %s is %v, want %v (%v)", c.column, c.where, v.Number, c.want, err)
		}
	}
	wantVerified(t, result)
}

func TestEntriesOfTheSharedFileThatAreNotUsedAreNoted(t *testing.T) {
	const book = "[Obligors]\nID,PD,LGD,EAD,x,y\na,1%,45%,100,1,2\n"
	shared := builtWorkbook(t, "shared.xlsx", "[Settings]\nColumn names = x = ignore")
	for own, want := range map[string]bool{"x = ignore": false, "y = ignore": true} {
		files := []pipeline.File{*builtWorkbook(t, "book.xlsx", book+"[Settings]\nColumn names = "+own)}
		r, _ := runFiles(t, pipeline.Request{Files: files, With: shared})
		isNoted := slices.ContainsFunc(r.Issues, func(found issue.Issue) bool { return strings.Contains(found.Message, "its entries are not used") })
		if isNoted != want {
			t.Errorf("with %q the issues are %v", own, r.Issues)
		}
	}
}

// Version 1.1.0 wrote the file, from monthTape and the answers above. The meaning of each answer stands in a hidden column.
func TestStoredAnswersKeepTheirMeaning(t *testing.T) {
	files, err := pipeline.Load([]string{"testdata/answered-1.1.0.results.xlsx"})
	if err != nil {
		t.Fatal(err)
	}
	wantVerified(t, &files[0])
	r, _ := runMonth(t, files)
	rwa, err := selftest.Lookup(r, "Capital", "ID=a", "RWA")
	if err != nil || !approx.Equal(rwa.Number, 1_394_500, 1e-6) || r.OpenQuestions() > 0 {
		t.Errorf("RWA is %v (%v), with %d open questions", rwa.Number, err, r.OpenQuestions())
	}
}

func TestUnusedCollateralAndRepaymentAreAskedAbout(t *testing.T) {
	const tape = "ID,Asset class,EAD,PD,LGD,Maturity,EIR,Rating,Rating bei Zusage,Tilgungsart,Sicherheitenwert,Bürgschaftsbetrag\n" +
		"a,corporate,1000000,4%,50%,3,0,3,2,endfällig,400000,100000\nb,corporate,1000000,1%,50%,3,0,2,2,Annuität,0,0\n"
	_, result := runMonth(t, csvFile(tape))
	_, result = runMonth(t, []pipeline.File{*answer(t, result, map[string]string{
		"eligible collateral": "yes, all is financial collateral", "eligible guarantee": "no",
		"from origination": "the column Rating bei Zusage", "Which provisions": "given",
	})})
	r, _ := runMonth(t, []pipeline.File{*answer(t, result, map[string]string{"How are the facilities repaid": "the column Tilgungsart"})})
	rwa, err := selftest.Lookup(r, "Capital", "ID=a", "RWA")
	if err != nil || !approx.Equal(rwa.Number, 600_000, 1e-6) || r.Count(issue.Error)+r.Count(issue.Warning) > 0 {
		t.Errorf("RWA is %v (%v), with the issues %v", rwa.Number, err, r.Issues)
	}
}

func TestAProductThatIsLetIsAWarningUntilItsWeightsAreConfirmed(t *testing.T) {
	const tape = "ID,Product,EAD,LTV,PD,LGD\na,Buy to Let,100000,70%,1%,10%\nb,Residential,100000,70%,1%,10%\n"
	letWarnings := func(r *report.Report) (count int) {
		for _, found := range r.Issues {
			if found.Severity == issue.Warning && strings.Contains(found.Message, "as if their owners lived") {
				count++
			}
		}
		return count
	}
	_, result := runMonth(t, csvFile(tape))
	r, result := runMonth(t, []pipeline.File{*answer(t, result, map[string]string{`"Buy to Let"`: "residential mortgage", `"Residential"`: "residential mortgage"})})
	confirmed, _ := runMonth(t, []pipeline.File{*answer(t, result, map[string]string{"qualify for the weights": "yes"})})
	if letWarnings(r) != 1 || letWarnings(confirmed) != 0 {
		t.Errorf("the issues are %v, and then %v", r.Issues, confirmed.Issues)
	}
}
