// Package into enters a return's figures in a supervisor's or a bank's own blank
// workbook. It finds each form by its code, and each cell by its row and column
// codes.
//
// A blank is such a workbook, or one of its sheets. A class is an exposure class
// with its approach, as Figure.Sheet names it. A part is one of the sheets that a
// wide form is split into, such as C 08.01.a.
package into

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Figure is one cell of a return.
type Figure = report.FormFigure

// Outcome says where the figures went.
type Outcome struct {
	Sheets   []Filled
	Unplaced []Unplaced

	// Lacking lists the forms beside the main ones that the blank has no sheet for. Their figures are not in Unplaced.
	Lacking []string
	Edition Edition
}

// Edition is the edition of COREP that a blank has, as far as its C 08.01 shows.
type Edition uint8

// The editions.
const (
	UnknownEdition Edition = iota
	BeforeCRR3
	FromCRR3
)

// editionOf tells the editions apart by a column that CRR3 added, and one that it dropped.
func editionOf(blanks []*blankSheet) Edition {
	for _, b := range blanks {
		_, hasModelledCCF := b.columns["0101"]
		_, hasDoubleDefault := b.columns["0220"]
		switch {
		case b.form != "C 08.01":
		case hasModelledCCF:
			return FromCRR3
		case hasDoubleDefault:
			return BeforeCRR3
		}
	}
	return UnknownEdition
}

// isMainForm reports whether a blank for the form's return is expected to have the form.
// Many a bank's own blank for COREP has only these three.
func isMainForm(form string) bool {
	return !strings.HasPrefix(form, "C ") || slices.Contains([]string{"C 08.01", "C 08.02", "C 08.03"}, form)
}

// Filled is a sheet of the workbook that took figures.
type Filled struct {
	Name        string
	Form, Sheet string // of its figures
	Figures     int
}

// Unplaced is a figure that found no cell.
type Unplaced struct {
	Figure
	Why string
}

// ErrNoForm means that no figure found a cell, so that nothing was written.
var ErrNoForm = errors.New("no figure found a cell in the blank workbook")

// Fill writes the blank with the figures entered. A form that has figures for
// several classes is copied for each.
func Fill(ctx context.Context, blank []byte, figures []Figure, w io.Writer) (Outcome, error) {
	if len(figures) == 0 {
		return Outcome{}, fmt.Errorf("%w, as the book has no exposures of the kind that this return reports. Choose another form", ErrNoForm)
	}
	book, err := xlsx.Open(blank)
	if err != nil {
		return Outcome{}, err
	}
	if book.Strict {
		return Outcome{}, errors.New("the blank is saved as Strict Open XML. Save it as an ordinary Excel workbook")
	}
	forms := distinct(figures, func(f Figure) string { return f.Form })
	blanks, err := findBlanks(ctx, book, forms, figures)
	if err != nil {
		return Outcome{}, err
	}
	var p planner
	p.Edition = editionOf(blanks)
	for _, tab := range book.Tabs {
		p.takenNames = append(p.takenNames, tab.Name)
	}
	for _, form := range forms {
		formFigures := filter(figures, func(f Figure) bool { return f.Form == form })
		formBlanks := filter(blanks, func(b *blankSheet) bool { return b.form == form })
		if len(formBlanks) == 0 && !isMainForm(form) {
			p.Lacking = append(p.Lacking, form)
			continue
		}
		p.planForm(formFigures, formBlanks)
	}
	if len(p.fillings) == 0 {
		return p.Outcome, fmt.Errorf("%w. It needs a sheet with %s in its name or title, and the form's row and column codes", ErrNoForm, spelling.JoinWords(forms, "or"))
	}
	return p.Outcome, book.Fill(ctx, w, p.fillings)
}

// filter gives a new list of the items to keep.
func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// distinct gives the keys of the figures, each once, in order of first appearance.
func distinct(figures []Figure, key func(Figure) string) []string {
	var keys []string
	for _, f := range figures {
		if !slices.Contains(keys, key(f)) {
			keys = append(keys, key(f))
		}
	}
	return keys
}
