package sheets

import (
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
)

// field is the values of one column, kept compactly, as a book may have a
// million rows.
type field struct {
	place   *issue.Place // of a setting, whose cell is not given by its row
	forms   []parse.Form
	numbers []float64
	texts   []string
	lists   [][]parse.Value
	origins []uint8 // by row: 0 for its own cell, else one more than an index into Table.origins; nil if all are 0
}

func (f *field) reserve(c *schema.Column, rows int) {
	f.forms = make([]parse.Form, 0, rows)
	switch {
	case c.List:
	case c.Kind == schema.Text || c.Kind == schema.Choice:
		f.texts = make([]string, 0, rows)
	default:
		f.numbers = make([]float64, 0, rows)
	}
}

func (f *field) append(c *schema.Column, v parse.Value) {
	f.forms = append(f.forms, v.Form)
	switch {
	case c.List:
		f.lists = append(f.lists, v.List)
	case c.Kind == schema.Text || c.Kind == schema.Choice:
		f.texts = append(f.texts, v.Text)
	default:
		f.numbers = append(f.numbers, v.Number)
	}
}

// at gives the value in a row.
func (f *field) at(i int) parse.Value {
	v := parse.Value{Form: f.forms[i]}
	switch {
	case f.lists != nil:
		v.List = f.lists[i]
	case f.texts != nil:
		v.Text = f.texts[i]
	default:
		v.Number = f.numbers[i]
	}
	return v
}

func (f *field) set(i int, v parse.Value) {
	f.forms[i] = v.Form
	switch {
	case f.lists != nil:
		f.lists[i] = v.List
	case f.texts != nil:
		f.texts[i] = v.Text
	default:
		f.numbers[i] = v.Number
	}
}

// fill gives a blank cell a value from elsewhere.
func (f *field) fill(i int, v parse.Value, origin uint8) {
	if f.origins == nil {
		f.origins = make([]uint8, len(f.forms))
	}
	f.set(i, v)
	f.origins[i] = origin
}

// padTo adds blanks up to a number of rows.
func (f *field) padTo(c *schema.Column, rows int) {
	for len(f.forms) < rows {
		f.append(c, parse.Value{})
	}
}

// field gives the values of a column, and adds the column, all blank, if the table lacks it.
func (t *Table) field(c *schema.Column) *field {
	if t.fields[c] == nil {
		t.fields[c] = new(field)
		t.fields[c].reserve(c, t.Len())
		t.fields[c].padTo(c, t.Len())
	}
	return t.fields[c]
}
