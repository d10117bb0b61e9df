package into

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// blankSheet is a sheet that holds a form, or one part of it. A sheet with a
// table for each approach counts as two.
type blankSheet struct {
	tab        xlsx.Tab
	form, part string
	grid       *xlsx.Grid
	formulas   map[xlsx.Ref]bool

	top     int            // the first row of its headings, as an index into grid.Rows
	header  int            // the row of column codes, as an index into grid.Rows
	columns map[string]int // by code
	rows    map[string]int // by code
	codeCol int            // the column of row codes, or -1

	class     string    // the class that the sheet is made for; "" if it stands for any
	classCell *xlsx.Ref // where the form asks for the class
	approach  string    // "A-IRB" or "F-IRB" if the sheet is made for just one
}

// gradeForm is the one form whose rows are the bank's own grades, numbered from 1
// in the column gradeColumn.
const (
	gradeForm   = "C 08.02"
	gradeColumn = "0005"
)

// row finds the sheet's row for a figure: by its code, its number as a grade, or its label.
func (b *blankSheet) row(f Figure) (int, bool) {
	if row, ok := b.rows[code(f.Row)]; ok && b.form != gradeForm {
		return row, true
	}
	if n, err := strconv.Atoi(f.Row); err == nil && b.form == gradeForm {
		return b.gradeRow(n)
	}
	if f.RowLabel == "" || len(b.rows) > 0 && code(f.Row) != "" {
		return 0, false
	}
	for _, row := range b.grid.Rows[b.header+1:] {
		for _, c := range b.grid.Cells(row) {
			if sameLabel(c.String(), f.RowLabel) {
				return row.Index, true
			}
		}
	}
	return 0, false
}

var numberForm = regexp.MustCompile(`\d+(?:[.,]\d+)?`)

func numbersIn(label string) (numbers []float64) {
	for _, s := range numberForm.FindAllString(label, -1) {
		x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
		numbers = append(numbers, x)
	}
	return numbers
}

// sameLabel reports whether a cell's text stands for a row's label. It takes
// "0.00 to <0.15" and "0 - 0,15" for one PD range.
func sameLabel(text, label string) bool {
	if numbers := numbersIn(label); len(numbers) > 0 {
		return slices.Equal(numbersIn(text), numbers)
	}
	return strings.HasPrefix(spelling.Fold(text), spelling.Fold(label))
}

var placeholder = regexp.MustCompile(`(?i)^\s*(r?\d+|n+|[.…]+|open|(obligor )?(grade|pool|row) ?\w{0,3})\s*$`)

// gradeRow gives the row of grade n. It counts down from the first grade's row, as
// far as the rows hold nothing but placeholders.
func (b *blankSheet) gradeRow(n int) (int, bool) {
	first := b.grid.Rows[b.header].Index + 1
	if row, ok := b.rows[code("1")]; ok {
		first = row
	}
	for _, row := range b.grid.Rows[b.header+1:] {
		for _, c := range b.grid.Cells(row) {
			if row.Index > first && row.Index < first+n && !placeholder.MatchString(c.String()) {
				return 0, false
			}
		}
	}
	return first + n - 1, n > 0
}

// gradeNumbers gives the entries that number the rows of gradeForm, where neither the figures nor the blank do.
func (b *blankSheet) gradeNumbers(entries []xlsx.Entry) []xlsx.Entry {
	col, ok := b.columns[gradeColumn]
	if !ok {
		col = b.codeCol
	}
	if b.form != gradeForm || col < 0 || slices.ContainsFunc(entries, func(e xlsx.Entry) bool { return e.At.Col == col }) {
		return nil
	}
	first, _ := b.gradeRow(1)
	var numbers []xlsx.Entry
	done := make(map[int]bool)
	for _, e := range entries {
		at := xlsx.Ref{Row: e.At.Row, Col: col}
		n := at.Row - first + 1
		isNumbered := done[at.Row] || code(b.grid.At(at).String()) == code(strconv.Itoa(n))
		if !isNumbered && !b.formulas[at] && !b.isCovered(at) {
			numbers = append(numbers, numberAt(at, float64(n)))
		}
		done[at.Row] = true
	}
	return numbers
}

// isCovered reports whether a cell is hidden under a merged one.
func (b *blankSheet) isCovered(at xlsx.Ref) bool {
	return slices.ContainsFunc(b.grid.Merges, func(m xlsx.Range) bool { return m.Contains(at) && m.From != at })
}

var classPrompt = regexp.MustCompile(`(?i)^\W*(irb |sheet per |z[- ]axis\W*)?(exposure class(es)?|portfolio|class and approach|country|type of specialised lending)\W*$`)

// findClass looks above the column codes for one of the classes, or else for a
// prompt such as "Exposure class:" with an empty cell beside it.
func (b *blankSheet) findClass(classes []string) {
	texts := []string{b.tab.Name}
	for _, row := range b.grid.Rows[b.top:b.header] {
		for col, c := range b.grid.Cells(row) {
			texts = append(texts, c.Text)
			beside := xlsx.Ref{Row: row.Index, Col: col + 1}
			for b.isCovered(beside) {
				beside.Col++
			}
			if b.classCell == nil && classPrompt.MatchString(c.Text) && b.grid.At(beside).Kind == xlsx.Empty && !b.formulas[beside] {
				b.classCell = &beside
			}
		}
	}
	for _, class := range classes {
		if len(class) > len(b.class) && slices.ContainsFunc(texts, func(s string) bool { return namesClass(s, class) }) {
			b.class = class
		}
	}
}

// namesClass reports whether a text names a class. A country's code counts only as a word of its own, in capitals.
func namesClass(text, class string) bool {
	if len(class) == len("DE") {
		return slices.Contains(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) }), class)
	}
	return strings.Contains(spelling.Fold(text), spelling.Fold(class))
}

// classEntries gives the entry that names the class, if the form asks for it.
func (b *blankSheet) classEntries(class string) []xlsx.Entry {
	if b.classCell == nil || class == "" {
		return nil
	}
	return []xlsx.Entry{{At: *b.classCell, Cell: xlsx.Cell{Kind: xlsx.Text, Text: class}}}
}
