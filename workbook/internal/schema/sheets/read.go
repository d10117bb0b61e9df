package sheets

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// tableReader reads one sheet into a Table.
type tableReader struct {
	table   *Table
	sheet   *schema.Sheet
	located *layout.Table
	grid    *xlsx.Grid
	columns []*columnReader // from left to right
	ledger  []*columnReader // in the order of the sheet's Ledger
	filter  rowFilter
	next    int // the index in the grid of the next row below the header
}

// columnReader reads one column of the sheet into its field.
type columnReader struct {
	*layout.BoundColumn
	field    *field
	unscaled bool // its numbers mean what they say
	required bool // a blank is an error
	joins    bool // it is a further header of a column that an earlier one has read
	codes    codeMap
}

// readTable returns nil for a sheet without data, such as a blank template.
func (in *finder) readTable(sheet *schema.Sheet, g *xlsx.Grid, log *issue.Log) *Table {
	conv := in.conv
	conv.Confirmed = in.confirmed
	conv.Supplied = func(c *schema.Column) bool { return in.defaultFor(sheet, c) != nil }
	located := layout.Locate(in.readable(sheet), in.matcher(sheet), layout.TopOf(g), conv, log)
	if located == nil {
		return nil
	}
	t := newTable(g.Name, located.Header, log)
	t.failed = located.Failed
	if len(located.Columns) == 0 && len(located.Unused) == 0 {
		return t
	}
	headerIsWhole := t.OK()
	t.parts[0].headers = located.HeaderCells()
	t.parts[0].unused = located.Unused
	t.parts[0].grid = g
	r := tableReader{table: t, sheet: sheet, located: located, grid: g, next: len(g.Rows) - len(located.Body)}
	in.applyUnitSettings(located, g, log)
	if sheet.Ledger != nil {
		in.dateByTitle(t, located)
	}
	r.openColumns(in, conv)
	r.filter = in.filterFor(sheet, located, g, log)
	located.EachDataRow(r.takeRow, r.skipRow)
	r.reportUnknownCodes()
	located.CheckFields(t.rows, t.bad)
	t.failed = t.failed || located.Failed
	if t.Len()+t.tally.Filtered.Rows == 0 && (t.OK() || len(located.Body) == 0) && located.IsUnremarked() {
		return nil
	}
	located.CheckUnits(t.rows)
	if t.Len()+t.tally.Filtered.Rows == 0 && t.OK() {
		t.Errorf(nil, "No row of data was found under this header. Enter the data, or clear the sheet.")
	}
	// A book is used whole or not at all, so its rows can stay, and show what else there is to ask.
	if !headerIsWhole && sheet.Ledger == nil {
		t.dropRows()
	}
	return t
}

func newTable(name string, header issue.Place, log *issue.Log) *Table {
	return &Table{
		Name: name, log: log, parts: []*part{{header: header, columns: make(map[*schema.Column]partColumn)}},
		fields: make(map[*schema.Column]*field), members: make(map[*schema.Column][]Member),
	}
}

// openColumns gives each column of the sheet a field of the table.
func (r *tableReader) openColumns(in *finder, conv layout.Conventions) {
	t := r.table
	rows := len(r.located.Body)
	t.rows = make([]int32, 0, rows)
	t.bad = make([]bool, 0, rows)
	for _, bound := range r.located.Columns {
		c := bound.Column
		b := &columnReader{BoundColumn: bound, field: t.fields[c], joins: t.Has(c), required: c.Required && !conv.Supplied(c)}
		b.codes = in.codesFor(r.sheet, bound)
		isQuantity := c.Kind == schema.Number || c.Kind == schema.Rate || c.Kind == schema.Amount
		b.unscaled = isQuantity && bound.Unit.Exponent() == 0 && !bound.Complement && !c.List && !c.InMillions() && b.codes.isEmpty()
		r.columns = append(r.columns, b)
		if b.joins {
			continue
		}
		b.field = new(field)
		b.field.reserve(c, min(rows, xlsx.MaxCells/len(r.located.Columns)))
		t.fields[c] = b.field
		t.parts[0].columns[c] = partColumn{col: bound.Col, naming: bound.Naming}
		if bound.Family != nil {
			t.members[bound.Family] = append(t.members[bound.Family], Member{bound.Member, c})
		}
	}
	for _, c := range r.sheet.Ledger {
		if i := slices.IndexFunc(r.columns, func(b *columnReader) bool { return b.Column == c }); i >= 0 {
			r.ledger = append(r.ledger, r.columns[i])
		}
	}
}

// takeRow reads a row of data, unless the filter leaves it out.
func (r *tableReader) takeRow(row xlsx.Row) {
	t := r.table
	errorsBefore := t.log.Errors()
	if r.filter.keeps(r.grid, row) {
		r.readRow(row)
	} else {
		t.tally.Filtered.Add(r.ledgerAmount(row))
		for _, b := range r.columns {
			b.Figure = 0
			if b.Column.Summable() { // a total further down counts this row too
				b.Figure, _ = b.Peek(b.Cell(r.grid, row))
			}
		}
	}
	t.failed = t.failed || t.log.Errors() > errorsBefore
	r.next++
}

func (r *tableReader) skipRow(row xlsx.Row) {
	r.table.tally.Remarks.Add(r.ledgerAmount(row))
	r.next++
}

// ledgerAmount gives the amount of a row that is not read, or 0.
func (r *tableReader) ledgerAmount(row xlsx.Row) float64 {
	for _, b := range r.ledger {
		if amount, ok := b.Peek(b.Cell(r.grid, row)); ok {
			return amount
		}
	}
	return 0
}

func (r *tableReader) readRow(row xlsx.Row) {
	t := r.table
	errorsBefore := t.log.Errors()
	invalid := false
	for _, b := range r.columns {
		v := r.readCell(b, row)
		b.Figure = v.Number
		invalid = invalid || v.Form == parse.Invalid
		if b.joins {
			b.join(t.Len(), v)
		} else {
			b.field.append(b.Column, v)
		}
	}
	if at, overruns := r.located.Overrun(row); overruns {
		t.log.Errorf(at, "This row has more fields than the header, so its values may stand in the wrong columns. Put quotes round any value that holds the delimiter, or give the column a header.")
	}
	t.rows = append(t.rows, int32(row.Index))
	t.parts[0].rows = append(t.parts[0].rows, int32(r.next))
	t.bad = append(t.bad, invalid || t.log.Errors() > errorsBefore)
	t.failed = t.failed || invalid
}

// join adds an amount to that of an earlier header. Of flags, a yes under any header counts.
func (b *columnReader) join(row int, v parse.Value) {
	earlier := b.field.at(row)
	if earlier.Form == parse.Invalid || v.Form == parse.Blank || earlier.Number != 0 && !b.Column.AddsUp {
		return
	}
	v.Number += earlier.Number
	b.field.set(row, v)
}

func (r *tableReader) readCell(b *columnReader, row xlsx.Row) parse.Value {
	c := b.Cell(r.grid, row)
	if b.takesAsItIs(c) {
		return parse.Value{Form: parse.Plain, Number: c.Number}
	}
	b.At = issue.AtCell(r.table.Name, row.Index, b.Col)
	v, mapped := b.codes.translate(c)
	if !mapped {
		v = b.Read(c)
	}
	if v.Form == parse.Blank && b.required {
		if b.Column.Numbered {
			r.table.log.Ask(numberingQuestion(b.At, r.sheet, b.Header, "is blank in some rows"))
		}
		return b.Fail("%s is blank. Enter %s, or delete the row.", b.Label, b.wanted())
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
