// Package into enters a return's figures in a supervisor's or a bank's own blank
// workbook. It finds each form by its code, and each cell by its row and column
// codes.
package into

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Figure is one cell of a return.
type Figure struct {
	Form        string // such as "C 08.03" or "EU CR6"
	Sheet       string // the class and approach
	ShortSheet  string // stands for Sheet in the name of a copy that would be too long; may be empty
	Row, Column string // the codes
	RowLabel    string // finds the row in a blank that has no row codes; may be empty
	Value       float64
}

// Outcome says where the figures went.
type Outcome struct {
	Sheets   []Filled
	Unplaced []Unplaced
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
	p := planner{}
	for _, tab := range book.Tabs {
		p.taken = append(p.taken, tab.Name)
	}
	for _, form := range forms {
		own := slices.DeleteFunc(slices.Clone(figures), func(f Figure) bool { return f.Form != form })
		p.planForm(own, slices.DeleteFunc(slices.Clone(blanks), func(b *blankSheet) bool { return b.form != form }))
	}
	if len(p.fillings) == 0 {
		return p.Outcome, fmt.Errorf("%w. It needs a sheet with %s in its name or title, and the form's row and column codes", ErrNoForm, spelling.JoinWords(forms, "or"))
	}
	return p.Outcome, book.Fill(ctx, w, p.fillings)
}

func distinct(figures []Figure, key func(Figure) string) []string {
	var keys []string
	for _, f := range figures {
		if !slices.Contains(keys, key(f)) {
			keys = append(keys, key(f))
		}
	}
	return keys
}

// planner decides which sheet takes which figures.
type planner struct {
	Outcome
	fillings []xlsx.Filling
	taken    []string // sheet names
}

func (p *planner) planForm(figures []Figure, blanks []*blankSheet) {
	classes := distinct(figures, func(f Figure) string { return f.Sheet })
	for _, b := range blanks {
		b.findClass(classes)
	}
	// A narrow part such as C 08.01.b exists for its columns, so it has first call on them.
	slices.SortStableFunc(blanks, func(a, b *blankSheet) int { return len(a.columns) - len(b.columns) })
	for _, class := range classes {
		candidates := slices.DeleteFunc(slices.Clone(blanks), func(b *blankSheet) bool { return b.class != class })
		if len(candidates) == 0 {
			candidates = slices.DeleteFunc(slices.Clone(blanks), func(b *blankSheet) bool {
				return b.class != "" || !strings.HasSuffix(class, b.approach)
			})
		}
		first := figures[slices.IndexFunc(figures, func(f Figure) bool { return f.Sheet == class })]
		entries := make(map[*blankSheet][]xlsx.Entry)
		for _, f := range figures {
			if f.Sheet != class {
				continue
			}
			if b, at, why := locate(f, candidates); b == nil {
				p.Unplaced = append(p.Unplaced, Unplaced{f, why})
			} else {
				entries[b] = append(entries[b], xlsx.Entry{At: at, Cell: xlsx.Cell{Kind: xlsx.Number, Number: f.Value}})
			}
		}
		for _, b := range slices.Backward(candidates) {
			if len(entries[b]) > 0 {
				p.add(b, first, entries[b], len(classes) == 1)
			}
		}
	}
}

func locate(f Figure, candidates []*blankSheet) (sheet *blankSheet, at xlsx.Ref, why string) {
	why = "the blank has no sheet for this form and class"
	hadColumn := false
	for _, b := range candidates {
		col, hasColumn := b.columns[code(f.Column)]
		row, hasRow := b.row(f)
		switch at = (xlsx.Ref{Row: row, Col: col}); {
		case !hasColumn && !hadColumn:
			why = "the form has no column " + f.Column
		case !hasColumn:
		case !hasRow && b.form == openForm:
			why, hadColumn = fmt.Sprintf("%s has too few empty rows below its column codes", b.tab.Name), true
		case !hasRow:
			why, hadColumn = "the form has no row "+f.Row, true
		case b.formulas[at]:
			return nil, at, fmt.Sprintf("%s!%s holds a formula, which was kept", b.tab.Name, at)
		case b.isCovered(at):
			return nil, at, fmt.Sprintf("%s!%s is merged into another cell", b.tab.Name, at)
		default:
			return b, at, ""
		}
	}
	return nil, at, why
}

// add fills the blank sheet itself only where a reader can then tell which class
// it holds. Otherwise each class gets a copy that is named after it.
func (p *planner) add(b *blankSheet, first Figure, entries []xlsx.Entry, onlyClass bool) {
	class := first.Sheet
	used := slices.ContainsFunc(p.fillings, func(f xlsx.Filling) bool { return f.Tab.Name == b.tab.Name })
	filled := Filled{Name: b.tab.Name, Form: b.form, Sheet: class, Figures: len(entries)}
	f := xlsx.Filling{Tab: b.tab, Entries: append(entries, b.rowNumbers(entries)...)}
	if b.class == "" {
		f.Entries = append(f.Entries, b.classEntries(class)...)
	}
	if used || b.class == "" && b.classCell == nil && !onlyClass {
		f.CopyName = xlsx.FreeName(copyName(b, first), p.taken)
		filled.Name, p.taken = f.CopyName, append(p.taken, f.CopyName)
	}
	p.fillings, p.Sheets = append(p.fillings, f), append(p.Sheets, filled)
}

// copyName takes the class's short name, and then cuts its longest words, until
// the name fits, so that the approach at its end is not cut off.
func copyName(b *blankSheet, f Figure) string {
	prefix := strings.TrimSuffix(b.form+"."+b.part, ".") + " "
	words := strings.Fields(f.Sheet)
	if len(prefix+f.Sheet) > xlsx.MaxNameLength && f.ShortSheet != "" {
		words = strings.Fields(f.ShortSheet)
	}
	for len(prefix+strings.Join(words, " ")) > xlsx.MaxNameLength {
		longest := slices.Index(words, slices.MaxFunc(words, func(a, b string) int { return len(a) - len(b) }))
		if len(words[longest]) <= len("A-IRB") {
			if len(words) <= 2 {
				break
			}
			words = slices.Delete(words, len(words)-2, len(words)-1)
			continue
		}
		words[longest] = strings.ToValidUTF8(words[longest][:len(words[longest])-1], "")
	}
	return prefix + strings.Join(words, " ")
}
