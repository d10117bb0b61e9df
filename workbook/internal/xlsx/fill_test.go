package xlsx

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestACopyBesideItsOriginalLeavesEachNameWithItsSheet(t *testing.T) {
	blank := excelize.NewFile()
	_, errSheet := blank.NewSheet("Last")
	percent, errStyle := blank.NewStyle(&excelize.Style{NumFmt: 9})
	blank.SetActiveSheet(1)
	errs := errors.Join(errSheet, errStyle, blank.SetCellStyle("Sheet1", "B1", "B1", percent), blank.SetCellInt("Sheet1", "C1", 7),
		blank.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: "Sheet1!$A$1:$C$1", Scope: "Sheet1"}),
		blank.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: "Last!$A$1:$B$2", Scope: "Last"}))
	data, err := blank.WriteToBuffer()
	book, errOpen := Open(data.Bytes())
	if err := errors.Join(errs, err, errOpen); err != nil {
		t.Fatal(err)
	}
	entries := []Entry{
		{At: Ref{0, 0}, Cell: Cell{Kind: Number, Number: 1234.5}, Format: "#,##0.00"},
		{At: Ref{0, 1}, Cell: Cell{Kind: Number, Number: 0.5}, Format: "#,##0.00"},
		{At: Ref{0, 2}},
	}
	var out bytes.Buffer
	err = book.Fill(t.Context(), &out, []Filling{{Tab: book.Tabs[0], PrintRows: 3}, {Tab: book.Tabs[0], CopyName: "Copy", Beside: true, Entries: entries, PrintRows: 9}})
	filled, errOpen := excelize.OpenReader(&out)
	if err := errors.Join(err, errOpen); err != nil {
		t.Fatal(err)
	}
	var areas []string
	for _, name := range filled.GetDefinedName() {
		areas = append(areas, name.Scope+" "+name.RefersTo)
	}
	if want := []string{"Sheet1 Sheet1!$A$1:$C$3", "Last Last!$A$1:$B$2", "Copy 'Copy'!$A$1:$C$9"}; !slices.Equal(areas, want) {
		t.Errorf("the print areas are %q, want %q", areas, want)
	}
	rows, _ := filled.GetRows("Copy")
	if sheets := filled.GetSheetList(); sheets[1] != "Copy" || filled.GetActiveSheetIndex() != 2 || !slices.Equal(rows[0], []string{"1,234.50", "50%"}) {
		t.Errorf("the sheets are %q, and the copy shows %q", sheets, rows)
	}
}
