package into

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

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
	codeCol int            // of the row codes

	class     string    // that the sheet is made for; "" if it stands for any
	classCell *xlsx.Ref // where the form asks for the class
	approach  string    // "A-IRB" or "F-IRB" if it is made for just one
}

// openForm is the one form whose rows are the bank's own grades, numbered from 1
// in the column gradeColumn.
const (
	openForm    = "C 08.02"
	gradeColumn = "0005"
)

var codeForm = regexp.MustCompile(`(?i)^[rc]?(\d{1,4})$|^\(?([a-z])\)?$`)

// code gives the standard spelling of a row or column code, "0010" or "b", or "".
func code(text string) string {
	m := codeForm.FindStringSubmatch(strings.TrimSpace(text))
	switch {
	case m == nil:
		return ""
	case m[2] != "":
		return strings.ToLower(m[2])
	}
	return strings.Repeat("0", 4-len(m[1])) + m[1]
}

// findCodes takes the row and the column that between them address the most
// cells, and reports whether there are any.
func (b *blankSheet) findCodes(figures []Figure) bool {
	known, knownRows := b.knownCodes(figures)
	best := 0
	for i, row := range b.grid.Rows[:min(len(b.grid.Rows), headerDepth)] {
		columns, hits := make(map[string]int), 0
		for col, c := range b.grid.Cells(row) {
			if k := code(c.String()); k != "" {
				if _, repeated := columns[k]; !repeated {
					columns[k] = col
					hits += count(known[k])
				}
			}
		}
		if hits == 0 {
			continue
		}
		rows, codeCol := b.rowCodesBelow(i, columns, knownRows)
		if score := hits * (len(rows) + 1); score > best && (len(rows) > 0 || hits > 1) {
			best, b.header, b.columns, b.rows, b.codeCol = score, i, columns, rows, codeCol
		}
	}
	return best > 0
}

func (b *blankSheet) knownCodes(figures []Figure) (columns, rows map[string]bool) {
	columns, rows = make(map[string]bool), make(map[string]bool)
	for _, f := range figures {
		if f.Form == b.form {
			columns[code(f.Column)], rows[code(f.Row)] = true, true
		}
	}
	return columns, rows
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// rowCodesBelow gives the codes of the column that has the most known ones.
func (b *blankSheet) rowCodesBelow(header int, columns map[string]int, known map[string]bool) (best map[string]int, codeCol int) {
	isData := make(map[int]bool)
	for _, col := range columns {
		isData[col] = true
	}
	codes, hits := make(map[int]map[string]int), make([]int, b.grid.Width)
	for _, row := range b.grid.Rows[header+1:] {
		for col, c := range b.grid.Cells(row) {
			k := code(c.String())
			if _, repeated := codes[col][k]; k == "" || isData[col] || repeated {
				continue
			}
			if codes[col] == nil {
				codes[col] = make(map[string]int)
			}
			codes[col][k] = row.Index
			hits[col] += count(known[k])
		}
	}
	if codeCol = slices.Index(hits, slices.Max(hits)); hits[codeCol] == 0 {
		return nil, -1
	}
	return codes[codeCol], codeCol
}

// row gives the sheet's row for a figure.
func (b *blankSheet) row(f Figure) (int, bool) {
	if row, ok := b.rows[code(f.Row)]; ok && b.form != openForm {
		return row, true
	}
	if n, err := strconv.Atoi(f.Row); err == nil && b.form == openForm {
		return b.openRow(n)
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

var figuresIn = regexp.MustCompile(`\d+(?:[.,]\d+)?`)

// sameLabel takes "0.00 to <0.15" and "0 - 0,15" for one PD range.
func sameLabel(a, b string) bool {
	numbers := func(label string) (all []float64) {
		for _, s := range figuresIn.FindAllString(label, -1) {
			x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
			all = append(all, x)
		}
		return all
	}
	if na, nb := numbers(a), numbers(b); len(nb) > 0 {
		return slices.Equal(na, nb)
	}
	return strings.HasPrefix(spelling.Fold(a), spelling.Fold(b))
}

var placeholder = regexp.MustCompile(`(?i)^\s*(r?\d+|n+|[.…]+|open|(obligor )?(grade|pool|row) ?\w{0,3})\s*$`)

// openRow counts down from the first grade's row, as far as the rows hold
// nothing but placeholders.
func (b *blankSheet) openRow(n int) (int, bool) {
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

// rowNumbers numbers the grades of the open form, where the figures do not.
func (b *blankSheet) rowNumbers(entries []xlsx.Entry) []xlsx.Entry {
	col, ok := b.columns[gradeColumn]
	if !ok {
		col = b.codeCol
	}
	if b.form != openForm || col < 0 || slices.ContainsFunc(entries, func(e xlsx.Entry) bool { return e.At.Col == col }) {
		return nil
	}
	first, _ := b.openRow(1)
	var numbers []xlsx.Entry
	done := make(map[int]bool)
	for _, e := range entries {
		at, n := xlsx.Ref{Row: e.At.Row, Col: col}, e.At.Row-first+1
		if !done[at.Row] && code(b.grid.At(at).String()) != code(strconv.Itoa(n)) && !b.formulas[at] && !b.isCovered(at) {
			numbers = append(numbers, xlsx.Entry{At: at, Cell: xlsx.Cell{Kind: xlsx.Number, Number: float64(n)}})
		}
		done[at.Row] = true
	}
	return numbers
}

// isCovered reports whether a cell is hidden under a merged one.
func (b *blankSheet) isCovered(at xlsx.Ref) bool {
	return slices.ContainsFunc(b.grid.Merges, func(m xlsx.Range) bool { return m.Contains(at) && m.From != at })
}

var classPrompt = regexp.MustCompile(`(?i)^\W*(irb |sheet per |z[- ]axis\W*)?(exposure class(es)?|portfolio|class and approach)\W*$`)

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
		if len(class) > len(b.class) && slices.ContainsFunc(texts, func(s string) bool { return strings.Contains(spelling.Fold(s), spelling.Fold(class)) }) {
			b.class = class
		}
	}
}

func (b *blankSheet) classEntries(class string) []xlsx.Entry {
	if b.classCell == nil || class == "" {
		return nil
	}
	return []xlsx.Entry{{At: *b.classCell, Cell: xlsx.Cell{Kind: xlsx.Text, Text: class}}}
}
