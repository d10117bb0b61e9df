package into

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// blankOf makes a workbook of sheets given as rows of cells parted by "|".
func blankOf(t *testing.T, sheets [][2]string, adjust func(*excelize.File) error) []byte {
	t.Helper()
	f := excelize.NewFile()
	var errs []error
	for _, sheet := range sheets {
		_, err := f.NewSheet(sheet[0])
		errs = append(errs, err)
		for i, line := range strings.Split(sheet[1], "\n") {
			for j, text := range strings.Split(line, "|") {
				if cell, _ := excelize.CoordinatesToCellName(j+1, i+1); strings.HasPrefix(text, "=") {
					errs = append(errs, f.SetCellFormula(sheet[0], cell, text))
				} else if text != "" {
					errs = append(errs, f.SetCellStr(sheet[0], cell, text))
				}
			}
		}
	}
	if adjust != nil {
		errs = append(errs, adjust(f))
	}
	data, err := f.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// fill checks cells, given as "Sheet!A1=value".
func fill(t *testing.T, blank []byte, figures []Figure, want ...string) (Outcome, *excelize.File, []byte) {
	t.Helper()
	var out bytes.Buffer
	outcome, err := Fill(t.Context(), blank, figures, &out)
	if err != nil {
		t.Fatal(err)
	}
	f, err := excelize.OpenReader(bytes.NewReader(out.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	for _, w := range want {
		place, value, _ := strings.Cut(w, "=")
		sheet, cell, _ := strings.Cut(place, "!")
		if got, err := f.GetCellValue(sheet, cell, excelize.Options{RawCellValue: true}); got != value || err != nil {
			t.Errorf("%s is %q, want %q (%v; sheets %q)", place, got, value, err, f.GetSheetList())
		}
	}
	return outcome, f, out.Bytes()
}

func figure(form, sheet, row, column string, value float64) Figure {
	return Figure{Form: form, Sheet: sheet, Row: row, Column: column, Value: value}
}

func TestFormCodes(t *testing.T) {
	for name, want := range map[string]string{
		"C_08.01.a": "C 08.01a", "8.3": "C 08.03", "C 08.03 - PD ranges": "C 08.03", "C08.02": "C 08.02", "OF 08.01": "C 08.01", "COREP C 08.01.b(0001)": "C 08.01b",
		"8.5.1": "", "C 108.01": "", "18.3": "C 18.03", "Index": "", "EU CR6": "CR6", "EU CR6-A": "CR6-A", "EU CCR6": "",
	} {
		if form, part := formCode(name, corepName); form+part != want {
			t.Errorf("%q gives %q, want %q", name, form+part, want)
		}
	}
}

func TestASplitFormAmongManySheetsIsCopiedPerClass(t *testing.T) {
	sheets := [][2]string{
		{"Index", "C 08.01 - IRB\nC 08.03 - PD ranges|0010"},
		{"C_08.01.a", "C 08.01.a - IRB\n\n||Exposure||RWA\n||0020|0100|0260\nTotal|0010\nOn balance|0020"},
		{"C_08.01.b", "C 08.01.b - IRB\n||0100|0120\n0010|Total\n0030|Off balance"},
	}
	for i := range 110 {
		sheets = append(sheets, [2]string{fmt.Sprintf("C_%d.00", 10+i), "||0020|0260\n|0010"})
	}
	blank := blankOf(t, sheets, func(f *excelize.File) error {
		style, err := f.NewStyle(&excelize.Style{NumFmt: 3})
		return errors.Join(err, f.SetCellStyle("C_08.01.a", "C5", "E6", style), f.AddComment("C_08.01.a", excelize.Comment{Cell: "A1", Text: "hint"}),
			f.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: "'C_08.01.a'!$A$1:$E$6", Scope: "C_08.01.a"}))
	})
	outcome, f, out := fill(t, blank, []Figure{
		figure("C 08.01", "Total A-IRB", "0010", "0020", 300), figure("C 08.01", "Total A-IRB", "0010", "0100", 30),
		figure("C 08.01", "Corporates, specialised lending A-IRB", "0020", "0260", 2.0/3),
		figure("C 08.01", "Total A-IRB", "0010", "0130", 1), figure("C 08.01", "Total A-IRB", "0070", "0020", 2), figure("C 08.03", "Total A-IRB", "0010", "0010", 3),
	}, "C 08.01.a Total A-IRB!C5=300", "C 08.01.a Total A-IRB!D5=", "C 08.01.b Total A-IRB!C3=30", "C_08.01.a!C5=")
	last := outcome.Sheets[len(outcome.Sheets)-1].Name
	if got, _ := f.GetCellValue(last, "E6", excelize.Options{RawCellValue: true}); !strings.HasSuffix(last, "A-IRB") || !strings.HasPrefix(got, "0.66666666666666") {
		t.Errorf("%s!E6 is %q", last, got)
	}
	var reasons []string
	for _, u := range outcome.Unplaced {
		reasons = append(reasons, u.Why)
	}
	if want := []string{"the form has no column 0130", "the form has no row 0070", "the blank has no sheet for this form and class"}; !slices.Equal(reasons, want) {
		t.Errorf("unplaced: %q", reasons)
	}
	original, _ := f.GetCellStyle("C_08.01.a", "C5")
	if copied, _ := f.GetCellStyle("C 08.01.a Total A-IRB", "C5"); copied != original || original == 0 {
		t.Errorf("the style is %d, and was %d", copied, original)
	}
	if !slices.ContainsFunc(f.GetDefinedName(), func(n excelize.DefinedName) bool { return n.Scope == last && strings.Contains(n.RefersTo, last) }) {
		t.Errorf("the copy has no print area: %v", f.GetDefinedName())
	}
	if comments, _ := f.GetComments(last); len(comments) != 1 || comments[0].Cell != "A1" {
		t.Errorf("the copy has the comments %v", comments)
	}
	if changed := changedParts(t, blank, out); !slices.Equal(changed, []string{"[Content_Types].xml", "xl/_rels/workbook.xml.rels", "xl/workbook.xml"}) {
		t.Errorf("these parts changed: %q", changed)
	}
}

func changedParts(t *testing.T, before, after []byte) (changed []string) {
	t.Helper()
	sums := func(data []byte) map[string]uint32 {
		z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			t.Fatal(err)
		}
		all := make(map[string]uint32)
		for _, f := range z.File {
			all[f.Name] = f.CRC32
		}
		return all
	}
	now := sums(after)
	for name, sum := range sums(before) {
		if now[name] != sum {
			changed = append(changed, name)
		}
	}
	slices.Sort(changed)
	return changed
}

