package xlsxtest

import (
	"fmt"
	"strings"
	"testing"
)

const sheet, index = "xl/worksheets/sheet2.xml", "xl/workbook.xml"

func TestEachCauseOfARepairIsFound(t *testing.T) {
	host := Host(t)
	Check(t, host)
	for _, c := range []struct{ part, text, replacement, want string }{
		{sheet, "</sheetData>", "", "does not read"},
		{sheet, "<sheetProtection", "<x:sheetProtection", "undeclared prefix"},
		{sheet, `sheet="1"`, `sheet="1" sheet="1"`, "twice"},
		{"xl/sharedStrings.xml", "North", "N\xffrth", "does not read"},
		{sheet, "<v>1.5</v>", "<v>NaN</v>", "does not suit"},
		{sheet, "<v>2</v>", "<v>3</v>", "does not suit"},
		{sheet, `<c r="B2" s="1"><v>1.5`, `<c r="B2" t="e"><v>Err:502`, "does not suit"},
		{sheet, `t="s"><v>2</v>`, `t="inlineStr"><is><t>` + strings.Repeat("x", 32_768) + "</t></is>", "too long"},
		{sheet, `s="1"`, `s="2"`, "out of range"},
		{sheet, `dxfId="0"`, `dxfId="1"`, "out of range"},
		{sheet, `<row r="2">`, `<row r="1">`, "out of order"},
		{sheet, `r="B1"`, `r="A1"`, "out of order"},
		{sheet, "</tableParts>", `</tableParts><drawing r:id="rId1"/>`, "out of order"},
		{sheet, `<mergeCell ref="D1:E2"/>`, `<mergeCell ref="D1:E2"/><mergeCell ref="E2:F2"/>`, "overlaps"},
		{sheet, `<mergeCell ref="D1:E2"/>`, "", "empty"},
		{sheet, "D1:E2", "D1:E0", "not a range"},
		{sheet, "North,South", strings.Repeat("x", 256), "too long"},
		{sheet, `r:id="rId3"`, `r:id="rId4"`, "missing"},
		{sheet, "SUM(B2:B2)", "Gone!A1", "missing"},
		{sheet, "SUM(B2:B2)", "SUM(Gone[RWA])", "the table Gone"},
		{sheet, "<f>SUM(B2:B2)</f>", "", "holds no formula"},
		{"xl/worksheets/Sheet4.xml", `width="12"`, `width="300"`, "bad width"},
		{"xl/calcChain.xml", `<c r="B3" i="7"/>`, "", "empty"},
		{"xl/chartsheets/sheet1.xml", "<sheetView ", `<sheetView tabSelected="1" `, "groups"},
		{"xl/tables/table1.xml", `name="Amount"`, `name="DESK"`, "repeated"},
		{"xl/charts/chart2.xml", "<v>1.5</v>", "<v>+Inf</v>", "not a number"},
		{"xl/charts/chart2.xml", "Summary!", "'Gone too'!", "missing"},
		{index, `sheetId="3"`, `sheetId="2"`, "repeats"},
		{index, `name="Picture"`, `name="SUMMARY"`, "repeats"},
		{index, `name="Picture"`, `name="a/b"`, "not allowed"},
		{index, `name="Picture"`, `name="` + strings.Repeat("x", 32) + `"`, "not allowed"},
		{index, `activeTab="0"`, `activeTab="1"`, "hidden"},
		{index, `localSheetId="1"`, `localSheetId="3"`, "missing"},
		{index, `localSheetId="1"`, `localSheetId="0"`, "lies on another"},
		{index, "<sheets>", "<calcPr/><sheets>", "out of order"},
		{"xl/styles.xml", `<cellXfs count="2">`, `<cellXfs count="3">`, "count"},
		{"xl/styles.xml", `numFmtId="170" fontId="0"`, `numFmtId="170" fontId="1"`, "out of range"},
		{"xl/styles.xml", `<numFmt numFmtId="170"`, `<numFmt numFmtId="169"`, "missing"},
		{"xl/_rels/workbook.xml.rels", `Id="rId9"`, `Id="rId8"`, "twice"},
		{"xl/_rels/workbook.xml.rels", "vbaProject.bin", "other.bin", "nothing links"},
		{"[Content_Types].xml", `Extension="bin"`, `Extension="png"`, "no content type"},
		{"[Content_Types].xml", "/xl/charts/chart2.xml", "/xl/charts/chart3.xml", "not that of a chart"},
		{"[Content_Types].xml", "/xl/comments1.xml", "/xl/styles.xml", "two content types"},
	} {
		if faults := Faults(Edit(t, host, c.part, c.text, c.replacement)); !strings.Contains(fmt.Sprint(faults), c.want) {
			t.Errorf("%.40q in %s gave %q, want %q", c.replacement, c.part, faults, c.want)
		}
	}
}

// recorder counts failures in place of reporting them.
type recorder struct {
	testing.TB
	failures int
}

func (r *recorder) Error(...any)          { r.failures++ }
func (r *recorder) Errorf(string, ...any) { r.failures++ }

func TestALossIsFound(t *testing.T) {
	host := Host(t)
	deselected := Edit(t, host, sheet, `tabSelected="1"`, `tabSelected="0"`)
	CheckAttached(t, host, deselected)
	for name, result := range map[string][]byte{
		"a tab still selected": host,
		"a changed value":      Edit(t, deselected, sheet, "1.5", "1.6"),
		"changed macros":       Edit(t, deselected, "xl/vbaProject.bin", "Bytes", "Words"),
		"a lost password":      Edit(t, deselected, index, ` reservationPassword="CA35"`, ""),
		"a changed font":       Edit(t, deselected, "xl/styles.xml", "Arial", "Calibri"),
	} {
		r := &recorder{TB: t}
		CheckAttached(r, host, result)
		if r.failures == 0 {
			t.Errorf("%s passed", name)
		}
	}
}
