package sheets

import (
	"fmt"
	"math"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// tableReader reads one sheet into a Table.
type tableReader struct {
	table   *Table
	located *layout.Table
	grid    *xlsx.Grid
	columns []*columnReader // from left to right
}

// columnReader reads one column of the sheet into its field.
type columnReader struct {
	*layout.BoundColumn
	field    *field
	unscaled bool           // its numbers mean what they say
	seen     map[string]int // row by value, if Unique
}

// readTable returns nil for a sheet without data, such as a blank template.
func readTable(sheet *schema.Sheet, m *layout.Matcher, g *xlsx.Grid, conv layout.Conventions, log *issue.Log) *Table {
	located := layout.Locate(sheet, m, layout.TopOf(g), conv, log)
	if located == nil {
		return nil
	}
	t := &Table{
		Name: g.Name, log: log, header: located.Header, failed: located.Failed,
		fields: make(map[*schema.Column]*field), members: make(map[*schema.Column][]Member),
	}
	if len(located.Columns) == 0 {
		return t
	}
	headerIsWhole := t.OK()
	r := tableReader{table: t, located: located, grid: g}
	r.openColumns()
	located.EachDataRow(r.readRow)
	located.CheckFields(t.rows, t.bad)
	t.failed = t.failed || located.Failed
	if t.Len() == 0 && (t.OK() || len(located.Body) == 0) && located.IsUnremarked() {
		return nil
	}
	located.CheckUnits(t.rows)
	if t.Len() == 0 && t.OK() {
		t.Errorf(nil, "No row of data was found under this header. Enter the data, or clear the sheet.")
	}
	if !headerIsWhole {
		t.rows = nil // their cells were checked, but no row is whole
	}
	return t
}

// openColumns gives each column of the sheet a field of the table.
func (r *tableReader) openColumns() {
	t := r.table
	rows := len(r.located.Body)
	t.rows = make([]int32, 0, rows)
	t.bad = make([]bool, 0, rows)
	for _, bound := range r.located.Columns {
		c := bound.Column
		b := &columnReader{BoundColumn: bound, field: &field{col: bound.Col}}
		isQuantity := c.Kind == schema.Number || c.Kind == schema.Rate || c.Kind == schema.Amount
		b.unscaled = isQuantity && bound.Unit.Exponent() == 0 && !bound.Complement && !c.List && !c.Unique && !c.InMillions()
		b.field.reserve(c, min(rows, xlsx.MaxCells/len(r.located.Columns)))
		t.fields[c] = b.field
		if bound.Family != nil {
			t.members[bound.Family] = append(t.members[bound.Family], Member{bound.Member, c})
		}
		r.columns = append(r.columns, b)
	}
}

func (r *tableReader) readRow(row xlsx.Row) {
	t := r.table
	errorsBefore := t.log.Errors()
	for _, b := range r.columns {
		v := r.readCell(b, row)
		b.field.append(b.Column, v)
		b.Figure = v.Number
	}
	if at, overruns := r.located.Overrun(row); overruns {
		t.log.Errorf(at, "This row has more fields than the header, so its values may stand in the wrong columns. Put quotes round any value that holds the delimiter, or give the column a header.")
	}
	bad := t.log.Errors() > errorsBefore
	t.rows = append(t.rows, int32(row.Index))
	t.bad = append(t.bad, bad)
	t.failed = t.failed || bad
}

func (r *tableReader) readCell(b *columnReader, row xlsx.Row) parse.Value {
	c := b.Cell(r.grid, row)
	if b.takesAsItIs(c) {
		return parse.Value{Form: parse.Plain, Number: c.Number}
	}
	b.At = issue.AtCell(r.table.Name, row.Index, b.Col)
	v := b.Read(c)
	switch {
	case v.Form == parse.Blank && b.Column.Required:
		return b.Fail("%s is blank. Enter %s, or delete the row.", b.Label, b.wanted())
	case v.Form > parse.Invalid && b.Column.Unique:
		r.checkUnique(b, v, row)
	}
	return v
}

// takesAsItIs is the short way for most cells of a large book: a number that
// needs no scaling and no remark.
func (b *columnReader) takesAsItIs(c xlsx.Cell) bool {
	return b.unscaled && c.Kind == xlsx.Number && (c.Shown == xlsx.Plain || c.Shown == xlsx.Percent && b.Column.Kind == schema.Rate) &&
		b.Column.Range.Contains(c.Number) && math.Abs(c.Number) <= parse.Largest
}

func (b *columnReader) wanted() string {
	if b.Column.Kind == schema.Text {
		return "it"
	}
	return b.Column.Accepts()
}

func (r *tableReader) checkUnique(b *columnReader, v parse.Value, row xlsx.Row) {
	if b.seen == nil {
		b.seen = make(map[string]int, len(r.grid.Rows))
	}
	key := v.Text
	if b.Column.Kind >= schema.Number {
		key = fmt.Sprint(v.Term().Date.Unix(), v.Term().Years)
	}
	if first, ok := b.seen[key]; ok {
		b.Fail("%s %s is repeated: it stands in row %d too. Give each row its own, or delete the copy.", b.Label, parse.Quoted(b.Cell(r.grid, row)), first+1)
		return
	}
	b.seen[key] = row.Index
}
