package sheets

import (
	"math"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// Table is an input sheet, read and checked cell by cell. What was wrong is in
// the log already; an analysis adds the checks that span cells.
type Table struct {
	Name string // of the sheet, as the workbook spells it

	// TitleDate is the date above the header of a book, or the zero time.
	TitleDate time.Time

	log       *issue.Log
	parts     []*part // the user's sheets that it was read from, in order
	origins   []origin
	defaulted []*schema.Column
	tally     Tally
	fields    map[*schema.Column]*field
	members   map[*schema.Column][]Member
	rows      []int32 // the sheet's row for each of ours
	bad       []bool
	failed    bool
	blended   bool   // it is the book of a Blend, and may lack facilities that other sheets name
	usage     *usage // of the settings
}

// Member is one column of a family, such as the 5Y of tenors running across.
type Member struct {
	Label  string
	Column *schema.Column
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
func (t *Table) Has(c *schema.Column) bool { return t.fields[c] != nil }

// Members lists the columns of a family that the sheet has, from left to right.
func (t *Table) Members(family *schema.Column) []Member { return t.members[family] }

// Errorf records an error about the sheet as a whole, at Header(c).
func (t *Table) Errorf(c *schema.Column, format string, args ...any) {
	t.ErrorAt(t.Header(c), format, args...)
}

// ErrorAt records an error that is of no one row, and marks the table as not OK.
func (t *Table) ErrorAt(at issue.Place, format string, args ...any) {
	t.failed = true
	t.log.Errorf(at, format, args...)
}

// DefaultedColumns lists the columns that the setting Column defaults gives a value.
func (t *Table) DefaultedColumns() []*schema.Column { return t.defaulted }

// Row is one row of a Table, or the settings. Its getters give the column's
// Default for a cell that is blank, missing or in error, and with no Default
// "", NaN, false or a zero time.
type Row struct {
	table *Table
	i     int
}

// Index gives the row's place in its table, from 0.
func (r Row) Index() int { return r.i }

// OK reports whether the row is free of errors, those from Errorf included.
func (r Row) OK() bool { return !r.table.bad[r.i] }

// field gives nil for a column that the sheet lacks.
func (r Row) field(c *schema.Column) *field {
	if r.table.usage != nil {
		r.table.usage.note(r.table, c)
	}
	return r.table.fields[c]
}

func (r Row) form(c *schema.Column) parse.Form {
	if f := r.field(c); f != nil {
		return f.forms[r.i]
	}
	return parse.Blank
}

// Has reports whether the user gave a valid value.
func (r Row) Has(c *schema.Column) bool { return r.form(c) > parse.Invalid }

// Blank reports whether the user gave nothing. A cell in error is not blank, so
// a check for missing input does not report it a second time.
func (r Row) Blank(c *schema.Column) bool { return r.form(c) == parse.Blank }

// Valid reports whether none of the cells is in error.
func (r Row) Valid(columns ...*schema.Column) bool {
	for _, c := range columns {
		if r.form(c) == parse.Invalid {
			return false
		}
	}
	return true
}

func (r Row) value(c *schema.Column) parse.Value {
	f := r.field(c)
	if f == nil || f.forms[r.i] <= parse.Invalid {
		return *parse.DefaultOf(c)
	}
	return f.at(r.i)
}

// Text gives a Text, or the Name of a Choice.
func (r Row) Text(c *schema.Column) string {
	if f := r.field(c); f != nil && f.texts != nil && f.forms[r.i] > parse.Invalid {
		return f.texts[r.i]
	}
	return parse.DefaultOf(c).Text
}

// Number gives a Number, Count, Amount or Rate.
func (r Row) Number(c *schema.Column) float64 { return r.NumberOr(c, math.NaN()) }

// NumberOr is Number with a value to stand for none.
func (r Row) NumberOr(c *schema.Column, none float64) float64 {
	if f := r.field(c); f != nil && f.numbers != nil && f.forms[r.i] > parse.Invalid {
		return f.numbers[r.i]
	}
	if v := parse.DefaultOf(c); v.Form > parse.Invalid {
		return v.Number
	}
	return none
}

// Int gives a Count, or 0.
func (r Row) Int(c *schema.Column) int { return int(r.NumberOr(c, 0)) }

// Flag gives a Flag.
func (r Row) Flag(c *schema.Column) bool { return r.NumberOr(c, 0) != 0 }

// Term gives a Time.
func (r Row) Term(c *schema.Column) parse.Term {
	if v := r.value(c); v.Form > parse.Invalid {
		return v.Term()
	}
	return parse.Term{Years: math.NaN()}
}

// Date gives a Date, at midnight UTC.
func (r Row) Date(c *schema.Column) time.Time { return r.Term(c).Date }

// Numbers gives a List of numbers.
func (r Row) Numbers(c *schema.Column) []float64 {
	return spelling.Each(r.value(c).List, func(v parse.Value) float64 { return v.Number })
}

// Texts gives a List of texts or choices.
func (r Row) Texts(c *schema.Column) []string {
	return spelling.Each(r.value(c).List, func(v parse.Value) string { return v.Text })
}

// Terms gives a List of times.
func (r Row) Terms(c *schema.Column) []parse.Term {
	return spelling.Each(r.value(c).List, parse.Value.Term)
}

// Errorf records an error at a cell, and marks the row and the table as not OK.
func (r Row) Errorf(c *schema.Column, format string, args ...any) {
	r.table.bad[r.i] = true
	r.table.failed = true
	r.table.log.Errorf(r.Place(c), format, args...)
}

// Warnf records a warning at a cell.
func (r Row) Warnf(c *schema.Column, format string, args ...any) {
	r.table.log.Warnf(r.Place(c), format, args...)
}

// Notef records a note at a cell.
func (r Row) Notef(c *schema.Column, format string, args ...any) {
	r.table.log.Notef(r.Place(c), format, args...)
}

// SetNumber gives a cell a figure that was worked out from the input, such as an
// amount in another currency. The table gains the column if it lacks it.
func (r Row) SetNumber(c *schema.Column, x float64) {
	r.table.field(c).set(r.i, parse.Value{Form: parse.Plain, Number: x})
}

// Reassign makes the cells of one column those of another, which the table lacks.
func (t *Table) Reassign(from, to *schema.Column) {
	t.fields[to] = t.fields[from]
	delete(t.fields, from)
	for _, p := range t.parts {
		if bound, ok := p.columns[from]; ok {
			p.columns[to] = bound
			delete(p.columns, from)
		}
	}
}
