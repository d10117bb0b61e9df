package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// madeUpLayout is an annotated layout with the cells that one standardised corporate loan fills. Its datapoints are made up.
func madeUpLayout(t *testing.T) string {
	t.Helper()
	f := excelize.NewFile()
	errs := []error{f.SetSheetName("Sheet1", "TOC"), f.SetCellStr("TOC", "A2", "COREP 4.2"), f.SetCellStr("TOC", "B3", "C_01.00")}
	set := func(sheet, cell, text string) { errs = append(errs, f.SetCellStr(sheet, cell, text)) }
	comment := func(sheet, cell, text string) {
		errs = append(errs, f.AddComment(sheet, excelize.Comment{Cell: cell, Text: text}))
	}
	const choices = "\nValue chosen from:\n"
	choicesOfCover := []string{choices + "(qAS:qx2004) IFRS", choices + "(qSC:qx10) Consolidated"}
	for number, table := range []struct{ name, rows, columns, members string }{
		{name: "C_00.01", rows: "0010 0020", columns: "0010"},
		{name: "C_02.00.a", rows: "0010 0036 0040 0050 0060 0125", columns: "0010"},
		{name: "C_04.00", rows: "0860", columns: "0010"},
		{name: "C_07.00.a", rows: "0010 0011 0070 0230", columns: "0010 0040 0110 0150 0200 0215 0220 0230", members: "(qEC:qx01) All\n(qEC:qx2036) Corporates"},
		{name: "C_09.01.a", rows: "0070 0170", columns: "0010 0075 0080 0090", members: "(GA:qx2014) All countries\n(GA:DE) GERMANY"},
	} {
		_, err := f.NewSheet(table.name)
		errs = append(errs, err)
		set(table.name, "A7", "Rows")
		if table.members != "" {
			set(table.name, "B3", "Sheet per key")
			comment(table.name, "D3", choices+table.members)
		}
		for j, column := range strings.Fields(table.columns) {
			letter := string(rune('D' + j))
			set(table.name, letter+"6", column)
			for i, row := range strings.Fields(table.rows) {
				set(table.name, fmt.Sprint("C", 7+i), row)
				text := fmt.Sprint("VariableID ", number+1, row, column)
				if table.name == "C_00.01" {
					text += choicesOfCover[i]
				}
				comment(table.name, fmt.Sprint(letter, 7+i), text)
			}
		}
	}
	file, err := f.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestSubmitWritesThePackageOfAMadeUpLayoutOrNothing(t *testing.T) {
	layout := madeUpLayout(t)
	inFolder(t, map[string]string{"book.csv": "ID,Approach,Asset class,EAD,External rating\na,standardised,corporate,300,BB\n", "layout.xlsx": layout})
	const submit = "submit book.csv --form corep --into layout.xlsx -o filled.xlsx --xbrl out --set Regime=CRR3 --set Valuation_date=2026-09-30 --set Currency=EUR " +
		"--set Entity=Example_Bank --set Reporting_country=DE --set Accounting_standard=IFRS --set Consolidation_scope=consolidated"
	expect(t, "submit book.csv --form corep --xbrl out", statusNotRun, "--into")
	expect(t, "submit book.csv --form eu-cr4 --into layout.xlsx --xbrl out", statusNotRun, "only COREP")
	expect(t, submit+" --set LEI=123", statusHasErrors, "Nothing was written")
	expectFiles(t, "book.csv, layout.xlsx")
	expect(t, submit+" --set LEI=EXAMPLE0000000000087", statusDone, "EXAMPLE0000000000087.CON_DE_COREP040100_COREPOF_2026-09-30_")
	packages, _ := os.ReadDir("out")
	after, _ := os.ReadFile("layout.xlsx")
	if len(packages) != 1 || string(after) != layout {
		t.Errorf("the packages are %v, or the layout has changed", packages)
	}
}
