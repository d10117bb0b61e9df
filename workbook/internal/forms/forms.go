// Package forms prepares regulatory returns: it adds exposures up into the row
// and column codes of each form, checks the identities between them, and lays
// the forms out. COREP follows Regulation (EU) 2021/451, Annex II, and EU CR6
// follows Regulation (EU) 2021/637, Annex XXII.
//
// A return is a set of forms, which supervisors call templates. A sheet is a form
// filled in for one exposure class and approach, and a tab is a worksheet that
// shows sheets. A position is one leg of a facility. A band is a PD range. A cell
// is closed if the form takes no figure there. LFE stands for large and
// unregulated financial entities.
package forms

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
)

// Layout is the edition of the forms.
type Layout struct {
	CRR3       bool // the classes, rows and columns from 2025 on
	UK         bool // the PD ranges of OF 08.03
	Memo       bool // with the CRR3 memo sheets, which totals leave out
	DaysInYear float64
}

// Form is a template, which repeats for each class and approach. All that sets
// one form apart from another is declared here.
type Form struct {
	Code, Title string

	columns func(Layout) []column
	rows    func(Layout) []rowSpec     // nil where the rows are the bank's grades
	rowOf   func(Layout, Place) string // the row or rows on which a position counts, or ""

	// A disclosure shows all classes in one table, with a single row for their total and no memo class.
	isDisclosure bool
	labels       labelColumn

	pdsAndLGDs []string   // the columns that cannot exceed 100%
	totals     totalCells // of the form that leads its return
}

// labelColumn is the look of the column that holds the labels of the rows.
type labelColumn struct {
	heading, code string
	width         float64 // in characters
}

// totalCells says where a total sheet shows the whole book.
type totalCells struct {
	row          string
	ead, rwa, el string // columns
}

func (f *Form) hasGradeRows() bool { return f.rows == nil }

// Sheet is a form filled in for one class and approach.
type Sheet struct {
	Form *Form
	Key
	Columns []Column
	Rows    []Row
}

// Key is a class and an approach.
type Key struct {
	Class    Class
	Approach capital.Approach // Advanced or Foundation
}

var approachNames = map[capital.Approach]string{capital.Advanced: "A-IRB", capital.Foundation: "F-IRB"}

// sheetApproach gives the approach of the sheets that report a position. Slotting
// uses no own estimate of LGD, so it is reported with the foundation approach.
func sheetApproach(p *Position) capital.Approach {
	if p.Approach == capital.Slotting {
		return capital.Foundation
	}
	return p.Approach
}

func (k Key) approachName() string { return approachNames[k.Approach] }

// Name gives the class and the approach, as in "Total A-IRB".
func (k Key) Name() string { return k.Class.String() + " " + k.approachName() }

// ShortName gives the Name as it fits on a sheet's tab.
func (k Key) ShortName() string { return classNames[k.Class].short + " " + k.approachName() }

// Column is a column of a form.
type Column struct {
	Code, Label string
	Unit        Unit
}

// Unit says what a column holds.
type Unit uint8

// The units.
const (
	Amount   Unit = iota // adds up
	Negative             // an amount that is reported with a minus sign
	Fraction
	Count
	Days
	Years
)

func (u Unit) addsUp() bool { return u == Amount || u == Negative }

// Row is a row of a sheet.
type Row struct {
	Code, Label string
	Indented    bool      // the row is a part of a row above
	Bold        bool      // the row is a total
	Values      []float64 // by column; NaN where there is nothing to report
	Closed      []bool    // by column: the form takes no figure there
}

// Figure is a cell that holds a figure.
type Figure struct {
	Sheet  *Sheet
	Row    *Row
	Column *Column
	Value  float64
}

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

// at gives a cell's figure, 0 if it has none, and whether the form has that cell open.
func (s *Sheet) at(row, column string) (x float64, open bool) {
	i := slices.IndexFunc(s.Rows, func(r Row) bool { return r.Code == row })
	if i < 0 {
		return 0, false
	}
	return s.in(&s.Rows[i], column)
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
