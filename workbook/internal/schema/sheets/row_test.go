package sheets

import (
	"testing"

	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

func TestAnErrorInARowFailsThatRowAndItsTable(t *testing.T) {
	table := readCSV(t, "ID,PD,EAD\na,0.01,5\nb,0.02,6").Table(loans)
	if !table.OK() {
		t.Fatal("the table fails before the error")
	}
	table.Row(1).Errorf(pd, "A made-up error.")
	if table.OK() || !table.Row(0).OK() || table.Row(1).OK() {
		t.Errorf("the table is OK: %v; its rows: %v, %v", table.OK(), table.Row(0).OK(), table.Row(1).OK())
	}
}

func TestAFigureTypedWithItsUnitIsNotBare(t *testing.T) {
	for text, want := range map[string]bool{"15%": true, "120 bp": true, "15": false} {
		reader := parse.Reader{Column: spread}
		reader.Observe(xlsx.Cell{Kind: xlsx.Text, Text: text})
		if reader.Marked != want {
			t.Errorf("%s states its unit: %v", text, reader.Marked)
		}
	}
}
