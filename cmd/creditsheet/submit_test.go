package main

import (
	"encoding/json"
	"os"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"
)

const irbBook = "ID,PD,LGD,EAD\na,0.01,0.45,1000\n"

func TestSubmitRefusesWhatItCannotPrepare(t *testing.T) {
	inFolder(t, map[string]string{"book.csv": irbBook, "bad.csv": irbBook + "b,2,0.45,1\n"})
	expect(t, "submit book.csv -o r.xlsx", statusNotRun, "--form")
	expect(t, "submit book.csv --form corep", statusNotRun, "-o")
	expect(t, "submit book.csv --form finrep -o r.xlsx", statusNotRun, "no form")
	expect(t, "submit book.csv --form corep -o r.pdf", statusNotRun, ".xlsx")
	expect(t, "submit book.csv --form corep --into none.xlsx -o r.xlsx", statusNotRun, "none.xlsx")
	expect(t, "submit bad.csv --form corep -o r.xlsx", statusHasErrors, "No return was prepared")
	expect(t, "submit bad.csv --form corep --json", statusHasErrors, `"error"`)
	expect(t, "template eu-cr6", statusDone, "")
	expect(t, "submit book.csv --form eu-cr6 --into eu-cr6.xlsx -o eu-cr6.xlsx", statusNotRun, "is an input")
	expect(t, "submit book.csv --form corep --into eu-cr6.xlsx -o r.xlsx", statusNotRun, "no figure found a cell")
	expectFiles(t, "bad.csv, book.csv, eu-cr6.xlsx")
}

// cellAt finds a figure on a sheet by its codes.
func cellAt(t *testing.T, path, sheet, row, column string) string {
	t.Helper()
	f, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := f.GetRows(sheet)
	if err != nil {
		t.Fatalf("%v among %q", err, f.GetSheetList())
	}
	codes := rows[slices.IndexFunc(rows, func(r []string) bool { return len(r) > 0 && r[0] == "Row" })+1]
	return rows[slices.IndexFunc(rows, func(r []string) bool { return len(r) > 0 && r[0] == row })][slices.Index(codes, column)]
}

func TestSubmitWritesOurLayoutOrFillsABlank(t *testing.T) {
	inFolder(t, map[string]string{"book.csv": irbBook})
	for _, c := range []struct{ form, own, filled, row, column string }{
		{"corep", "C 08.01 Other corporate A-IRB", "C 08.03", "0080", "0090"},
		{"eu-cr6", "EU CR6 A-IRB", "EU CR6", "0080", "j"},
		{"basel-cr6", "Basel CR6 A-IRB", "Basel CR6", "0070", "i"},
	} {
		expect(t, "submit book.csv -o own.xlsx --form "+c.form, statusDone, "Prepared, not filed: own.xlsx")
		expect(t, "template "+c.form, statusDone, "")
		out := expect(t, "submit book.csv -o filled.xlsx --json --form "+c.form+" --into "+c.form+".xlsx", statusDone, `"Validation"`)
		var printed struct {
			Tables map[string][]map[string]any
		}
		if err := json.Unmarshal([]byte(out), &printed); err != nil || len(printed.Tables["Return"]) == 0 || len(printed.Tables["Unplaced figures"]) > 0 {
			t.Fatalf("%s: %v; unplaced: %v", c.form, err, printed.Tables["Unplaced figures"])
		}
		sheets := printed.Tables["Filled sheets"]
		filled := sheets[slices.IndexFunc(sheets, func(s map[string]any) bool { return s["Form"] == c.filled && s["Sheet"] == "Other corporate A-IRB" })]["Name"].(string)
		if got := cellAt(t, "filled.xlsx", filled, c.row, c.column); got != "923" {
			t.Errorf("%s: the blank has an RWA of %q", c.form, got)
		}
		if c.form == "corep" {
			c.row, c.column = "0010", "0260"
		}
		if got := cellAt(t, "own.xlsx", c.own, c.row, c.column); got != "923" {
			t.Errorf("%s: our layout has an RWA of %q", c.form, got)
		}
	}
}

