package report

import "creditsheet/workbook/internal/schema/issue"

// FormFigure is one cell of a regulatory return.
type FormFigure struct {
	Form        string // such as "C 08.03" or "EU CR6"
	Sheet       string // the class and approach
	ShortSheet  string // stands for Sheet where a name would be too long; may be empty
	Row, Column string // the codes
	RowLabel    string // finds the row in a form that has no row codes; may be empty
	Value       float64

	Format string // the number format that shows it
	Member string // the code of Sheet in the EBA's framework 4.2; "" for a form with one sheet
}

// Filer is what a filing must know beside the figures.
type Filer struct {
	LEI, Country, Currency, Accounting, Scope FilerSetting

	Date   FilerSetting // as 2026-09-30
	Regime FilerSetting
	Layout FilerSetting // the name of the file to fill
	CRR3   bool         // the figures have the rows and classes from 2025 on

	// Calculates reports whether the book decides a cell, even by leaving it empty.
	Calculates func(form, member, row, column string) bool
}

// FilerSetting is a setting, with the place for a message about it. Value is "" if it is not given.
type FilerSetting struct {
	Name, Value string
	Place       issue.Place
}

// Filer gives the filer of the returns that the run prepared, or nil.
func (r *Report) Filer() *Filer {
	for _, p := range r.Pages {
		if p.Filer != nil {
			return p.Filer
		}
	}
	return nil
}

// FormFigures gives the figures of the returns that the run prepared.
func (r *Report) FormFigures() []FormFigure {
	var all []FormFigure
	for _, p := range r.Pages {
		all = append(all, p.FormFigures...)
	}
	return all
}
