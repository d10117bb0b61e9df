package sheets

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// columnDefault is an entry of the setting Column defaults.
type columnDefault struct {
	*entry
	column, value string
	sheet         string // our name for the one sheet on which it holds; "" is all
	part          string // the user's name for the one sheet of theirs on which it holds; "" is all
}

// defaultFor gives the entry that holds for a column of a sheet, or nil. An entry
// reaches a column by another spelling only on the book, or if no sheet has a column of that very name.
func (in *finder) defaultFor(sheet *schema.Sheet, c *schema.Column) *columnDefault {
	return in.defaultOn("", sheet, c)
}

// defaultOn is defaultFor on one of the user's sheets, for which an answer may give a default of its own.
func (in *finder) defaultOn(part string, sheet *schema.Sheet, c *schema.Column) *columnDefault {
	if sheet.NoDefaults || sheet.Auxiliary || c.Unique || c.Family != nil {
		return nil
	}
	var inherited *columnDefault // from the sheet that this one is Like
	for i := range in.defaults {
		d := &in.defaults[i]
		if d.part != "" && !(Source{Name: part}).isCalled(d.part) {
			continue
		}
		named := in.matcher(sheet).Named(d.column)
		switch {
		case named.Column != c || !named.IsOwnName() && sheet.Ledger == nil && in.isOwnNameSomewhere(d.column):
		case d.sheet == "" || d.sheet == sheet.Name:
			return d
		case sheet.Like != nil && d.sheet == sheet.Like.Name:
			inherited = cmp.Or(inherited, d)
		}
	}
	return inherited
}

func (in *finder) isOwnNameSomewhere(column string) bool {
	return slices.ContainsFunc(in.format.Sheets, func(s *schema.Sheet) bool { return !s.Auxiliary && in.matcher(s).Named(column).IsOwnName() })
}

// defaultValue reads a default for a column of a table's sheet.
func (in *finder) defaultValue(d *columnDefault, sheet *schema.Sheet, t *Table, c *schema.Column) parse.Value {
	d.used = true
	named := in.matcher(sheet).Named(d.column)
	reader := parse.Reader{Column: c, Label: "The default for " + c.Name, Unit: named.Unit, Complement: named.Complement, Log: t.log, At: d.at}
	reader.Marks = parse.DecimalPoint // as an answer is spelled
	if d.origin != answered {
		reader.Marks = cmp.Or(in.conv.Marks, reader.Marks)
	}
	reader.Orders = in.conv.Orders
	errorsBefore := t.log.Errors()
	layout.CheckHeading(named, d.at, t.log)
	v := reader.Read(xlsx.Cell{Kind: xlsx.Text, Text: d.value})
	if t.log.Errors() > errorsBefore {
		t.failed = true
		v.Form = parse.Invalid
	}
	return v
}

// applyDefaults fills the blanks of a table from the setting Column defaults.
func (in *finder) applyDefaults(sheet *schema.Sheet, t *Table) {
	for _, c := range opened(sheet).Columns {
		var last *columnDefault
		var v parse.Value
		for _, span := range t.Sheets() {
			d := in.defaultOn(span.Name(), sheet, c)
			if d == nil {
				continue
			}
			if d != last {
				last = d
				v = in.defaultValue(d, sheet, t, c)
				t.origins = append(t.origins, origin{at: d.at})
			}
			if v.Form != parse.Blank && span.From < span.To {
				t.fillBlanks(span, c, v)
			}
		}
	}
}

// fillBlanks gives the blanks of a column, on one of the user's sheets, a value from the table's last origin.
func (t *Table) fillBlanks(span Span, c *schema.Column, v parse.Value) {
	if !slices.Contains(t.defaulted, c) {
		t.defaulted = append(t.defaulted, c)
	}
	f := t.field(c)
	for i := span.From; i < span.To; i++ {
		if f.forms[i] == parse.Blank {
			f.fill(i, v, uint8(len(t.origins)))
			t.bad[i] = t.bad[i] || v.Form == parse.Invalid
		}
	}
}
