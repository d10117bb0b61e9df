package pipeline_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/selftest"
	"creditsheet/workbook/internal/verify"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// A made-up export in which no column is what it must be.
const rawTape = `loan_ref_x,product_type,amt_now,amt_granted,risk_band_grade,term,loan_status,Currency
1,personal_loan,10000,12000,G1,24,Current,EUR
2,personal_loan,8000,9000,G2,36,Charged Off,EUR
3,business,100000,150000,G1,30,Current,USD
4,business,7,5000,G1,12,Fully Paid,EUR
`

var tapeAnswers = map[string]string{
	"Which column is the exposure": "amt_now", `is "personal_loan"`: "other retail", `is "business"`: "corporate", "Which approach": "A-IRB",
	`grade "G1"`: "1%", `grade "G2"`: "5%", "loss given default": "45%", `under "term"`: "months",
	`Does "Current"`: "no", `Does "Charged Off"`: "yes", `Does "Fully Paid"`: "leave these rows out",
	"currency do you report": "EUR", "one USD": "0.5",
}

func runFiles(t *testing.T, req pipeline.Request) (*report.Report, *pipeline.File) {
	t.Helper()
	req.Overrides = []string{"Analyses=capital", "Column defaults=ELBE = 45%"}
	result, err := pipeline.Run(t.Context(), req)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := result.Write(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	xlsxtest.Check(t, out.Bytes())
	return result.Report, &pipeline.File{Name: "result.xlsx", Data: out.Bytes()}
}

func csvFile(text string) []pipeline.File {
	return []pipeline.File{{Name: "tape.csv", Data: []byte(text)}}
}

// edit changes a workbook as a person would.
func edit(t *testing.T, file *pipeline.File, change func(*excelize.File) error) *pipeline.File {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(file.Data))
	if err == nil {
		err = change(f)
	}
	var out bytes.Buffer
	if err := errors.Join(err, f.Write(&out)); err != nil {
		t.Fatal(err)
	}
	return &pipeline.File{Name: file.Name, Data: out.Bytes()}
}

// answer enters each answer beside the question that holds its words.
func answer(t *testing.T, result *pipeline.File, answers map[string]string) *pipeline.File {
	t.Helper()
	return edit(t, result, func(f *excelize.File) error {
		rows, err := f.GetRows(report.QuestionsName)
		for words, text := range answers {
			i := slices.IndexFunc(rows, func(row []string) bool { return strings.Contains(row[0], words) })
			if i < 0 {
				return fmt.Errorf("no question says %s", words)
			}
			err = errors.Join(err, f.SetCellStr(report.QuestionsName, fmt.Sprintf("D%d", i+1), text))
		}
		return err
	})
}

// wantTape checks the business loan, whose weight is that of CRE99, Table 1, and the issues that are left.
func wantTape(t *testing.T, r *report.Report, businessEAD float64, warnings int) {
	t.Helper()
	for _, c := range []struct {
		table, where, column string
		want                 float64
	}{
		{"Capital", "ID=4", "RWA", businessEAD * 0.923168013921},
		{"Capital", "ID=3", "EL", 8000 * 0.45},
		{"Capital summary", "Measure=EAD", "Value", 18000 + businessEAD},
	} {
		if v, err := selftest.Lookup(r, c.table, c.where, c.column); err != nil || !(math.Abs(v.Number-c.want) <= 1e-6) {
			t.Errorf("%s where %s is %v, want %v (%v)", c.column, c.where, v.Number, c.want, err)
		}
	}
	if r.Count(issue.Error) > 0 || r.Count(issue.Warning) != warnings || r.OpenQuestions() != warnings {
		t.Errorf("%d open questions, and the issues %v", r.OpenQuestions(), r.Issues)
	}
}

func wantVerified(t *testing.T, result *pipeline.File) {
	t.Helper()
	r, err := verify.Run(t.Context(), pipeline.Request{Files: []pipeline.File{*result}})
	if err != nil || r.Count(issue.Error) > 0 {
		t.Errorf("the result does not verify: %v %v", err, r.Issues)
	}
}

func answeredTape(t *testing.T) *pipeline.File {
	t.Helper()
	first, result := runFiles(t, pipeline.Request{Files: csvFile(rawTape)})
	if _, hasTotal := first.Table("Capital summary"); hasTotal {
		t.Error("a suggestion was applied")
	}
	return answer(t, result, tapeAnswers)
}