func TestAFormFoundByItsTitleTakesTheClassAndKeepsItsFormulas(t *testing.T) {
	blank := blankOf(t, [][2]string{{"Tab 7", "|C 08.03 - Breakdown by PD\nExposure class:\n|10|40\n|||0010\n|=B4*2||0020"}}, nil)
	outcome, f, _ := fill(t, blank, []Figure{
		figure("C 08.03", "Banks F-IRB", "0010", "0040", 5), figure("C 08.03", "Banks F-IRB", "0020", "0010", 6), figure("C 08.03", "QRRE A-IRB", "0020", "0040", 7),
	}, "Tab 7!B2=Banks F-IRB", "Tab 7!C4=5", "Tab 7!C5=", "C 08.03 QRRE A-IRB!B2=QRRE A-IRB", "C 08.03 QRRE A-IRB!C4=", "C 08.03 QRRE A-IRB!C5=7")
	if formula, _ := f.GetCellFormula("Tab 7", "B5"); formula != "=B4*2" || len(outcome.Unplaced) != 1 || !strings.Contains(outcome.Unplaced[0].Why, "B5 holds a formula") {
		t.Errorf("formula %q, unplaced %v", formula, outcome.Unplaced)
	}
}

func TestGradesRunDownUntilTheRowsAreTaken(t *testing.T) {
	blank := blankOf(t, [][2]string{{"8.2", "0005|0010|0110\n1\n...\nN\n\nA footnote"}}, nil)
	var figures []Figure
	for n := 1; n <= 5; n++ {
		figures = append(figures, figure("C 08.02", "Banks", fmt.Sprint(n), "0010", 0.5), figure("C 08.02", "Banks", fmt.Sprint(n), "0110", float64(100*n)))
	}
	outcome, _, _ := fill(t, blank, figures, "8.2!A2=1", "8.2!C2=100", "8.2!A4=3", "8.2!A5=4", "8.2!C5=400", "8.2!A6=A footnote", "8.2!C6=")
	if len(outcome.Unplaced) != 2 {
		t.Errorf("unplaced: %v", outcome.Unplaced)
	}
}

