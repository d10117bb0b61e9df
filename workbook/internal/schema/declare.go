// Package schema declares input sheets, columns and settings.
//
// A column is declared once. The reader, its messages, the templates and the
// reference in the manual all work from that declaration. The packages below
// this one do one job each:
//
//   - issue gathers what the user should know of their input;
//   - parse turns a cell into a value of its column;
//   - layout finds a table's header, columns and rows on a sheet;
//   - sheets uses all three to read a workbook into tables and settings;
//   - spelling compares and tidies words for them all.
package schema

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/schema/spelling"
)

// Sheet declares an input sheet: a table with Columns, or else a Matrix.
type Sheet struct {
	Name    string
	Also    []string // other spellings; case, spacing, punctuation and accents never matter
	Help    string
	Columns []*Column
	Matrix  *Column // what each entry of a labelled matrix holds

	// Transitions marks a Matrix of moves over a period. It may come in blocks
	// or as a list, and the name of its sheet may state the period.
	Transitions bool
	// Reshape, if set, turns other layouts of a table into the rows of a plain
	// one, header included. It gives nil for a sheet that is to be read as it stands.
	Reshape func(Original) [][]MovedCell

	// Recognise tells from a row of headers whether a sheet with no telling name
	// is this one. A table must also have its Columns, and may do without it.
	Recognise func(headers []string) bool

	// Ledger makes this a sheet that banks export as it is, whose rows must all be
	// accounted for. A row's amount is that in the first of these columns that it fills.
	Ledger []*Column

	// Auxiliary marks a sheet that only serves to read others, such as a map or a
	// table of rates. It is never recognised by its headers alone, Column names
	// does not hide its own headers, and its keys match as codes do.
	Auxiliary bool
	// Fills makes this a look-up: a row of that sheet takes what it lacks from the
	// row here that has its key. The key is the first column, which References
	// one of that sheet. An Open look-up may also have any column of that sheet.
	Fills *Sheet
	Open  bool

	// Like gives this sheet every column of that sheet, beside its own Columns, with that sheet's look-ups and defaults.
	Like *Sheet

	// ByNameOnly marks a sheet that is never recognised by its headers. One that has
	// its name and none of its required columns is the user's own, and is left alone.
	ByNameOnly bool

	// Settings makes this a second place for these settings, read as the Settings sheet is.
	Settings []*Column

	NoDefaults bool // Column defaults does not reach it
	NoFilter   bool // Row filter does not reach it
}

// Kind is the type of a column's values.
type Kind uint8

// The kinds of column.
const (
	Text   Kind = iota
	Choice      // one of Column.Choices, read as its Name
	Flag        // yes or no
	Number
	Count  // a whole number
	Amount // money, in whole currency units unless the Name says (m)
	Rate   // read as a fraction, even where the Name says (bp)
	Time   // years, a tenor or a date: see Term
	Date
)

// Column declares a column of a sheet, or a setting.
type Column struct {
	Name string
	Also []string
	// Usual are the headers that other systems give the column, the surest first.
	// They yield to Name and Also. One with a unit matches only with that unit.
	Usual []string
	// CommonWord marks a Name that stands in many unrelated headers, which then draw no hint.
	CommonWord bool
	// Like, if set, accepts further headers as Usual does.
	Like func(header string) bool

	Complement []string // headers of one minus the value, as Recovery rate is to LGD
	Kind       Kind
	List       bool // a cell holds several values, parted by commas or semicolons
	Choices    []Option
	Range      Range
	Required   bool   // the column must be there, and no cell of it blank
	Unique     bool   // it identifies the row
	Numbered   bool   // though Required, it may be absent: each row then takes its row number
	Ordinal    bool   // for a Time: a bare number only counts the days, and is never a year or a date
	Default    string // read in place of a blank, spelled as a user would type it
	Help       string // whole sentences, under 200 characters; say what a blank means if there is no Default

	// Dormant marks a column that is read only in a workbook that uses an analysis
	// which needs it. Elsewhere its header is the user's own. See sheets.Waker.
	Dormant bool

	// Overflow, if set, takes a further one of the Usual headers, as a second agency's rating is.
	Overflow *Column
	// AddsUp lets answers name several headers for an Amount, which is then their sum.
	AddsUp bool

	// UnitSetting, if set, is the setting that gives the unit of a rate whose header has none.
	UnitSetting *Column

	// Suggest, if set, guesses the choice that a code of the user's under a header stands for, or gives "".
	Suggest func(header, code string) string

	// References makes this column a key to the row of another sheet that has the
	// same value in that column. See Table.Children.
	References *Column

	// Family makes this stand for any number of columns, such as one per tenor.
	// It is asked about each header that matches no other column, and gives that
	// member's label. See Table.Members.
	Family func(header string) (label string, ok bool)
}

// Meaning is the Help without what it says of a blank, which beside a question would seem to speak of the answer.
func (c *Column) Meaning() string {
	meaning, _, _ := strings.Cut(c.Help, " If blank")
	return meaning
}

