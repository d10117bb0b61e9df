package schema

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// conventions are the settings that bear on how cells are read.
type conventions struct {
	marks   marks
	orders  orders
	mapping [][2]string
}

// tableReader reads one sheet into a Table.
type tableReader struct {
	*Table
	sheet   *Sheet
	grid    *xlsx.Grid
	columns []*boundColumn // from left to right
	headed  map[int]bool   // the sheet's columns that have a header, used or not
	lastCol int            // with a header
}

// boundColumn is a declared column and its place in the sheet.
type boundColumn struct {
	cellReader
	*field
	header string
	merges []xlsx.Range   // that run down this column, from the top
	seen   map[string]int // row by value, if Unique
}

// readTable returns nil for a sheet without data, such as a blank template.
func readTable(sheet *Sheet, g *xlsx.Grid, conv conventions, log *Log) *Table {
	r := tableReader{sheet: sheet, grid: g, headed: make(map[int]bool), Table: &Table{
		Name: g.Name, log: log, fields: make(map[*Column]*field), members: make(map[*Column][]Member),
	}}
	h := newMatcher(sheet.Columns, conv.mapping).findHeader(g)
	if h.score() == 0 {
		if len(g.Rows) < 2 {
			return nil
		}
		r.header = cellPlace(g.Name, g.Rows[0].Index, 0)
		r.Errorf(nil, "No header row was found. Put the names of the columns above the data: %s.", SomeWords(columnNames(sheet.Columns)))
		return r.Table
	}
	body := g.Rows[h.last+1:]
	if len(body) == 0 {
		return nil
	}
	r.header = cellPlace(g.Name, g.Rows[h.last].Index, h.matches[0].col)
	r.bind(h)
	complete := r.OK()
	r.decideMarks(body, conv)
	r.readRows(body)
	if !complete {
		r.rows = nil // their cells were checked, but no row is whole
	} else if r.Len() == 0 && r.OK() {
		return nil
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

func (r *tableReader) headerCell(m match) Place { return cellPlace(r.Name, r.header.Ref.Row, m.col) }

// bind gives each declared column its header, and reports those left over.
func (r *tableReader) bind(h header) {
	closest := make(map[*Column]closeness)
	for _, m := range h.matches {
		closest[m.column] = max(closest[m.column], m.closeness)
	}
	var unused []match
	var renamed []string
	for _, m := range h.matches {
		r.headed[m.col], r.lastCol = true, m.col
		switch {
		case m.column == nil || m.closeness < closest[m.column]:
			unused = append(unused, m)
		case r.Has(m.column):
			r.failed = true
			r.log.Errorf(r.headerCell(m), `The headers in %s and %s both mean %s. Rename one, or choose with the setting Column names, as in "%s = %[3]s".`,
				r.Header(m.column).Cell(), r.headerCell(m).Cell(), m.column.Name, m.text)
		default:
			r.bindColumn(m)
			if m.complement {
				renamed = append(renamed, fmt.Sprintf(`"%s" as 1 - %s`, m.text, m.column.Name))
			} else if m.closeness != byName && m.closeness != byFamily {
				renamed = append(renamed, fmt.Sprintf(`"%s" as %s`, m.text, m.column.Name))
			}
		}
	}
	if len(renamed) > 0 {
		r.log.Notef(r.header, "Headers were read thus: %s.", SomeWords(renamed))
	}
	r.reportUnused(unused)
	for _, c := range r.sheet.Columns {
		if c.Required && !h.names(c) {
			r.Errorf(nil, `There is no column %s. Add it, or name yours in the setting Column names, as in "My header = %[1]s".`, c.Name)
		}
	}
}

func (r *tableReader) bindColumn(m match) {
	c := m.column
	if family := c; family.Family != nil {
		if slices.ContainsFunc(r.members[family], func(other Member) bool { return other.Label == m.label }) {
			r.failed = true
			r.log.Errorf(r.headerCell(m), `The column "%s" stands twice. Remove one.`, m.text)
			return
		}
		c = &Column{Name: m.text, Kind: c.Kind, Range: c.Range, Default: c.Default}
		if family.InBasisPoints() {
			c.Name += " (bp)"
		}
		r.members[family] = append(r.members[family], Member{m.label, c})
	}
	switch {
	case !m.unit.fits(c.Kind) && c.Kind >= Number:
		r.failed = true
		r.log.Errorf(r.headerCell(m), `The header "%s" gives a unit that does not suit %s, which must be %s. Correct the header.`, m.text, c.Name, c.Accepts())
	case m.closeness == byRemark && c.Kind >= Number:
		r.log.Warnf(r.headerCell(m), `The header "%s" is read as %s, whatever its brackets say. If it is something else, rename it. %s`, m.text, c.Name, c.Help)
	}
	b := &boundColumn{
		cellReader: cellReader{column: c, label: m.text, unit: m.unit, complement: m.complement, log: r.log},
		field:      &field{col: m.col},
		header:     m.whole,
	}
	if m.closeness == byName {
		b.label = withoutUnitSuffix(c.Name)
	}
	for _, merge := range r.grid.Merges {
		if merge.From.Col == m.col && merge.From.Row > r.header.Ref.Row && c.Kind != Amount && c.Kind != Count {
			b.merges = append(b.merges, merge)
		}
	}
	slices.SortFunc(b.merges, func(a, b xlsx.Range) int { return a.From.Row - b.From.Row })
	r.fields[c], r.columns = b.field, append(r.columns, b)
}

func withoutUnitSuffix(name string) string { return tidy(withoutUnitBrackets(name)) }

func (r *tableReader) reportUnused(unused []match) {
	var lacking, names []string
	for _, c := range r.sheet.Columns {
		if !r.Has(c) && c.Family == nil {
			lacking = append(lacking, withoutUnitSuffix(c.Name))
		}
	}
	for _, m := range unused {
		if meant, ok := Nearest(m.name, lacking); ok {
			r.log.Warnf(r.headerCell(m), `The column "%s" was not used. If you mean %s, correct the header.`, m.text, meant)
		} else {
			names = append(names, `"`+m.text+`"`)
		}
	}
	if len(names) > 0 {
		r.log.Notef(r.headerCell(unused[0]), "Columns that were not used: %s.", SomeWords(names))
	}
}

// decideMarks settles the decimal mark of each column: by the setting, else by
// what the column's text proves, else by what the sheet's does. The order of
// day and month is settled by the setting or the column alone.
func (r *tableReader) decideMarks(body []xlsx.Row, conv conventions) {
	for _, row := range body {
		for _, b := range r.columns {
			if b.column.Kind >= Number {
				b.observe(r.grid.Cell(row, b.col))
			}
		}
	}
	var sheet marks
	for _, b := range r.columns {
		sheet |= b.marks
	}
	for _, b := range r.columns {
		b.marks, b.orders = cmp.Or(conv.marks, b.marks, sheet), cmp.Or(conv.orders, b.orders)
	}
}

func (r *tableReader) readRows(body []xlsx.Row) {
	sorter := newRowSorter(r)
	for i, row := range body {
		if sorter.isData(body, i) {
			r.readRow(row)
			sorter.count(row)
		}
	}
	sorter.report()
}

func (r *tableReader) readRow(row xlsx.Row) {
	before := r.log.Errors()
	for _, b := range r.columns {
		b.at = cellPlace(r.Name, row.Index, b.col)
		v := b.read(b.cell(r.grid, row))
		switch {
		case v.form == blank && b.column.Required:
			v = b.fail("%s is blank. Enter %s, or delete the row.", b.label, b.wanted())
		case v.form > invalid && b.column.Unique:
			v = r.checkUnique(b, v, row)
		}
		b.append(b.column, v)
	}
	if next := r.grid.Cell(row, r.lastCol+1); r.grid.CSV && next.Kind != xlsx.Empty && r.grid.Cell(row, r.lastCol).Kind != xlsx.Empty {
		r.log.Errorf(cellPlace(r.Name, row.Index, r.lastCol+1),
			"This row has more fields than the header, so its values may stand in the wrong columns. Put quotes round any value that holds the delimiter, or give the column a header.")
	}
	r.rows, r.bad = append(r.rows, int32(row.Index)), append(r.bad, r.log.Errors() > before)
	r.failed = r.failed || r.log.Errors() > before
}

func (b *boundColumn) wanted() string {
	if b.column.Kind == Text {
		return "it"
	}
	return b.column.Accepts()
}

// cell gives the row's cell, or that of a merged block which covers it.
func (b *boundColumn) cell(g *xlsx.Grid, row xlsx.Row) xlsx.Cell {
	for len(b.merges) > 0 && b.merges[0].To.Row < row.Index {
		b.merges = b.merges[1:]
	}
	if len(b.merges) > 0 && b.merges[0].From.Row < row.Index {
		return g.At(b.merges[0].From)
	}
	return g.Cell(row, b.col)
}

func (r *tableReader) checkUnique(b *boundColumn, v value, row xlsx.Row) value {
	if b.seen == nil {
		b.seen = make(map[string]int, len(r.grid.Rows))
	}
	key := v.text
	if b.column.Kind >= Number {
		key = fmt.Sprint(v.term().Date.Unix(), v.term().Years)
	}
	if first, ok := b.seen[key]; ok {
		b.fail("%s %s is repeated: it stands in row %d too. Give each row its own, or delete the copy.", b.label, quoted(b.cell(r.grid, row)), first+1)
		return v
	}
	b.seen[key] = row.Index
	return v
}