func TestEachNewFormGoesIntoOurOwnBlank(t *testing.T) {
	inFolder(t, map[string]string{"book.csv": "ID,Approach,Asset class,Country,EAD,LTV\na,standardised,residential mortgage,DE,1000,100%\nb,standardised,equity,FR,10\n"})
	for _, c := range []struct{ form, sheet, row, column, want string }{
		{"corep", "C 09.01 DE", "0091", "0090", "110"},
		{"eu-ov1", "EU OV1", "2", "c", "38"},
		{"eu-cr4", "EU CR4", "EU 7b", "e", "25"},
		{"eu-cr5", "EU CR5", "9.1.3", "aa", "450"},
	} {
		expect(t, "template "+c.form, statusDone, "")
		expect(t, "submit book.csv -o filled.xlsx --json --form "+c.form+" --into "+c.form+".xlsx", statusDone, `"Found no cell", "Value": 0,`)
		if got := cellAt(t, "filled.xlsx", c.sheet, c.row, c.column); got != c.want {
			t.Errorf("%s, row %s, column %s is %q, want %s", c.sheet, c.row, c.column, got, c.want)
		}
	}
}

func TestSubmitReportsEachFigureThatFoundNoCell(t *testing.T) {
	inFolder(t, map[string]string{"book.csv": irbBook})
	f := excelize.NewFile()
	for cell, text := range map[string]string{"A1": "C 08.03 - PD ranges", "B3": "0040", "C3": "0090", "A4": "0070"} {
		if err := f.SetCellStr("Sheet1", cell, text); err != nil {
			t.Fatal(err)
		}
	}
	if err := f.SaveAs("blank.xlsx"); err != nil {
		t.Fatal(err)
	}
	expect(t, "submit book.csv --form corep --into blank.xlsx -o r.xlsx", statusDone, "C 08.03, Total A-IRB, row 0070, column 0100 found no cell")
	expect(t, "submit book.csv --form corep --into blank.xlsx --json", statusDone, "the form has no row 0080")
	if _, err := os.Stat("r.xlsx"); err != nil {
		t.Error(err)
	}
}

func TestSubmitWritesThePackageOrNothing(t *testing.T) {
	book, err := os.ReadFile("../../samples/standardised.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	layout, err := os.ReadFile("../../../shared/outside/eba-4.2/annotated-layout.xlsx")
	if err != nil {
		t.Skip("the EBA's layout in ../shared/outside is absent")
	}
	inFolder(t, map[string]string{"book.xlsx": string(book), "layout.xlsx": string(layout)})
	const submit = "submit book.xlsx --form corep --into layout.xlsx -o filled.xlsx --xbrl out"
	expect(t, "submit book.xlsx --form corep --xbrl out", statusNotRun, "--into")
	expect(t, "submit book.xlsx --form eu-cr4 --into layout.xlsx --xbrl out", statusNotRun, "only COREP")
	expect(t, submit+" --set LEI=123", statusHasErrors, "Nothing was written")
	expectFiles(t, "book.xlsx, layout.xlsx")
	expect(t, submit, statusDone, "EXAMPLE0000000000087.IND_DE_COREP040100_COREPOF_2026-09-30_")
	packages, _ := os.ReadDir("out")
	if after, _ := os.ReadFile("layout.xlsx"); len(packages) != 1 || string(after) != string(layout) {
		t.Errorf("the packages are %v, or the layout has changed", packages)
	}
}

func TestSubmitWarnsOfABlankOfAnotherEdition(t *testing.T) {
	inFolder(t, map[string]string{"book.csv": irbBook})
	expect(t, "template corep", statusDone, "")
	expect(t, "submit book.csv --form corep --into corep.xlsx --json --set Regime=CRR", statusDone, "another edition")
}
