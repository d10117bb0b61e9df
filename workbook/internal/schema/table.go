package schema

import (
	"math"
	"time"
)

// Table is an input sheet, read and checked cell by cell. What was wrong is in
// the log already; an analysis adds the checks that span cells.
type Table struct {
	Name string // of the sheet, as the workbook spells it

	log     *Log
	header  Place
	fields  map[*Column]*field
	members map[*Column][]Member
	rows    []int32 // the sheet's row for each of ours
	bad     []bool
	failed  bool
	usage   *usage // of the settings
}

// field is the values of one column, kept compactly, as a book may have a
// million rows.
type field struct {
	col     int
	place   *Place // of a setting, whose cell is not given by its row
	forms   []form
	numbers []float64
	texts   []string
	lists   [][]value
}

func (f *field) reserve(c *Column, rows int) {
	f.forms = make([]form, 0, rows)
	switch {
	case c.List:
	case c.Kind == Text || c.Kind == Choice:
		f.texts = make([]string, 0, rows)
	default:
		f.numbers = make([]float64, 0, rows)
	}
}

func (f *field) append(c *Column, v value) {
	f.forms = append(f.forms, v.form)
	switch {
	case c.List:
		f.lists = append(f.lists, v.list)
	case c.Kind == Text || c.Kind == Choice:
		f.texts = append(f.texts, v.text)
	default:
		f.numbers = append(f.numbers, v.number)
	}
}

// Member is one column of a family, such as the 5Y of tenors running across.
type Member struct {
	Label  string
	Column *Column
}

// Len is the number of rows. It is 0 if the header could not be read.
func (t *Table) Len() int { return len(t.rows) }

// Row gives a row; they count from 0.
func (t *Table) Row(i int) Row { return Row{t, i} }

// Rows yields each row in turn, with its index.
func (t *Table) Rows() func(yield func(int, Row) bool) {
	return func(yield func(int, Row) bool) {
		for i := 0; i < len(t.rows) && yield(i, Row{t, i}); i++ {
		}
	}
}

// OK reports whether the sheet is free of errors, those from Row.Errorf included.
func (t *Table) OK() bool { return !t.failed }

// Has reports whether the sheet has the column.
func (t *Table) Has(c *Column) bool { return t.fields[c] != nil }

// Members lists the columns of a family that the sheet has, from left to right.
func (t *Table) Members(family *Column) []Member { return t.members[family] }

// Header gives the header cell of a column, or the first one if the sheet lacks
// the column or c is nil.
func (t *Table) Header(c *Column) Place {
	at := t.header
	if f := t.fields[c]; f != nil {
		at.Ref.Col = f.col
	}
	return at
}

// Errorf records an error about the sheet as a whole, at Header(c).
func (t *Table) Errorf(c *Column, format string, args ...any) {
	t.failed = true
	t.log.Errorf(t.Header(c), format, args...)
}

// Row is one row of a Table, or the settings. Its getters give the column's
// Default for a cell that is blank, missing or in error, and with no Default
// "", NaN, false or a zero time.
type Row struct {
	table *Table
	i     int
}

// OK reports whether the row is free of errors, those from Errorf included.
func (r Row) OK() bool { return !r.table.bad[r.i] }

// field gives nil for a column that the sheet lacks.
func (r Row) field(c *Column) *field {
	if r.table.usage != nil {
		r.table.usage.note(r.table, c)
	}
	return r.table.fields[c]
}

func (r Row) form(c *Column) form {
	if f := r.field(c); f != nil {
		return f.forms[r.i]
	}
	return blank
}

// Has reports whether the user gave a valid value.
func (r Row) Has(c *Column) bool { return r.form(c) > invalid }

// Blank reports whether the user gave nothing. A cell in error is not blank, so
// a check for missing input does not report it a second time.
func (r Row) Blank(c *Column) bool { return r.form(c) == blank }

// Valid reports whether none of the cells is in error.
func (r Row) Valid(columns ...*Column) bool {
	for _, c := range columns {
		if r.form(c) == invalid {
			return false
		}
	}
	return true
}

func (r Row) value(c *Column) value {
	f := r.field(c)
	if f == nil || f.forms[r.i] <= invalid {
		return *c.defaultValue()
	}
	v := value{form: f.forms[r.i]}
	switch {
	case f.lists != nil:
		v.list = f.lists[r.i]
	case f.texts != nil:
		v.text = f.texts[r.i]
	default:
		v.number = f.numbers[r.i]
	}
	return v
}

// Text gives a Text, or the Name of a Choice.
func (r Row) Text(c *Column) string {
	if f := r.field(c); f != nil && f.texts != nil && f.forms[r.i] > invalid {
		return f.texts[r.i]
	}
	return c.defaultValue().text
}

// Number gives a Number, Count, Amount or Rate.
func (r Row) Number(c *Column) float64 { return r.NumberOr(c, math.NaN()) }

// NumberOr is Number with a value to stand for none.
func (r Row) NumberOr(c *Column, none float64) float64 {
	if f := r.field(c); f != nil && f.numbers != nil && f.forms[r.i] > invalid {
		return f.numbers[r.i]
	}
	if v := c.defaultValue(); v.form > invalid {
		return v.number
	}
	return none
}

// Int gives a Count, or 0.
func (r Row) Int(c *Column) int { return int(r.NumberOr(c, 0)) }

// Flag gives a Flag.
func (r Row) Flag(c *Column) bool { return r.NumberOr(c, 0) != 0 }

// Term gives a Time.
func (r Row) Term(c *Column) Term {
	if v := r.value(c); v.form > invalid {
		return v.term()
	}
	return Term{Years: math.NaN()}
}

// Date gives a Date, at midnight UTC.
func (r Row) Date(c *Column) time.Time { return r.Term(c).Date }

// Numbers gives a List of numbers.
func (r Row) Numbers(c *Column) []float64 {
	return each(r.value(c).list, func(v value) float64 { return v.number })
}

// Texts gives a List of texts or choices.
func (r Row) Texts(c *Column) []string {
	return each(r.value(c).list, func(v value) string { return v.text })
}

// Terms gives a List of times.
func (r Row) Terms(c *Column) []Term { return each(r.value(c).list, value.term) }

func each[E, T any](list []E, get func(E) T) []T {
	var all []T
	for _, v := range list {
		all = append(all, get(v))
	}
	return all
}

// Place gives the row's cell in a column, or its first cell if the sheet lacks
// the column or c is nil. A setting that is not on the sheet has no place.
func (r Row) Place(c *Column) Place {
	if f := r.table.fields[c]; f != nil && f.place != nil {
		return *f.place
	}
	at := r.table.Header(c)
	at.Ref.Row = int(r.table.rows[r.i])
	return at
}

// Errorf records an error at a cell, and marks the row and the table as not OK.
func (r Row) Errorf(c *Column, format string, args ...any) {
	r.table.bad[r.i], r.table.failed = true, true
	r.table.log.Errorf(r.Place(c), format, args...)
}

// Warnf records a warning at a cell.
func (r Row) Warnf(c *Column, format string, args ...any) {
	r.table.log.Warnf(r.Place(c), format, args...)
}

// Notef records a note at a cell.
func (r Row) Notef(c *Column, format string, args ...any) {
	r.table.log.Notef(r.Place(c), format, args...)
}