func TestOneRoundOfAnswersServesThisExportAndTheNext(t *testing.T) {
	second, result := runFiles(t, pipeline.Request{Files: []pipeline.File{*answeredTape(t)}})
	wantTape(t, second, 50000, 0)
	wantVerified(t, result)
	again, result := runFiles(t, pipeline.Request{Files: []pipeline.File{*result}})
	wantTape(t, again, 50000, 0)
	if len(again.Questions) != len(tapeAnswers) {
		t.Errorf("%d answers were kept, want %d", len(again.Questions), len(tapeAnswers))
	}
	for name, carry := range map[string]pipeline.Request{"carried over": {Answered: result}, "shared": {With: result}} {
		t.Run(name, func(t *testing.T) {
			carry.Files = csvFile(rawTape)
			same, _ := runFiles(t, carry)
			wantTape(t, same, 50000, 0)

			// Only the exchange rate was for one export alone.
			carry.Files = csvFile(strings.Replace(rawTape, "100000", "60000", 1))
			next, nextResult := runFiles(t, carry)
			wantTape(t, next, 30000, 1)
			wantVerified(t, nextResult)
			if w := next.Issues[0]; w.Sheet+w.Cell() != "QuestionsD4" || !strings.Contains(w.Message, `"0.5" was given for an earlier export`) {
				t.Errorf("the warning is %v", w)
			}
			carry.Files = []pipeline.File{*answer(t, nextResult, map[string]string{"one USD": "0.25"})}
			carry.Answered = nil
			renewed, _ := runFiles(t, carry)
			wantTape(t, renewed, 15000, 0)

			carry.Files = []pipeline.File{*answer(t, nextResult, map[string]string{"one USD": "0.5"})}
			confirmed, _ := runFiles(t, carry)
			wantTape(t, confirmed, 30000, 0)
		})
	}
}

func TestAStatusThatIsNoDefaultDoesNotExcuseArrears(t *testing.T) {
	_, result := runFiles(t, pipeline.Request{Files: csvFile("ID,PD,LGD,EAD,DPD,Status\na,1%,45%,1,120,K\nb,2%,45%,1,30,K\nc,3%,45%,1,0,Written off")})
	r, _ := runFiles(t, pipeline.Request{Files: []pipeline.File{*answer(t, result, map[string]string{`"K"`: "no", `"Written off"`: "yes"})}})
	for id, want := range map[string]float64{"a": 1, "b": 0.02, "c": 1} {
		if v, err := selftest.Lookup(r, "Capital", "ID="+id, "PD used"); err != nil || v.Number != want {
			t.Errorf("the PD of %s is %v, want %v (%v)", id, v.Number, want, err)
		}
	}
}

func TestAnAnswerInErrorStaysAndIsPointedAt(t *testing.T) {
	for words, text := range map[string]string{"Which column is the exposure": "the big one", `grade "G1"`: "low"} {
		r, _ := runFiles(t, pipeline.Request{Files: []pipeline.File{*answer(t, answeredTape(t), map[string]string{words: text})}})
		row := slices.IndexFunc(r.Questions, func(q report.Question) bool { return q.Answer == text })
		want := issue.AtCell(report.QuestionsName, report.FirstAnswerRow+row, report.AnswerCol)
		if !slices.ContainsFunc(r.Issues, func(i issue.Issue) bool { return i.Severity == issue.Error && i.Place == want }) {
			t.Errorf("no error at %s: %v", want.Cell(), r.Issues)
		}
	}
}

func TestTheSharedFileAppliesWhereTheWorkbookHasNothing(t *testing.T) {
	const sharedText = "[Settings]\nCurrency = EUR\nRegime = CRR\nLookup sheets = Products\nSheet names = Grades = PD scale; Tape = Obligors\n" +
		"[Grades]\nRating,PD\nA,2%\n[Products]\nProduct,LGD\nT,30%\n[Exchange rates]\nCurrency,Rate\nUSD,3\n[Tape]\nID,PD,LGD,EAD\nold,1%,45%,5"
	book := builtWorkbook(t, "book.xlsx", "[Settings]\nRegime = Basel III\n[Obligors]\nID,Product,Rating,Currency,EAD\na,T,A,USD,100\n[Exchange rates]\nCurrency,Rate\nUSD,2")
	wantEL := func(r *report.Report, want float64) {
		t.Helper()
		if v, err := selftest.Lookup(r, "Capital summary", "Measure=EL", "Value"); err != nil || !(math.Abs(v.Number-want) <= 1e-12) {
			t.Errorf("EL is %v, want %v: %v %v", v.Number, want, err, r.Issues)
		}
	}
	r, result := runFiles(t, pipeline.Request{Files: []pipeline.File{*book}, With: builtWorkbook(t, "shared.xlsx", sharedText)})
	wantEL(r, 200*0.02*0.3)
	if regime := pipeline.Recorded(r.Record, "Regime"); regime != "Basel III" || len(r.Copies) != 3 {
		t.Errorf("the Regime is %s, and %d sheets were copied", regime, len(r.Copies))
	}
	wantVerified(t, result)

	// A newer shared file replaces the copies, but for one that the user has corrected.
	newer := builtWorkbook(t, "shared.xlsx", strings.NewReplacer("2%", "4%", "30%", "50%").Replace(sharedText))
	r, _ = runFiles(t, pipeline.Request{Files: []pipeline.File{*result}, With: newer})
	wantEL(r, 200*0.04*0.5)
	result = edit(t, result, func(f *excelize.File) error { return f.SetCellFloat("Products (shared)", "B2", 0.35, -1, 64) })
	for range 2 {
		r, result = runFiles(t, pipeline.Request{Files: []pipeline.File{*result}, With: newer})
		wantEL(r, 200*0.04*0.35)
	}
}

func builtWorkbook(t *testing.T, name, text string) *pipeline.File {
	t.Helper()
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
	if err != nil {
		t.Fatal(err)
	}
	return &pipeline.File{Name: name, Data: data}
}
