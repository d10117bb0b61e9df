package workbook_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestRunKeepsWorkThatStandsInTheResultsPlace(t *testing.T) {
	for name, c := range map[string]struct {
		options workbook.Options
		target  string
		change  xlsxtest.Change
	}{
		"an added sheet":  {workbook.Options{}, "book.results.xlsx", xlsxtest.Type("Mine", "A1", "mine")},
		"an edit":         {workbook.Options{Output: "out.xlsx"}, "out.xlsx", xlsxtest.Enter("CDS quotes", "C2", 777)},
		"a note in place": {workbook.Options{InPlace: true}, "book.xlsx", xlsxtest.Type("Summary", "Z1", "agreed")},
	} {
		t.Run(name, func(t *testing.T) {
			withBook(t)
			succeed(t, runBook(t.Context(), c.options))
			worked := xlsxtest.Resave(t, contentOf(t, c.target), c.change)
			succeed(t, os.WriteFile(c.target, worked, 0o644))
			r, err := workbook.Run(t.Context(), []string{"book.xlsx"}, c.options)
			succeed(t, err)
			succeed(t, runBook(t.Context(), c.options)) // which finds nothing to keep
			kept, _ := filepath.Glob("*.kept-*")
			if len(kept) != 1 || r.HasErrors() || r.Issues[0].Severity != "warning" || !strings.Contains(r.Issues[0].Message, kept[0]) {
				t.Fatalf("kept %q, and said %v", kept, r.Issues)
			}
			wantContent(t, kept[0], worked)
		})
	}
}

func TestRunCarriesAnswersOverOnlyForTheSameInput(t *testing.T) {
	t.Chdir(t.TempDir())
	run := func(input string, o workbook.Options) *workbook.Result {
		succeed(t, os.WriteFile(input, []byte("ID,product_type,EAD,PD,LGD,Maturity,Approach\nL1,business,1000,1%,45%,2.5,A-IRB\n"), 0o644))
		o.Settings = []string{"Analyses=capital"}
		r, err := workbook.Run(t.Context(), []string{input}, o)
		succeed(t, err)
		return r
	}
	const result = "tape.results.xlsx"
	run("tape.csv", workbook.Options{})
	succeed(t, os.WriteFile(result, xlsxtest.Resave(t, contentOf(t, result), xlsxtest.Type("Questions", "D4", "other retail")), 0o644))
	for _, o := range []workbook.Options{{NoWorkbook: true}, {}, {Output: "./" + result}} {
		if r := run("tape.csv", o); !strings.Contains(r.Status, "no errors or warnings") {
			t.Errorf("with %+v: %v", o, r.Issues)
		}
	}
	checked, err := workbook.Check(t.Context(), []string{"tape.csv"}, workbook.Options{})
	if err != nil || strings.Contains(fmt.Sprint(checked.Issues), "No Asset class") {
		t.Errorf("a check did not take the answers: %v %v", checked.Issues, err)
	}
	_, err = workbook.Run(t.Context(), []string{"other.csv"}, workbook.Options{With: result, Output: result})
	wantRefusal(t, err, "--with")
	wantFiles(t, "tape.csv "+result)

	answered := contentOf(t, result)
	r := run("other.csv", workbook.Options{Output: result})
	kept, _ := filepath.Glob("*.kept-*")
	if len(kept) != 1 || !strings.Contains(r.Status, "2 warnings") {
		t.Fatalf("kept %q, and said %v", kept, r.Issues)
	}
	wantContent(t, kept[0], answered)
}
