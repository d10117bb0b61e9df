package xlsxtest

import (
	"bytes"
	"errors"
	"testing"

	"github.com/xuri/excelize/v2"
)

// Change is something that a person does in a spreadsheet program.
type Change func(*excelize.File) error

// Resave gives a workbook as another program saves it after the changes.
func Resave(t testing.TB, data []byte, changes ...Change) []byte {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range changes {
		if err := change(f); err != nil {
			t.Fatal(err)
		}
	}
	saved, err := f.WriteToBuffer()
	if err := errors.Join(err, f.Close()); err != nil {
		t.Fatal(err)
	}
	return saved.Bytes()
}

// Type enters text in a cell, and adds the sheet if there is none.
func Type(sheet, cell, text string) Change {
	return func(f *excelize.File) error {
		_, err := f.NewSheet(sheet)
		return errors.Join(err, f.SetCellStr(sheet, cell, text))
	}
}

// Enter enters a number in a cell.
func Enter(sheet, cell string, x float64) Change {
	return func(f *excelize.File) error { return f.SetCellFloat(sheet, cell, x, -1, 64) }
}

// Highlight fills a cell with yellow.
func Highlight(sheet, cell string) Change {
	return func(f *excelize.File) error {
		style, err := f.NewStyle(&excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFFF00"}}})
		return errors.Join(err, f.SetCellStyle(sheet, cell, cell, style))
	}
}

// Comment attaches a comment to a cell.
func Comment(sheet, cell, text string) Change {
	return func(f *excelize.File) error { return f.AddComment(sheet, excelize.Comment{Cell: cell, Text: text}) }
}

// Value gives a cell as another program reads it, or "" if the workbook has no such sheet.
func Value(t testing.TB, data []byte, sheet, cell string) string {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	value, _ := f.GetCellValue(sheet, cell, excelize.Options{RawCellValue: true})
	return value
}
