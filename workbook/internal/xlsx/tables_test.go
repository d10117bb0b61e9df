package xlsx_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// withTable gives a result with the table Loans on Capital, and a formula of the user's.
func withTable(t *testing.T, formula string) []byte {
	blank, err := excelize.NewFile().WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return xlsxtest.Resave(t, attachResults(t, blank.Bytes(), 7, "Capital"), func(f *excelize.File) error {
		return errors.Join(f.AddTable("Capital", &excelize.Table{Name: "Loans", Range: "A1:B2"}), f.SetCellFormula("Sheet1", "A1", formula))
	})
}

func TestATableThatTheUserRefersToLeavesAStandIn(t *testing.T) {
	data := withTable(t, "SUM(Loans[Figure])")
	for range 2 {
		data = attachResults(t, data, 8, "Capital")
		xlsxtest.Check(t, data)
		if got := tabList(t, data); got != "Sheet1, Capital*, Table Loans*" {
			t.Fatalf("the tabs are %s", got)
		}
		for cell, want := range map[string]string{"A3": "Desk", "B3": "Figure", "A4": "North", "B4": "#N/A"} {
			if got := shownAt(t, data, "Table Loans", cell); got != want {
				t.Errorf("%s is %q, want %q", cell, got, want)
			}
		}
		if table := xlsxtest.Unzip(t, data)["xl/tables/table1.xml"]; !strings.Contains(table, `displayName="Loans" ref="A3:B4"`) {
			t.Errorf("the table is %s", table)
		}
	}
	saved := xlsxtest.Resave(t, data, xlsxtest.Enter("Sheet1", "B1", 1))
	if changes, err := openHost(t, saved).Changes(t.Context()); err != nil || len(changes.Marked)+len(changes.Written) > 0 {
		t.Errorf("the stand-in counts as someone's work: %+v, %v", changes, err)
	}
}

func TestWhatRefersToATable(t *testing.T) {
	for formula, want := range map[string]bool{
		"ROWS(loans)": true, "Loans[[#All],[Desk]]": true, `IF(A2<"x",Own['#],Loans[Desk])`: true,
		`"Loans"`: false, "OldLoans[Figure]": false, "Own[Loans]": false, "Loans!A1": false, "'My Loans'!A1": false,
	} {
		names, err := openHost(t, withTable(t, formula)).TablesReferredTo(t.Context())
		if err != nil || slices.Contains(names, "Loans") != want {
			t.Errorf("%s refers to %q (%v)", formula, names, err)
		}
	}
}
