package xlsxtest

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// Foreign gives made-up workbooks that our own writer did not write, by file name.
func Foreign(t testing.TB) map[string][]byte {
	t.Helper()
	return map[string][]byte{
		"macros.xlsm":   Host(t),
		"pivot.xlsx":    written(t, enterEveryKind, addPivotAndChart),
		"1904.xlsx":     written(t, countFrom1904, enterEveryKind),
		"streamed.xlsx": written(t, streamRows),
	}
}

// Strict gives Host with the namespaces of Strict Open XML.
func Strict(t testing.TB) []byte {
	t.Helper()
	namespaces := strings.NewReplacer(
		"schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml",
		"schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument")
	parts := Unzip(t, Host(t))
	for name, text := range parts {
		parts[name] = namespaces.Replace(text)
	}
	return Zip(t, parts)
}

// Encrypted gives a workbook that needs a password to open.
func Encrypted(t testing.TB) []byte {
	t.Helper()
	f := excelize.NewFile()
	var file bytes.Buffer
	if err := errors.Join(f.Write(&file, excelize.Options{Password: "made up"}), f.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

const firstSheet = "Sheet1"

// written gives a new workbook of excelize's after the changes.
func written(t testing.TB, changes ...Change) []byte {
	t.Helper()
	f := excelize.NewFile()
	for _, change := range changes {
		if err := change(f); err != nil {
			t.Fatal(err)
		}
	}
	file, err := f.WriteToBuffer()
	if err := errors.Join(err, f.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func enterEveryKind(f *excelize.File) error {
	return errors.Join(
		f.SetSheetRow(firstSheet, "A1", &[]string{"Desk", "Amount"}),
		f.SetSheetCol(firstSheet, "A2", &[]string{"Süd & <Ost>", "007", "two\nlines 😀"}),
		f.SetSheetCol(firstSheet, "B2", &[]float64{1250.5, -1e-9, 123456789012345}),
		f.SetCellBool(firstSheet, "D2", true),
		f.SetCellValue(firstSheet, "D3", time.Date(2030, time.June, 20, 0, 0, 0, 0, time.UTC)),
		f.SetCellRichText(firstSheet, "D4", []excelize.RichTextRun{{Text: "bold", Font: &excelize.Font{Bold: true}}, {Text: " and plain"}}),
		f.SetCellInt(firstSheet, "AB40", 7))
}

func addPivotAndChart(f *excelize.File) error {
	return errors.Join(
		f.AddPivotTable(&excelize.PivotTableOptions{
			DataRange: firstSheet + "!A1:B4", PivotTableRange: firstSheet + "!F1:G5",
			Rows: []excelize.PivotTableField{{Data: "Desk"}}, Data: []excelize.PivotTableField{{Data: "Amount"}},
		}),
		f.AddChart(firstSheet, "F8", &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: firstSheet + "!$B$2:$B$4"}}}),
		f.AddComment(firstSheet, excelize.Comment{Cell: "B2", Text: "Checked."}))
}

func countFrom1904(f *excelize.File) error {
	return f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
}

// streamRows writes text into the cells themselves, as exporting programs do.
func streamRows(f *excelize.File) error {
	w, err := f.NewStreamWriter(firstSheet)
	if err != nil {
		return err
	}
	return errors.Join(w.SetRow("B2", []any{"Desk", "Amount"}), w.SetRow("B4", []any{"R&D", 0.25, nil, false}), w.Flush())
}
