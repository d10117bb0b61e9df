package workbook_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// export is a made-up loan tape of one month. Its class has to be asked about, and its loan is in dollars.
func export(t *testing.T, name string, amount int) {
	t.Helper()
	succeed(t, os.WriteFile(name, fmt.Appendf(nil, "ID,product_type,EAD,Currency,PD,LGD,Maturity,Approach\n007,business,%d,USD,1%%,45%%,2.5,A-IRB\n", amount), 0o644))
}

// retailWeight is that of other retail at a PD of 1% and an LGD of 45% (CRE99, Table 1).
const retailWeight = 0.4577

// answer types answers into a result, each beside the question that has some words.
func answer(t *testing.T, path string, answers map[string]string) {
	t.Helper()
	typeIn := func(f *excelize.File) error {
		rows, err := f.GetRows("Questions")
		for words, text := range answers {
			i := slices.IndexFunc(rows, func(row []string) bool { return strings.Contains(row[0], words) })
			if i < 0 {
				return fmt.Errorf("no question says %s: %q", words, rows)
			}
			err = errors.Join(err, f.SetCellStr("Questions", fmt.Sprint("D", i+1), text))
		}
		return err
	}
	succeed(t, os.WriteFile(path, xlsxtest.Resave(t, contentOf(t, path), typeIn), 0o644))
}

func runMonth(t *testing.T, input, date, previous string) *workbook.Result {
	t.Helper()
	settings := []string{"Analyses=capital", "Currency=EUR", "Valuation date=" + date}
	r, err := workbook.Run(t.Context(), []string{input}, workbook.Options{Settings: settings, Previous: previous})
	succeed(t, err)
	return r
}

// wantFlow checks lines of the RWA flow, and that the result verifies with no other file.
func wantFlow(t *testing.T, r *workbook.Result, want map[string]float64, tolerance float64) {
	t.Helper()
	var text bytes.Buffer
	var data struct {
		Tables struct {
			Flow []struct {
				Line  string
				Total float64
			} `json:"RWA flow"`
		}
	}
	succeed(t, errors.Join(r.WriteJSON(&text), json.Unmarshal(text.Bytes(), &data)))
	if r.HasErrors() || len(data.Tables.Flow) == 0 {
		t.Fatalf("no RWA flow: %v", r.Issues)
	}
	for _, row := range data.Tables.Flow {
		if amount, checked := want[row.Line]; checked && !(math.Abs(row.Total-amount) <= tolerance) {
			t.Errorf("%s is %v, want %v", row.Line, row.Total, amount)
		}
	}
	alone := filepath.Join(t.TempDir(), "alone.xlsx")
	succeed(t, os.WriteFile(alone, contentOf(t, r.Output), 0o644))
	verified, err := workbook.Verify(t.Context(), alone, workbook.Options{})
	if err != nil || verified.HasErrors() {
		t.Fatalf("%s does not verify: %v %v", r.Output, err, verified)
	}
}

func wantIssue(t *testing.T, r *workbook.Result, severity, words string) {
	t.Helper()
	if !slices.ContainsFunc(r.Issues, func(i workbook.Issue) bool { return i.Severity == severity && strings.Contains(i.Message, words) }) {
		t.Errorf("no %s says %q: %v", severity, words, r.Issues)
	}
}

// closeJune answers the questions on an export, with the dollar at 0.8.
func closeJune(t *testing.T, input string) {
	t.Helper()
	t.Chdir(t.TempDir())
	export(t, input, 1000)
	answer(t, runMonth(t, input, "2026-06-30", "").Output, map[string]string{`"business"`: "other retail", "one USD worth": "0.8"})
	runMonth(t, input, "2026-06-30", "")
}

// julyFlow is for 1,500 dollars at 0.9, after 1,000 at 0.8.
var julyFlow = map[string]float64{"Opening": 800 * retailWeight, "Asset size": 425 * retailWeight, "Foreign exchange": 125 * retailWeight, "Asset quality": 0}

