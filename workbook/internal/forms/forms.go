// Package forms prepares regulatory returns: it adds exposures up into the row
// and column codes of each form, checks the identities between them, and lays
// the forms out.
package forms

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
)

// Kind is a return, as the user names it.
type Kind string

// The returns.
const (
	COREP    Kind = "corep"
	EUCR6    Kind = "eu-cr6"
	BaselCR6 Kind = "basel-cr6"
)

// Kinds lists the returns.
var Kinds = []Kind{COREP, EUCR6, BaselCR6}

// Layout is the edition of the forms.
type Layout struct {
	CRR3       bool // the classes, rows and columns from 2025 on
	UK         bool // the PD ranges of OF 08.03
	Memo       bool // with the CRR3 memo sheets, which totals leave out
	DaysInYear float64
}

// Form is a template, which repeats for each class and approach.
type Form struct {
	Code, Title string
	columns     func(Layout) []column
	rows        func(Layout) []rowSpec // nil where the rows are the bank's grades
}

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
	Advanced bool
}

// Approach gives "A-IRB" or "F-IRB".
func (k Key) Approach() string {
	if k.Advanced {
		return "A-IRB"
	}
	return "F-IRB"
}

// Name gives the class and the approach, as in "Total A-IRB".
func (k Key) Name() string { return k.Class.String() + " " + k.Approach() }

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

// Row is a row of a sheet.
type Row struct {
	Code, Label string
	Indented    bool      // it is a part of a row above it
	Bold        bool      // it is a total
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
					all = append(all, Figure{s, &s.Rows[i], &s.Columns[j], x})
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

func (s *Sheet) in(row *Row, column string) (x float64, open bool) {
	j := slices.IndexFunc(s.Columns, func(c Column) bool { return c.Code == column })
	if j < 0 || row.Closed[j] {
		return 0, false
	}
	if math.IsNaN(row.Values[j]) {
		return 0, true
	}
	return row.Values[j], true
}

// Class is an exposure class of the forms.
type Class uint8

// The classes, in the order of their sheets.
const (
	Total Class = iota
	sovereigns
	regional
	publicSector
	institutions
	corporateSME
	specialised
	otherCorporate
	propertySME
	propertyOther
	residential
	revolving
	retailSME
	retailNonSME
	otherRetail
	memoLarge
	memoSME
	memoPropertySME
	memoPropertyOther
	memoRetailSME
	memoRetailOther
)

// classNames gives each class in full, and short enough for a sheet's tab.
var classNames = [...][2]string{
	Total:             {"Total", "Total"},
	sovereigns:        {"Sovereigns", "Sovereigns"},
	regional:          {"Regional governments", "Regional govts"},
	publicSector:      {"Public sector", "Public sector"},
	institutions:      {"Institutions", "Institutions"},
	corporateSME:      {"Corporate SME", "Corporate SME"},
	specialised:       {"Specialised lending", "Spec lending"},
	otherCorporate:    {"Other corporate", "Other corporate"},
	propertySME:       {"Retail property SME", "Property SME"},
	propertyOther:     {"Retail property non-SME", "Property non-SME"},
	residential:       {"Retail residential", "Residential"},
	revolving:         {"Retail QRRE", "QRRE"},
	retailSME:         {"Other retail SME", "Retail SME"},
	retailNonSME:      {"Other retail non-SME", "Retail non-SME"},
	otherRetail:       {"Other retail", "Other retail"},
	memoLarge:         {"Memo: large corporates", "Memo large corp"},
	memoSME:           {"Memo: corporate SME", "Memo corp SME"},
	memoPropertySME:   {"Memo: retail property SME", "Memo prop SME"},
	memoPropertyOther: {"Memo: retail property non-SME", "Memo prop non-SME"},
	memoRetailSME:     {"Memo: other retail SME", "Memo retail SME"},
	memoRetailOther:   {"Memo: other retail non-SME", "Memo ret non-SME"},
}

func (c Class) String() string { return classNames[c][0] }

// ShortName gives the Name of a Key as it fits on a sheet's tab.
func ShortName(name string) string {
	for _, names := range classNames {
		for _, approach := range []string{" A-IRB", " F-IRB"} {
			if name == names[0]+approach {
				return names[1] + approach
			}
		}
	}
	return name
}

func (c Class) isMemo() bool { return c >= memoLarge }

// classOf gives the sheet that a position counts on, and the memo sheet that shows it again, or Total for none.
func (l Layout) classOf(p *Position) (class, memo Class) {
	bySize := func(sme, other Class) Class {
		if p.SME {
			return sme
		}
		return other
	}
	switch c := p.Class; {
	case c == capital.Sovereign:
		return sovereigns, Total
	case c == capital.RegionalGovernment && l.CRR3:
		return regional, Total
	case c == capital.PublicSector && l.CRR3:
		return publicSector, Total
	case c == capital.Bank || c == capital.RegionalGovernment || c == capital.PublicSector:
		return institutions, Total
	case c.IsSpecialised() || p.Approach == capital.Slotting:
		return specialised, Total
	case c == capital.QRRE:
		return revolving, Total
	case c.IsRetail():
		return l.retailClass(p, bySize)
	case !l.CRR3:
		return bySize(corporateSME, otherCorporate), Total
	case p.Large:
		return otherCorporate, memoLarge
	}
	return otherCorporate, bySize(memoSME, Total)
}

func (l Layout) retailClass(p *Position, bySize func(sme, other Class) Class) (class, memo Class) {
	switch {
	case !l.CRR3 && p.OnProperty:
		return bySize(propertySME, propertyOther), Total
	case !l.CRR3:
		return bySize(retailSME, retailNonSME), Total
	case p.OnProperty && p.Property == capital.Residential:
		return residential, bySize(memoPropertySME, memoPropertyOther)
	case p.OnProperty:
		return otherRetail, bySize(memoPropertySME, memoPropertyOther)
	}
	return otherRetail, bySize(memoRetailSME, memoRetailOther)
}