func TestLetteredColumnsAndLabelledRows(t *testing.T) {
	blank := blankOf(t, [][2]string{{"EU CR6", "a|b|c\n0.00 to <0.15\n0.00 to <0.10\nSubtotal (exposure class)"}}, nil)
	fill(t, blank, []Figure{
		{Form: "EU CR6", Row: "0020", RowLabel: "0 to <0.1", Column: "b", Value: 1}, {Form: "EU CR6", Row: "0180", RowLabel: "Subtotal", Column: "c", Value: 2},
	}, "EU CR6!B2=", "EU CR6!B3=1", "EU CR6!C4=2")
}

func TestFiguresGoUnderTheirOwnApproach(t *testing.T) {
	table := func(approach string) string {
		return approach + "|PD range|Drawn|Undrawn\n|a|b|c\nExposure class X\n|0.00 to <0.15\n|0.15 to <0.25\n|Subtotal\n"
	}
	figures := []Figure{
		{Form: "EU CR6", Sheet: "Banks F-IRB", Row: "0010", RowLabel: "0 to <0.15", Column: "b", Value: 1},
		{Form: "EU CR6", Sheet: "QRRE A-IRB", Row: "0040", RowLabel: "0.15 to <0.25", Column: "c", Value: 2},
	}
	fill(t, blankOf(t, [][2]string{{"EU CR6", table("A-IRB") + table("F-IRB")}}, nil), figures,
		"EU CR6 Banks F-IRB!C4=", "EU CR6 Banks F-IRB!C10=1", "EU CR6 QRRE A-IRB!D5=2", "EU CR6 QRRE A-IRB!D11=")
	fill(t, blankOf(t, [][2]string{{"CR6 AIRB", table("Own LGD")}, {"CR6 FIRB", table("Foundation")}}, nil), figures,
		"EU CR6 Banks F-IRB!A1=Foundation", "EU CR6 QRRE A-IRB!A1=Own LGD")
	outcome, _, _ := fill(t, blankOf(t, [][2]string{{"EU CR6", table("A-IRB")}}, nil), figures)
	if len(outcome.Unplaced) != 1 || outcome.Unplaced[0].Sheet != "Banks F-IRB" {
		t.Errorf("unplaced: %v", outcome.Unplaced)
	}
}

func TestACopyTakesTheShortNameOfALongClass(t *testing.T) {
	long := figure("C 08.03", "Regional governments A-IRB", "0010", "0010", 1)
	long.ShortSheet = "Regional govts A-IRB"
	fill(t, blankOf(t, [][2]string{{"8.3", "|0010\n0010"}}, nil), []Figure{long, figure("C 08.03", "Total A-IRB", "0010", "0010", 2)},
		"C 08.03 Regional govts A-IRB!B2=1")
}

func TestAWorkbookWithoutTheFormIsRefused(t *testing.T) {
	var out bytes.Buffer
	outcome, err := Fill(t.Context(), blankOf(t, nil, nil), []Figure{figure("C 08.03", "", "0010", "0010", 1)}, &out)
	if !errors.Is(err, ErrNoForm) || out.Len() > 0 || len(outcome.Unplaced) != 1 {
		t.Errorf("got %v, %d bytes", err, out.Len())
	}
}

func TestAReturnWithNoFiguresDoesNotBlameTheBlank(t *testing.T) {
	var out bytes.Buffer
	_, err := Fill(t.Context(), blankOf(t, [][2]string{{"EU CR4", "|a\n1"}}, nil), nil, &out)
	if !errors.Is(err, ErrNoForm) || !strings.Contains(err.Error(), "the book has no exposures") || out.Len() > 0 {
		t.Errorf("wrote %d bytes, with the error %v", out.Len(), err)
	}
}
