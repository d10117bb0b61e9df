// Package forms prepares regulatory returns: it adds exposures up into the row
// and column codes of each form, checks the identities between them, and lays
// the forms out. COREP has the rows and columns of the EBA's framework 4.2, and
// follows the instructions of Regulation (EU) 2021/451, Annex II. The Pillar 3
// forms follow Regulation (EU) 2021/637.
//
// A return is a set of forms, which supervisors call templates. A sheet is a form
// filled in for one key, such as a class and an approach, and a tab is a worksheet
// that shows sheets. A position is one leg of a facility, on one side of the
// balance sheet. Its profile is all that decides which rows take it, and a bucket
// adds up the positions of one profile. A band is a PD range. A cell is closed if
// the form takes no figure there. LFE stands for large and unregulated financial
// entities, and SA for the standardised approach.
//
// A form is data: a Form with its rows and columns, listed in returnsByKind. The
// files that are named after a form hold nothing else.
package forms

import (
	"math"
	"slices"
)

// Layout is the edition of the forms, and what they need to know of the bank beforehand.
type Layout struct {
	CRR3       bool // the forms, classes, rows and columns from 2025 on
	UK         bool // the PD ranges of OF 08.03
	Memo       bool // with the CRR3 memo sheets, which totals leave out
	DaysInYear float64

	IRB       bool   // some facility is under an IRB approach
	ByCountry bool   // every facility has a country, so C 09 has a sheet for each
	Home      string // the filer's country, or ""

	// CancellableCCF is the standardised conversion factor of cancellable commitments at the reference date.
	CancellableCCF float64
}

// Form is a template. All that sets one form apart from another is declared here.
type Form struct {
	Code, Title string

	columns func(Layout) []column
	rows    func(Layout, Key) []rowSpec // nil where the rows are the bank's grades
	labels  labelColumn

	// keys gives the sheets on which a profile counts. It is nil for a form of the
	// whole bank, which has one sheet.
	keys   func(Layout, *profile) []Key
	prompt string // asks for the key on a blank

	crr3Only  bool // the older edition of the form is not covered
	isStacked bool // one tab shows all classes of an approach, with a single row for their total
	isTraced  bool // Return mapping names the rows of each facility

	pdsAndLGDs []string // the columns that cannot exceed 100%
}

// labelColumn is the look of the column that holds the labels of the rows.
type labelColumn struct {
	heading, code string
	width         float64 // in characters
}

func (f *Form) hasGradeRows() bool { return f.rows == nil }

// Sheet is a form filled in for one key.
type Sheet struct {
	Form *Form
	Key
	Columns []Column
	Rows    []Row

	workings []Row // rows that only the validation reads
}

// Column is a column of a form.
type Column struct {
	Code, Label string
	Unit        Unit
	fromBook    bool // the book has an input for it
}

// Unit says what a cell holds.
type Unit uint8

// The units.
const (
	Amount   Unit = iota // adds up
	Negative             // an amount that is reported with a minus sign
	Fraction
	Count
	Days // whole days
	Years
)

var formats = [...]string{Amount: "#,##0", Negative: "#,##0", Fraction: "0.00%", Count: "#,##0", Days: "#,##0", Years: "0.00"}

// Format gives the number format that shows the unit.
func (u Unit) Format() string { return formats[u] }

func (u Unit) addsUp() bool { return u == Amount || u == Negative }

// Row is a row of a sheet.
type Row struct {
	Code, Label string
	Indented    bool      // the row is a part of a row above
	Bold        bool      // the row is a total
	Values      []float64 // by column; NaN where there is nothing to report
	Closed      []bool    // by column: the form takes no figure there

	isRate   bool    // it holds fractions, whatever the unit of the column
	fromBook bool    // it adds up positions, so that an empty cell means that there are none
	uplift   float64 // the RWA that the multiplier for a currency mismatch adds, which has no column
}

func (r *Row) unit(c *Column) Unit {
	if r.isRate {
		return Fraction
	}
	return c.Unit
}

// Figure is a cell that holds a figure.
type Figure struct {
	Sheet  *Sheet
	Row    *Row
	Column *Column
	Value  float64
}

// Unit says what the figure is.
func (f Figure) Unit() Unit { return f.Row.unit(f.Column) }

// Figures lists all figures of the sheets, row by row.
func Figures(sheets []*Sheet) []Figure {
	var all []Figure
	for _, s := range sheets {
		for i := range s.Rows {
			for j, x := range s.Rows[i].Values {
				if !math.IsNaN(x) {
					all = append(all, Figure{Sheet: s, Row: &s.Rows[i], Column: &s.Columns[j], Value: x})
				}
			}
		}
	}
	return all
}

// Calculates reports whether the book decides a cell, even by leaving it empty. Any other
// cell is for the bank to fill in. member is that of the sheet's key: see Key.Member.
func Calculates(sheets []*Sheet, form, member, row, column string) bool {
	i := slices.IndexFunc(sheets, func(s *Sheet) bool { return s.Form.Code == form })
	if i < 0 || !isMemberOfBook(member) {
		return false
	}
	s := sheets[i] // the first sheet of a form has all its rows
	j := s.columnIndex(column)
	if j < 0 || s.Form.hasGradeRows() {
		return j >= 0
	}
	r := s.row(row)
	return r != nil && (r.fromBook && s.Columns[j].fromBook || !math.IsNaN(r.Values[j]))
}

// row gives the row with a code, or nil.
func (s *Sheet) row(code string) *Row {
	for _, rows := range [][]Row{s.Rows, s.workings} {
		if i := slices.IndexFunc(rows, func(r Row) bool { return r.Code == code }); i >= 0 {
			return &rows[i]
		}
	}
	return nil
}

// at gives a cell's figure, 0 if it has none, and whether the form has that cell open.
func (s *Sheet) at(row, column string) (x float64, open bool) {
	r := s.row(row)
	if r == nil {
		return 0, false
	}
	return s.in(r, column)
}

// in is like at, for a row that is at hand.
func (s *Sheet) in(row *Row, column string) (x float64, open bool) {
	j := s.columnIndex(column)
	if j < 0 || row.Closed[j] {
		return 0, false
	}
	if math.IsNaN(row.Values[j]) {
		return 0, true
	}
	return row.Values[j], true
}

// columnIndex gives the index of the column with a code, or -1.
func (s *Sheet) columnIndex(code string) int {
	return slices.IndexFunc(s.Columns, func(c Column) bool { return c.Code == code })
}
