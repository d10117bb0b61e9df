package report

import (
	"math"
	"slices"
	"time"

	"creditsheet/workbook/internal/xlsx"
)

// Unit says what a value is, and so how it is shown. The number of decimals
// follows from the size of the values in its column.
type Unit uint8

// The units.
const (
	Nothing Unit = iota // an empty cell
	InWords
	InNumbers
	InCounts
	InMoney
	InPercent     // a fraction, shown in per cent
	InBasisPoints // held and written in basis points
	InYears
	InFull          // each number to ten digits, where sizes differ widely
	InDates         // a date serial
	InCalendarYears // such as 2024, with no separator
	unitCount
)

// Value is one cell of a table. The zero Value is empty.
type Value struct {
	Unit   Unit
	Number float64
	Text   string
}

// blankBits is a NaN that no arithmetic produces.
const blankBits = 0x7FF8_0000_0B1A_0000

// Blank stands, where a number is wanted, for one that does not apply. It gives
// an empty cell, or a gap in a chart. Any other NaN is a fault, and withholds
// the analysis's results.
var Blank = math.Float64frombits(blankBits)

// IsBlank reports whether x is Blank.
func IsBlank(x float64) bool { return math.Float64bits(x) == blankBits }

// Of gives a number this unit. For InBasisPoints, x is a fraction.
func (u Unit) Of(x float64) Value {
	switch {
	case IsBlank(x):
		return Value{}
	case x == 0:
		x = 0 // not -0
	case u == InBasisPoints:
		x *= 1e4
	}
	return Value{Unit: u, Number: x}
}

// Words makes a Value of text.
func Words(s string) Value {
	if s == "" {
		return Value{}
	}
	return Value{Unit: InWords, Text: s}
}

// Day makes a Value of a date. The zero time is empty.
func Day(t time.Time) Value {
	if t.IsZero() {
		return Value{}
	}
	return Value{Unit: InDates, Number: xlsx.SerialOf(t)}
}

func (v Value) finite() bool { return v.Number-v.Number == 0 }

func (v Value) cell() xlsx.Cell {
	switch v.Unit {
	case Nothing:
		return xlsx.Cell{}
	case InWords:
		return xlsx.Cell{Kind: xlsx.Text, Text: v.Text}
	case InDates:
		return xlsx.Cell{Kind: xlsx.Date, Number: v.Number}
	}
	return xlsx.Cell{Kind: xlsx.Number, Number: v.Number}
}

// Table is a result table. Its columns read from the analysis's own results
// when asked, so that a million rows are not copied.
type Table struct {
	Name    string // unique in a report, and never that of an input sheet
	About   string // a sentence or two on what it shows, and in which units
	Len     int
	Columns []Column
	Heat    *Heat
	Strong  func(row int) bool // if set, picks the rows that are in bold, as a last row Total is
	Uniform bool               // all columns but the first share one format and width, as in a matrix

	// A ranking may be cut off among rows that tie, where rounding decides which are shown. They
	// are those from TiedFrom on, and Unshown more, which the columns give beyond Len.
	TiedFrom, Unshown int
	// Ranked, if above Len, is the length of the whole ranking that the table starts. Its columns can give those rows too.
	Ranked int
}

// Heat colours all but the first column, from white at 0 through Mid to Max.
type Heat struct{ Mid, Max float64 }

// NewTable makes a table of that many rows.
func NewTable(name, about string, rows int, columns ...Column) Table {
	return Table{Name: name, About: about, Len: rows, Columns: columns}
}

// Column finds a column by name.
func (t Table) Column(name string) (Column, bool) {
	if i := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return t.Columns[i], true
	}
	return Column{}, false
}

// slice gives the rows from one index up to another.
func (t Table) slice(from, to int) Table {
	t.Len = to - from
	t.Columns = slices.Clone(t.Columns)
	for j, c := range t.Columns {
		t.Columns[j].Value = func(i int) Value { return c.Value(from + i) }
	}
	return t
}

// Column is a named column and its value in each row.
type Column struct {
	Name  string
	Value func(row int) Value
}

// Mixed is a column whose rows differ in unit.
func Mixed(name string, value func(int) Value) Column { return Column{name, value} }

// Text is a column of text.
func Text(name string, text func(int) string) Column {
	return Column{name, func(i int) Value { return Words(text(i)) }}
}

// Date is a column of dates.
func Date(name string, day func(int) time.Time) Column {
	return Column{name, func(i int) Value { return Day(day(i)) }}
}

// Count is a column of whole numbers.
func Count(name string, n func(int) int) Column {
	return InCounts.column(name, func(i int) float64 { return float64(n(i)) })
}

// Number is a column of plain numbers.
func Number(name string, x func(int) float64) Column { return InNumbers.column(name, x) }

// Money is a column of amounts.
func Money(name string, x func(int) float64) Column { return InMoney.column(name, x) }

// Percent is a column of fractions.
func Percent(name string, x func(int) float64) Column { return InPercent.column(name, x) }

// BasisPoints is a column of fractions, written in basis points. End its name with (bp).
func BasisPoints(name string, x func(int) float64) Column { return InBasisPoints.column(name, x) }

// Years is a column of times.
func Years(name string, x func(int) float64) Column { return InYears.column(name, x) }

func (u Unit) column(name string, x func(int) float64) Column {
	return Column{name, func(i int) Value { return u.Of(x(i)) }}
}
