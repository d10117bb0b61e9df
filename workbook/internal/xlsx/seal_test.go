package xlsx

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// sealedBook has a sheet of the user's, Loans, and the result sheets Capital and Form, whose B1 is to be filled in.
func sealedBook(t *testing.T) []byte {
	rows := func(w *RowWriter) {
		w.Row(0, 0)
		w.Text(0, "EAD", w.Style(Style{Bold: true}))
		w.Row(1, 0)
		w.Cell(0, Cell{Kind: Number, Number: 1234567890.12}, 0)
		w.Cell(1, Cell{Kind: Number, Number: 5}, 0)
		w.Formula(2, "B2*2", Cell{Kind: Number, Number: 10}, 0)
	}
	var host, result bytes.Buffer
	if err := Create(t.Context(), &host, []Sheet{{Name: "Loans", Rows: rows}}, 0); err != nil {
		t.Fatal(err)
	}
	book, err := Open(host.Bytes())
	if err == nil {
		err = book.Attach(t.Context(), &result, []Sheet{
			{Name: "Capital", Result: true, Rows: rows},
			{Name: "Form", Result: true, Rows: rows, Entries: new(Block(0, 1, 1, 1))},
		}, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	return result.Bytes()
}

func wantChanges(t *testing.T, name string, data []byte, want Changes) {
	t.Helper()
	book, err := Open(data)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := book.Changes(t.Context()); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s: got %+v and %v, want %+v", name, got, err, want)
	}
}

func TestChangesTellWhatWasDoneAndWhere(t *testing.T) {
	written := sealedBook(t)
	wantChanges(t, "as written", written, Changes{})
	typed := Changes{Written: []string{"Capital"}}
	marked := Changes{Marked: []string{"Capital"}}
	shape := &excelize.Shape{Cell: "E5", Type: "rect"}
	for name, c := range map[string]struct {
		change xlsxtest.Change
		want   Changes
	}{
		"a wider column":    {func(f *excelize.File) error { return f.SetColWidth("Loans", "A", "A", 40) }, Changes{}},
		"a deleted result":  {func(f *excelize.File) error { return f.DeleteSheet("Form") }, Changes{}},
		"a cent":            {xlsxtest.Enter("Loans", "A2", 1234567890.13), Changes{UserCells: true}},
		"a sign":            {xlsxtest.Enter("Loans", "B2", -5), Changes{UserCells: true}},
		"a header":          {xlsxtest.Type("Loans", "A1", "Drawn"), Changes{UserCells: true}},
		"an empty sheet":    {xlsxtest.Type("Mine", "A1", ""), Changes{UserCells: true}},
		"a formula":         {func(f *excelize.File) error { return f.SetCellFormula("Loans", "C2", "B2+5") }, Changes{UserCells: true}},
		"a renamed result":  {func(f *excelize.File) error { return f.SetSheetName("Capital", "June") }, Changes{UserCells: true, UserMarks: true}},
		"a highlight":       {xlsxtest.Highlight("Loans", "B2"), Changes{UserMarks: true}},
		"a comment":         {xlsxtest.Comment("Loans", "B2", "ask"), Changes{UserMarks: true}},
		"a note":            {xlsxtest.Type("Capital", "H9", "ask"), typed},
		"a figure":          {xlsxtest.Enter("Capital", "B2", 6), typed},
		"a marked figure":   {xlsxtest.Highlight("Capital", "B2"), marked},
		"a queried figure":  {xlsxtest.Comment("Capital", "B2", "ask"), marked},
		"a shape":           {func(f *excelize.File) error { return f.AddShape("Capital", shape) }, marked},
		"an entry":          {xlsxtest.Type("Form", "B1", "yes"), Changes{Entries: []string{"Form"}}},
		"beside that entry": {xlsxtest.Type("Form", "C1", "yes"), Changes{Written: []string{"Form"}}},
	} {
		c.want.Saved = true
		wantChanges(t, name, xlsxtest.Resave(t, written, c.change), c.want)
	}
}

func TestTheLongestSealFitsAFormula(t *testing.T) {
	const all = math.MaxUint64
	full := tally{cells: all, numbers: all, roundingVariance: 100 * MaxCells * roundedVariance, values: all, marks: all, objects: 1 << 16}
	longest := seal{parts: all, user: full, sheet: full, entries: full, entryCells: new(Block(MaxRows-1, MaxColumns-1, 1, 1))}
	if text := longest.String(); len(text) > 255 || parseSeal(text).String() != text {
		t.Errorf("%d characters: %s", len(text), text)
	}
}

func TestATallySurvivesRoundingButNoEdit(t *testing.T) {
	tallyOf := func(numbers []float64, digits int) tally {
		sum := newSheetTally("Loans", false, nil)
		for row, x := range numbers {
			saved, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
			sum.addValue(Ref{Row: row}, Cell{Kind: Number, Number: saved}, 0)
		}
		return sum.tally
	}
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOfN(rapid.Float64Range(1e-9, 1e13), 2, 300).Draw(t, "numbers")
		sealed := tallyOf(numbers, 17)
		digits := rapid.IntRange(15, 17).Draw(t, "digits")
		if !sealed.sameCells(tallyOf(numbers, digits)) {
			t.Fatal("rounding counts as an edit")
		}
		row := rapid.IntRange(1, len(numbers)-1).Draw(t, "row")
		if rapid.Bool().Draw(t, "swap") && math.Abs(numbers[0]/numbers[row]-1) > 1e-4 {
			numbers[0], numbers[row] = numbers[row], numbers[0]
		} else {
			numbers[row] *= 1 + 1e-10
		}
		if sealed.sameCells(tallyOf(numbers, digits)) {
			t.Fatal("an edit counts as rounding")
		}
	})
}
