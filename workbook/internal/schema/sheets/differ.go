package sheets

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
)

// CellsDiffer gives the test of whether a facility that is in both books has another value in a
// column. A Time that is a date counts in years. The test is nil if neither book has the column.
func CellsDiffer(opening, closing Period, c *schema.Column) func(Pair) bool {
	before := opening.column(c)
	after := closing.column(c)
	if before.field == nil && after.field == nil {
		return nil
	}
	return func(p Pair) bool { return !sameValue(before.value(c, p.Opening), after.value(c, p.Closing)) }
}

// SettingDiffers reports whether two periods give a setting differently. It puts the setting in force in neither.
func SettingDiffers(opening, closing Period, c *schema.Column) bool {
	given := func(p Period) parse.Value {
		if f := p.Settings.table.fields[c]; f != nil {
			return f.at(0)
		}
		return parse.Value{}
	}
	return !sameValue(given(opening), given(closing))
}

// SheetDiffers reports whether a sheet may say something else in two periods. Rows in another order count as a difference.
func SheetDiffers(opening, closing Period, sheet *schema.Sheet) bool {
	before := opening.sheets[sheet]
	after := closing.sheets[sheet]
	switch {
	case before == nil || after == nil:
		return before != after
	case before.matrix != nil:
		return !sameMatrix(before.matrix, after.matrix) || !slices.EqualFunc(before.matrix.Blocks, after.matrix.Blocks, sameBlock)
	case before.table.Len() != after.table.Len() || len(before.table.fields) != len(after.table.fields):
		return true
	}
	for c, f := range before.table.fields {
		was := columnSide{field: f, day: opening.Date}
		is := columnSide{field: after.table.fields[after.table.counterpart(c, before.table)], day: closing.Date}
		for row := range int32(before.table.Len()) {
			if !sameValue(was.value(c, row), is.value(c, row)) {
				return true
			}
		}
	}
	return false
}

// counterpart gives the table's column for a column of another table. A member of a family is found by its label.
func (t *Table) counterpart(c *schema.Column, other *Table) *schema.Column {
	for family, members := range other.members {
		theirs := slices.IndexFunc(members, func(m Member) bool { return m.Column == c })
		if theirs < 0 {
			continue
		}
		for _, own := range t.members[family] {
			if own.Label == members[theirs].Label {
				return own.Column
			}
		}
	}
	return c
}

func sameValue(a, b parse.Value) bool {
	return a.Form == b.Form && (a.Form <= parse.Invalid || sameNumber(a.Number, b.Number) && a.Text == b.Text && slices.EqualFunc(a.List, b.List, sameValue))
}

func sameNumber(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func sameMatrix(a, b *layout.Matrix) bool {
	sameRow := func(x, y []float64) bool { return slices.EqualFunc(x, y, sameNumber) }
	return slices.Equal(a.Down, b.Down) && slices.Equal(a.Across, b.Across) && slices.EqualFunc(a.Values, b.Values, sameRow)
}

func sameBlock(a, b *layout.Block) bool {
	return a.Period.Term == b.Period.Term && a.SaysCounts == b.SaysCounts && sameMatrix(a.Matrix, b.Matrix)
}
