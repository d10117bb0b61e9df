package filing

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Where each sheet of the layout has what.
const (
	labelCol   = 1
	rowCodeCol = 2
)

var (
	keyPrompt = xlsx.Ref{Row: 2, Col: 1} // B3 reads "Sheet per ..."
	memberBox = xlsx.Ref{Row: 2, Col: 3} // D3
	agencyBox = xlsx.Ref{Row: 1, Col: 3} // D2, on agencyTable
)

// sheet is a worksheet of the layout that holds a table.
type sheet struct {
	book            *xlsx.Book
	tab             xlsx.Tab
	grid            *xlsx.Grid
	table, template string
	hasKey          bool
	isOpen          bool // it has one row to repeat

	firstRow      int
	rows, columns map[string]int // by code
	rowCodes      map[int]string
	columnCodes   map[int]string

	comments         map[xlsx.Ref]string // nil until they are needed
	formulas, shaded map[xlsx.Ref]bool   // likewise
}

var codeForm = regexp.MustCompile(`^\d{4}$`)

// newSheet finds a table's grid, or gives nil for a sheet that holds no table. The title names
// the table, so that a copy may have any name.
func newSheet(book *xlsx.Book, tab xlsx.Tab, grid *xlsx.Grid) *sheet {
	m := tableForm.FindStringSubmatch(grid.At(xlsx.Ref{}).String())
	if m == nil {
		m = tableForm.FindStringSubmatch(tab.Name)
	}
	first := slices.IndexFunc(grid.Rows, func(r xlsx.Row) bool { return grid.Cell(r, 0).String() == "Rows" })
	if m == nil || first < 1 {
		return nil
	}
	s := &sheet{
		book: book, tab: tab, grid: grid, table: m[1] + m[2], template: m[1], firstRow: grid.Rows[first].Index,
		rows: make(map[string]int), columns: make(map[string]int), rowCodes: make(map[int]string), columnCodes: make(map[int]string),
	}
	s.hasKey = strings.HasPrefix(grid.At(keyPrompt).String(), "Sheet per")
	s.isOpen = grid.Cell(grid.Rows[first], labelCol).String() == "Open Rows"
	for col, c := range grid.Cells(grid.Rows[first-1]) {
		if code := c.String(); col > rowCodeCol && codeForm.MatchString(code) {
			s.columns[code] = col
			s.columnCodes[col] = code
		}
	}
	for _, row := range grid.Rows[first:] {
		if code := grid.Cell(row, rowCodeCol).String(); codeForm.MatchString(code) {
			s.rows[code] = row.Index
			s.rowCodes[row.Index] = code
		}
	}
	return s
}

// form gives the template as our own forms spell it.
func (s *sheet) form() string { return strings.Replace(s.template, "_", " ", 1) }

func (s *sheet) readComments() (err error) {
	if s.comments != nil {
		return nil
	}
	s.comments, err = s.book.Comments(s.tab)
	if err != nil {
		return err
	}
	s.formulas, err = s.book.Formulas(s.tab)
	if err != nil {
		return err
	}
	s.shaded, err = s.book.Shaded(s.tab)
	return err
}

// typed gives the values that the table's cells hold.
func (s *sheet) typed() map[xlsx.Ref]xlsx.Cell {
	values := make(map[xlsx.Ref]xlsx.Cell)
	for _, row := range s.grid.Rows {
		if row.Index < s.firstRow {
			continue
		}
		for col, c := range s.grid.Cells(row) {
			if s.columnCodes[col] != "" {
				values[xlsx.Ref{Row: row.Index, Col: col}] = c
			}
		}
	}
	return values
}

// model gives the cell that describes a cell. All rows of an open table go by its first.
func (s *sheet) model(at xlsx.Ref) xlsx.Ref {
	if s.isOpen {
		at.Row = s.firstRow
	}
	return at
}

func (s *sheet) comment(at xlsx.Ref) string { return s.comments[s.model(at)] }

// isGrey reports whether a cell takes no figure. A cell with a datapoint is open, whatever colour it was given.
func (s *sheet) isGrey(at xlsx.Ref) bool {
	isInTable := s.isOpen || s.rowCodes[at.Row] != ""
	return !isInTable || s.shaded[s.model(at)] && !strings.Contains(s.comment(at), "VariableID")
}

var (
	datapointLine = regexp.MustCompile(`(?m)^\s*VariableID[ =]+(\d+)`)
	metricLine    = regexp.MustCompile(`(?m)^\s*Main Property[\s\x{a0}]*=[\s\x{a0}]*([^\[\r\n]*)`)
	memberLine    = regexp.MustCompile(`(?m)^\((\w+:[^)\s]+)\)[ \x{a0}]*([^\r\n]*)`)
)

// datapoint gives the code of a cell in the package, or "" if the layout gives it none.
func (s *sheet) datapoint(at xlsx.Ref) string {
	if m := datapointLine.FindStringSubmatch(s.comment(at)); m != nil {
		return "dp" + m[1]
	}
	return ""
}

// keyColumns gives the columns whose values tell the rows of an open table apart.
func (s *sheet) keyColumns() []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.columnCodes)), func(col int) bool {
		return !s.isOpen || !strings.Contains(s.comment(xlsx.Ref{Col: col}), "KeyVariableID")
	})
}

// factType gives the type of a cell, by the metric of its column, or else of its row.
func (s *sheet) factType(at xlsx.Ref) factType {
	for _, comment := range []string{s.comments[xlsx.Ref{Row: s.firstRow - 1, Col: at.Col}], s.comments[xlsx.Ref{Row: at.Row, Col: rowCodeCol}], s.comment(at)} {
		if m := metricLine.FindStringSubmatch(comment); m != nil {
			return typeOf(strings.TrimSpace(m[1]))
		}
	}
	return money
}

// member is one of the values that a key or a cell may take.
type member struct {
	code  string // as in the package: eba_qAE:qx2023
	label string
}

const memberPrefix = "eba_"

// String gives the member as the layout lists it.
func (m member) String() string {
	return "(" + strings.TrimPrefix(m.code, memberPrefix) + ") " + m.label
}

// membersIn gives the members that a comment lists, or none.
func membersIn(comment string) (members []member) {
	_, list, _ := strings.Cut(comment, "Value chosen from:")
	for _, m := range memberLine.FindAllStringSubmatch(list, -1) {
		members = append(members, member{code: memberPrefix + m[1], label: strings.TrimSpace(m[2])})
	}
	return members
}

// choose finds the member that a text names: as the layout lists it, by its code, or by its label.
func choose(members []member, typed string) (chosen member, found bool) {
	code := strings.TrimPrefix(strings.TrimSpace(typed), memberPrefix)
	if m := memberLine.FindStringSubmatch(code); m != nil {
		code = m[1]
	}
	i := slices.IndexFunc(members, func(m member) bool {
		_, bare, _ := strings.Cut(m.code, ":")
		return strings.EqualFold(m.code, memberPrefix+code) || strings.EqualFold(bare, code)
	})
	if i < 0 {
		i = slices.IndexFunc(members, func(m member) bool { return spelling.Fold(m.label) == spelling.Fold(typed) })
	}
	if i < 0 {
		return member{}, false
	}
	return members[i], true
}
