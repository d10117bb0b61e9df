package sheets

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// part is the rows of a table that one of the user's sheets gave.
type part struct {
	header  issue.Place // its first cell
	first   int         // the table's index of the part's first row
	columns map[*schema.Column]partColumn

	moves moves

	headers   []layout.Unused // all of them, used or not
	unused    []layout.Unused
	forgotten []layout.Unused // unused, and with their cells freed
	grid      *xlsx.Grid      // nil once no unused column will be looked at
	rows      []int32         // by row of the part: an index into the grid's rows
}

type partColumn struct {
	col    int
	naming layout.Naming
}

// origin is where the blank cells of a table took a value from.
type origin struct {
	at     issue.Place // of a default
	lookup *Table      // or a look-up
	sheet  *schema.Sheet
	rows   []int32 // by row of the table: the row of the look-up that has its key, or noRow
}

const noRow = -1

func (t *Table) partOf(row int) *part {
	last := len(t.parts) - 1
	for last > 0 && t.parts[last].first > row {
		last--
	}
	return t.parts[last]
}

func (p *part) headerOf(c *schema.Column) issue.Place { return p.placeOf(p.header.Ref.Row, c) }

// placeOf gives the user's cell for a column, in a row of the grid that was read.
func (p *part) placeOf(row int, c *schema.Column) issue.Place {
	at := p.header
	at.Ref.Row = row
	if bound, ok := p.columns[c]; ok {
		at.Ref.Col = bound.col
	}
	return p.moves.back(at)
}

// Header gives the header cell of a column, or the first one if the sheet lacks
// the column or c is nil.
func (t *Table) Header(c *schema.Column) issue.Place {
	for _, p := range t.parts {
		if _, ok := p.columns[c]; ok {
			return p.headerOf(c)
		}
	}
	return t.parts[0].headerOf(nil)
}

// Naming gives the header that the row's own sheet has for a column, if it has one.
func (r Row) Naming(c *schema.Column) (layout.Naming, bool) {
	bound, ok := r.table.partOf(r.i).columns[c]
	return bound.naming, ok
}

// Sheets gives the table's rows by the user's sheet that they stand on.
func (t *Table) Sheets() []Span {
	spans := make([]Span, len(t.parts))
	to := t.Len()
	for k, p := range slices.Backward(t.parts) {
		spans[k] = Span{table: t, part: p, From: min(p.first, to), To: to}
		to = spans[k].From
	}
	return spans
}

// Span is the rows of a table that stand on one of the user's sheets.
type Span struct {
	From, To int // the first row, and one past the last

	table *Table
	part  *part
}

// Name gives the user's name for the sheet.
func (s Span) Name() string { return s.part.header.Sheet }

// Header gives the header cell of a column, or the sheet's first one if it lacks the column.
func (s Span) Header(c *schema.Column) issue.Place { return s.part.headerOf(c) }

// Naming gives the sheet's header for a column, if it has one.
func (s Span) Naming(c *schema.Column) (layout.Naming, bool) {
	bound, ok := s.part.columns[c]
	return bound.naming, ok
}

func (r Row) origin(c *schema.Column) *origin {
	if f := r.table.fields[c]; f != nil && f.origins != nil && f.origins[r.i] != 0 {
		return &r.table.origins[f.origins[r.i]-1]
	}
	return nil
}

// ByDefault reports whether the cell took its value from the setting Column defaults.
func (r Row) ByDefault(c *schema.Column) bool {
	o := r.origin(c)
	return o != nil && o.lookup == nil
}

// LookedUp gives the look-up sheet and the row there from which the cell took its value. The sheet is nil if it did not.
func (r Row) LookedUp(c *schema.Column) (*schema.Sheet, Row) {
	if o := r.origin(c); o != nil && o.lookup != nil {
		return o.sheet, o.lookup.Row(int(o.rows[r.i]))
	}
	return nil, Row{}
}

// Place gives the cell that a column's value came from. That is the row's first
// cell if the sheet lacks the column or c is nil. A setting that is not on a sheet has no place.
func (r Row) Place(c *schema.Column) issue.Place {
	if f := r.table.fields[c]; f != nil && f.place != nil {
		return *f.place
	}
	if sheet, source := r.LookedUp(c); sheet != nil {
		return source.Place(c)
	}
	if o := r.origin(c); o != nil && o.at.AtCell {
		return o.at
	}
	return r.OwnPlace(c)
}

// OwnPlace is Place on the row's own sheet, wherever the value came from.
func (r Row) OwnPlace(c *schema.Column) issue.Place {
	return r.table.partOf(r.i).placeOf(int(r.table.rows[r.i]), c)
}

// extend adds the rows of another sheet of the same kind.
func (t *Table) extend(more *Table) {
	rows := t.Len()
	for family, members := range more.members {
		for _, m := range members {
			t.adoptMember(family, m, more)
		}
	}
	for c, added := range more.fields {
		f := t.field(c)
		for i := range more.Len() {
			f.append(c, added.at(i))
		}
	}
	for _, p := range more.parts {
		p.first += rows
	}
	t.parts = append(t.parts, more.parts...)
	t.rows = append(t.rows, more.rows...)
	t.bad = append(t.bad, more.bad...)
	t.failed = t.failed || more.failed
	t.tally.add(more.tally)
	for c, f := range t.fields {
		f.padTo(c, t.Len())
	}
}

// adoptMember makes a member of a family in more the same column as that of its label in t.
func (t *Table) adoptMember(family *schema.Column, m Member, more *Table) {
	i := slices.IndexFunc(t.members[family], func(own Member) bool { return spelling.Fold(own.Label) == spelling.Fold(m.Label) })
	if i < 0 {
		t.members[family] = append(t.members[family], m)
	} else {
		more.Reassign(m.Column, t.members[family][i].Column)
	}
}

// dropRows leaves a table whose header is in error with no rows, as none is whole.
func (t *Table) dropRows() {
	t.failed = true
	t.rows = nil
	t.bad = nil
	for c, f := range t.fields {
		f.reserve(c, 0)
		f.lists = nil
	}
}
