package sheets

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// columnDefault is an entry of the setting Column defaults.
type columnDefault struct {
	*entry
	column, value string
	sheet         string // our name for the one sheet on which it holds; "" is all
}

// defaultFor gives the entry that holds for a column of a sheet, or nil. An entry
// reaches a column by another spelling only on the book, or if no sheet has a column of that very name.
func (in *finder) defaultFor(sheet *schema.Sheet, c *schema.Column) *columnDefault {
	if sheet.NoDefaults || sheet.Auxiliary || c.Unique || c.Family != nil {
		return nil
	}
	for i := range in.defaults {
		d := &in.defaults[i]
		named := in.matcher(sheet).Named(d.column)
		if named.Column == c && (d.sheet == "" || d.sheet == sheet.Name) && (named.IsOwnName() || sheet.Ledger != nil || !in.isOwnNameSomewhere(d.column)) {
			return d
		}
	}
	return nil
}

func (in *finder) isOwnNameSomewhere(column string) bool {
	return slices.ContainsFunc(in.format.Sheets, func(s *schema.Sheet) bool { return !s.Auxiliary && in.matcher(s).Named(column).IsOwnName() })
}

// defaultValue reads the default for a column of a table's sheet. It is blank if there is none.
func (in *finder) defaultValue(sheet *schema.Sheet, t *Table, c *schema.Column) (parse.Value, issue.Place) {
	d := in.defaultFor(sheet, c)
	if d == nil {
		return parse.Value{}, issue.Place{}
	}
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
	return v, d.at
}

// applyDefaults fills the blanks of a table from the setting Column defaults.
func (in *finder) applyDefaults(sheet *schema.Sheet, t *Table) {
	for _, c := range sheet.Columns {
		v, at := in.defaultValue(sheet, t, c)
		if v.Form == parse.Blank || t.Len() == 0 {
			continue
		}
		f := t.field(c)
		t.defaulted = append(t.defaulted, c)
		t.origins = append(t.origins, origin{at: at})
		for i, form := range f.forms {
			if form == parse.Blank {
				f.fill(i, v, uint8(len(t.origins)))
				t.bad[i] = t.bad[i] || v.Form == parse.Invalid
			}
		}
	}
}