// Summable reports whether a total of the column means something.
func (c *Column) Summable() bool { return (c.Kind == Amount || c.Kind == Count) && !c.List }

// CanBeLookedUp reports whether a look-up may fill the column. An amount is one
// facility's own, but a figure in millions, such as turnover, is its obligor's.
func (c *Column) CanBeLookedUp() bool {
	return !c.Unique && c.Family == nil && (c.Kind != Amount || c.InMillions())
}

// Option is one value of a Choice column.
type Option struct {
	Name string
	Also []string
}

// Options declares choices that have no other spellings.
func Options(names ...string) []Option {
	options := make([]Option, len(names))
	for i, name := range names {
		options[i].Name = name
	}
	return options
}

// ChoiceNames lists what a Choice or Flag column offers.
func (c *Column) ChoiceNames() []string {
	if c.Kind == Flag {
		return []string{"yes", "no"}
	}
	var names []string
	for _, o := range c.Choices {
		names = append(names, o.Name)
	}
	return names
}

// Accepts says in a few words what the column takes, for help and messages.
func (c *Column) Accepts() string {
	what := [...]string{
		Text: "text", Number: "a number", Count: "a whole number", Amount: "an amount", Rate: "a rate",
		Time: "years, a tenor such as 6M, or a date", Date: "a date",
	}[c.Kind]
	if c.Ordinal {
		what = "a date, or the number of a day"
	}
	if names := c.ChoiceNames(); len(names) > 0 {
		what = spelling.JoinWords(names, "or")
	}
	if c.Range.set && c.Kind != Time {
		what += " " + c.Range.Describe(c)
	}
	if c.List {
		return "a list, each " + what
	}
	return what
}

// Range is the values that a column allows. The zero Range allows all. For a
// Time it bounds years and tenors; a date is for the analysis to check.
type Range struct {
	min, max         float64
	openMin, openMax bool
	set              bool
}

// Common ranges.
var (
	Fraction    = Between(0, 1)
	NonNegative = AtLeast(0)
	Positive    = Above(0)
)

// Between allows lo, hi and all between them.
func Between(lo, hi float64) Range { return Range{min: lo, max: hi, set: true} }

// AtLeast allows lo and all above it.
func AtLeast(lo float64) Range { return Between(lo, math.Inf(1)) }

// Above allows all above lo.
func Above(lo float64) Range { return AtLeast(lo).ExceptMin() }

// ExceptMin leaves the lower end out.
func (r Range) ExceptMin() Range { r.openMin = true; return r }

// ExceptMax leaves the upper end out.
func (r Range) ExceptMax() Range { r.openMax = true; return r }

// Contains reports whether the range allows x.
func (r Range) Contains(x float64) bool {
	return !r.set || (x > r.min || x == r.min && !r.openMin) && (x < r.max || x == r.max && !r.openMax)
}

// Describe spells the range in the unit of a column, as in "from 0 to 100%".
func (r Range) Describe(c *Column) string {
	lo := c.Show(r.min)
	hi := c.Show(r.max)
	switch bounded := !math.IsInf(r.max, 1); {
	case !bounded && r.openMin:
		return "above " + lo
	case !bounded:
		return "of " + lo + " or more"
	case r.openMin && r.openMax:
		return fmt.Sprintf("above %s and below %s", lo, hi)
	case r.openMin:
		return fmt.Sprintf("above %s and up to %s", lo, hi)
	case r.openMax:
		return fmt.Sprintf("from %s to below %s", lo, hi)
	}
	return fmt.Sprintf("from %s to %s", lo, hi)
}

// Show spells a value in the column's unit.
func (c *Column) Show(x float64) string {
	plain := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	switch {
	case c.Kind != Rate || x == 0:
		return plain(x)
	case c.InBasisPoints():
		return plain(spelling.ShiftDecimal(x, 4)) + " bp"
	}
	return plain(spelling.ShiftDecimal(x, 2)) + "%"
}

// InBasisPoints reports whether a bare number under the column's own name is in
// basis points.
func (c *Column) InBasisPoints() bool { return strings.HasSuffix(c.Name, "(bp)") }

// InMillions reports whether a bare number under the column's own name is in millions.
func (c *Column) InMillions() bool { return strings.HasSuffix(c.Name, "(m)") }

// IsOwnName reports whether a name is the sheet's own, and not merely another spelling of it.
func (s *Sheet) IsOwnName(name string) bool { return spelling.Fold(name) == spelling.Fold(s.Name) }

// HeadedBy gives a Sheet.Recognise that wants one of some columns under the column's own name.
func HeadedBy(columns ...*Column) func(headers []string) bool {
	names := spelling.Each(columns, func(c *Column) string { return c.Name })
	return func(headers []string) bool {
		return slices.ContainsFunc(headers, func(header string) bool { return spelling.SpelledAs(spelling.Fold(header), names) })
	}
}
