package schema

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// conventions are the settings that bear on how cells are read.
type conventions struct {
	marks     marks
	orders    orders
	renamings []*renaming
}

// tableReader reads one sheet into a Table.
type tableReader struct {
	*Table
	sheet      *Sheet
	matcher    *matcher
	grid       *xlsx.Grid
	headerRows []xlsx.Row
	columns    []*boundColumn // from left to right
	key        *boundColumn   // that which names a row, or nil
	headed     []bool         // by column of the sheet: it has a header, used or not
}

// readTable returns nil for a sheet without data, such as a blank template.
func readTable(sheet *Sheet, m *matcher, t top, conv conventions, log *Log) *Table {
	g := t.Grid
	r := tableReader{sheet: sheet, matcher: m, grid: g, headed: make([]bool, g.Width), Table: &Table{
		Name: g.Name, log: log, fields: make(map[*Column]*field), members: make(map[*Column][]Member),
	}}
	h := m.findHeader(t)
	if h.score() == 0 {
		if len(g.Rows) == 0 || len(g.Rows) == 1 && countFigures(g, g.Rows[0]) == 0 {
			return nil
		}
		r.header = cellPlace(g.Name, g.Rows[0].Index, 0)
		r.Errorf(nil, "No header row was found. Put the names of the columns above the data: %s.", SomeWords(columnNames(sheet.Columns)))
		return r.Table
	}
	body := g.Rows[h.last+1:]
	r.header, r.headerRows = cellPlace(g.Name, g.Rows[h.last].Index, h.matches[0].col), g.Rows[h.first:h.last+1]
	if len(body) > 0 {
		h.matches = r.withoutTablesBeside(h, body)
	}
	r.header.Ref.Col = h.matches[0].col
	r.bind(h.matches)
	r.findKey()
	warnings := log.count(Warning)
	r.checkAbove(t, h)
	complete := r.OK()
	r.decideMarks(body, conv)
	r.readRows(body)
	if r.Len() == 0 && (r.OK() || len(body) == 0) && log.count(Warning) == warnings {
		return nil
	}
	r.checkTitleUnit(t, h)
	r.checkCurrencies(h)
	if r.Len() == 0 && r.OK() {
		r.Errorf(nil, "No row of data was found under this header. Enter the data, or clear the sheet.")
	}
	if !complete {
		r.rows = nil // their cells were checked, but no row is whole
	}
	return r.Table
}

func columnNames(columns []*Column) []string {
	var names []string
	for _, c := range columns {
		if c.Family == nil {
			names = append(names, c.Name)
		}
	}
	return names
}

// errorAt records an error that is of no one row.
func (r *tableReader) errorAt(at Place, format string, args ...any) {
	r.failed = true
	r.log.Errorf(at, format, args...)
}

func (r *tableReader) findKey() {
	for _, c := range r.sheet.Columns {
		if i := slices.IndexFunc(r.columns, func(b *boundColumn) bool { return b.column == c }); i >= 0 && c.Required {
			r.key = r.columns[i]
			return
		}
	}
}

// decideMarks settles the decimal mark of each column: by the setting, else by
// what the column's text proves, else by what the sheet's does. The order of
// day and month is settled by the setting or the column alone.
func (r *tableReader) decideMarks(body []xlsx.Row, conv conventions) {
	figures := slices.DeleteFunc(slices.Clone(r.columns), func(b *boundColumn) bool { return b.column.Kind < Number })
	for _, row := range body {
		for _, b := range figures {
			b.observe(r.grid.Cell(row, b.col))
		}
	}
	var sheet marks
	for _, b := range figures {
		sheet |= b.marks
	}
	for _, b := range figures {
		b.marks, b.orders = cmp.Or(conv.marks, b.marks, sheet), cmp.Or(conv.orders, b.orders)
	}
}