func TestNextMonthsExportUnderAnotherName(t *testing.T) {
	closeJune(t, "june.csv")
	export(t, "july.csv", 1500)
	r := runMonth(t, "july.csv", "2026-07-31", "june.results.xlsx")
	wantIssue(t, r, "note", "The answers in june.results.xlsx are used")
	wantIssue(t, r, "warning", `"0.8" was given for an earlier export`)
	answer(t, r.Output, map[string]string{"one USD worth": "0.9"})
	wantFlow(t, runMonth(t, "july.csv", "2026-07-31", "june.results.xlsx"), julyFlow, 0.05)
	r = runMonth(t, "july.csv", "2026-07-31", "june.csv") // which has its answers in the result beside it
	wantFlow(t, r, julyFlow, 0.05)

	succeed(t, os.WriteFile(r.Output, xlsxtest.Resave(t, contentOf(t, r.Output), xlsxtest.Enter("Previous Obligors", "C2", 999)), 0o644))
	verified, err := workbook.Verify(t.Context(), r.Output, workbook.Options{})
	if succeed(t, err); !strings.Contains(fmt.Sprint(verified.Issues), "Previous Obligors") {
		t.Errorf("an edited copy verifies: %v", verified.Issues)
	}
}

func TestNextMonthsExportUnderTheSameName(t *testing.T) {
	const tape, result = "tape.csv", "tape.results.xlsx"
	closeJune(t, tape)
	june := contentOf(t, result)
	export(t, tape, 1500)
	runMonth(t, tape, "2026-07-31", result)
	kept, _ := filepath.Glob("tape.results.kept-*")
	if len(kept) != 1 {
		t.Fatalf("June's result is kept as %v", kept)
	}
	wantContent(t, kept[0], june)
	answer(t, result, map[string]string{"one USD worth": "0.9"})
	wantFlow(t, runMonth(t, tape, "2026-07-31", result), julyFlow, 0.05) // still against June
}

func TestAnExportThatWasNeverRunTakesThisMonthsAnswersButNotItsRates(t *testing.T) {
	closeJune(t, "june.csv")
	succeed(t, os.WriteFile("may.csv", []byte("ID,product_type,EAD,PD,LGD,Maturity,Approach\n007,business,500,1%,45%,2.5,A-IRB\n"), 0o644))
	r := runMonth(t, "june.csv", "2026-06-30", "may.csv")
	wantIssue(t, r, "warning", "Both periods are valued on 2026-06-30")
	wantFlow(t, r, map[string]float64{"Opening": 500 * retailWeight, "Asset size": 300 * retailWeight}, 0.05)
}

func TestAResultOfTheFirstReleaseAsThePreviousPeriod(t *testing.T) {
	stored := contentOf(t, "testdata/format1.results.xlsx")
	input := contentOf(t, "testdata/format1.xlsx")
	t.Chdir(t.TempDir())
	succeed(t, errors.Join(os.WriteFile("then.xlsx", stored, 0o644), os.WriteFile("now.xlsx", input, 0o644)))
	r, err := workbook.Run(t.Context(), []string{"now.xlsx"}, workbook.Options{Previous: "then.xlsx", Settings: []string{"Analyses=movement"}})
	succeed(t, err)
	wantFlow(t, r, map[string]float64{"Asset size": 0, "Asset quality": 0, "Methodology and policy": 0}, 0)
}

func TestAPreviousFileThatCannotBeUsed(t *testing.T) {
	closeJune(t, "june.csv")
	succeed(t, os.WriteFile("broken.xlsx", []byte("PK not a workbook"), 0o644))
	wantIssue(t, runMonth(t, "june.csv", "2026-06-30", "broken.xlsx"), "error", "cannot be read from broken.xlsx")
	_, err := workbook.Run(t.Context(), []string{"june.csv"}, workbook.Options{Previous: "missing.xlsx"})
	wantRefusal(t, err, "missing.xlsx")
	_, err = workbook.Run(t.Context(), []string{"june.csv"}, workbook.Options{Previous: "broken.xlsx", Output: "broken.xlsx"})
	wantRefusal(t, err, "--previous names")
	r, err := workbook.Check(t.Context(), []string{"june.csv"}, workbook.Options{Settings: []string{"Previous file=../june.csv"}})
	succeed(t, err)
	wantIssue(t, r, "error", "must be in this folder")
}