func (r *tableReader) readRows(body []xlsx.Row) {
	r.rows, r.bad = make([]int32, 0, len(body)), make([]bool, 0, len(body))
	for _, b := range r.columns {
		b.reserve(b.column, min(len(body), xlsx.MaxCells/len(r.columns)))
	}
	sorter := newRowSorter(r, body)
	for i, row := range body {
		if sorter.isData(i) {
			r.readRow(row)
			sorter.count(i)
		}
	}
	sorter.report()
	r.checkFields(body)
}

func (r *tableReader) readRow(row xlsx.Row) {
	before := r.log.Errors()
	for _, b := range r.columns {
		c := b.cell(r.grid, row)
		if b.takesAsItIs(c) {
			b.forms, b.numbers = append(b.forms, plain), append(b.numbers, c.Number)
			continue
		}
		b.at = cellPlace(r.Name, row.Index, b.col)
		v := b.read(c)
		switch {
		case v.form == blank && b.column.Required:
			v = b.fail("%s is blank. Enter %s, or delete the row.", b.label, b.wanted())
		case v.form > invalid && b.column.Unique:
			r.checkUnique(b, v, row)
		}
		b.append(b.column, v)
	}
	if end := int(r.headerRows[0].Fields); int(row.Fields) > end && r.grid.Cell(row, end).Kind != xlsx.Empty {
		r.log.Errorf(cellPlace(r.Name, row.Index, end),
			"This row has more fields than the header, so its values may stand in the wrong columns. Put quotes round any value that holds the delimiter, or give the column a header.")
	}
	r.rows, r.bad = append(r.rows, int32(row.Index)), append(r.bad, r.log.Errors() > before)
	r.failed = r.failed || r.log.Errors() > before
}

// takesAsItIs is the short way for most cells of a large book: a number that
// needs no scaling and no remark.
func (b *boundColumn) takesAsItIs(c xlsx.Cell) bool {
	return b.unscaled && c.Kind == xlsx.Number && (c.Shown == xlsx.Plain || c.Shown == xlsx.Percent && b.column.Kind == Rate) &&
		b.column.Range.contains(c.Number) && math.Abs(c.Number) <= largest
}

// checkFields warns of lines of CSV that are longer or shorter than the rest,
// as their values may have shifted, or the file may have been cut off.
func (r *tableReader) checkFields(body []xlsx.Row) {
	wanted := r.headerRows[0].Fields
	if wanted == 0 {
		return
	}
	var odd []xlsx.Row
	next, alike := 0, true
	for _, row := range body {
		if next < r.Len() && int(r.rows[next]) == row.Index {
			if row.Fields != wanted && !r.bad[next] {
				odd = append(odd, row)
				alike = alike && row.Fields == odd[0].Fields
			}
			next++
		}
	}
	// Some programs end every line but the header, or only the header, with a delimiter.
	if len(odd) == 0 || alike && len(odd) == r.Len() && (odd[0].Fields > wanted || !slices.Contains(r.headed[min(int(odd[0].Fields), len(r.headed)):], true)) {
		return
	}
	r.log.Warnf(cellPlace(r.Name, odd[0].Index, r.header.Ref.Col),
		"This row has %d fields and the header %d (rows that differ: %d). Check that its values stand in the right columns, and that the file is whole.", odd[0].Fields, wanted, len(odd))
}

func (b *boundColumn) wanted() string {
	if b.column.Kind == Text {
		return "it"
	}
	return b.column.Accepts()
}

func (r *tableReader) checkUnique(b *boundColumn, v value, row xlsx.Row) {
	if b.seen == nil {
		b.seen = make(map[string]int, len(r.grid.Rows))
	}
	key := v.text
	if b.column.Kind >= Number {
		key = fmt.Sprint(v.term().Date.Unix(), v.term().Years)
	}
	if first, ok := b.seen[key]; ok {
		b.fail("%s %s is repeated: it stands in row %d too. Give each row its own, or delete the copy.", b.label, quoted(b.cell(r.grid, row)), first+1)
		return
	}
	b.seen[key] = row.Index
}
