package into

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// planner decides which sheet takes which figures.
type planner struct {
	Outcome
	fillings   []xlsx.Filling
	takenNames []string // of the workbook's sheets, copies included
}

// planForm places the figures of one form in the blanks that hold the form.
func (p *planner) planForm(figures []Figure, blanks []*blankSheet) {
	classes := distinct(figures, func(f Figure) string { return f.Sheet })
	for _, b := range blanks {
		b.findClass(classes)
	}
	// A narrow part such as C 08.01.b exists for its columns, so it has first call on them.
	slices.SortStableFunc(blanks, func(a, b *blankSheet) int { return len(a.columns) - len(b.columns) })
	for _, class := range classes {
		classFigures := filter(figures, func(f Figure) bool { return f.Sheet == class })
		p.planClass(classFigures, blanksFor(class, blanks), len(classes) == 1)
	}
}

// blanksFor gives the blanks that are made for a class, or else the blanks that stand for any class of its approach.
func blanksFor(class string, blanks []*blankSheet) []*blankSheet {
	if own := filter(blanks, func(b *blankSheet) bool { return b.class == class }); len(own) > 0 {
		return own
	}
	return filter(blanks, func(b *blankSheet) bool { return b.class == "" && strings.HasSuffix(class, b.approach) })
}

// planClass places the figures of one form and class. isOnlyClass says that the form has figures for no other class.
func (p *planner) planClass(figures []Figure, candidates []*blankSheet, isOnlyClass bool) {
	entries := make(map[*blankSheet][]xlsx.Entry)
	for _, f := range figures {
		b, at, why := locate(f, candidates)
		if b == nil {
			p.Unplaced = append(p.Unplaced, Unplaced{Figure: f, Why: why})
			continue
		}
		entries[b] = append(entries[b], numberAt(at, f.Value))
	}
	for _, b := range slices.Backward(candidates) {
		if len(entries[b]) > 0 {
			p.add(b, figures[0], entries[b], isOnlyClass)
		}
	}
}

func numberAt(at xlsx.Ref, x float64) xlsx.Entry {
	return xlsx.Entry{At: at, Cell: xlsx.Cell{Kind: xlsx.Number, Number: x}}
}

// locate gives the first candidate that has a cell for a figure, and the cell. If
// no candidate can take the figure, sheet is nil and why gives the reason.
func locate(f Figure, candidates []*blankSheet) (sheet *blankSheet, at xlsx.Ref, why string) {
	if len(candidates) == 0 {
		return nil, at, "the blank has no sheet for this form and class"
	}
	why = "the form has no column " + f.Column
	for _, b := range candidates {
		col, hasColumn := b.columns[code(f.Column)]
		if !hasColumn {
			continue
		}
		row, hasRow := b.row(f)
		at = xlsx.Ref{Row: row, Col: col}
		switch {
		case !hasRow && b.form == gradeForm:
			why = fmt.Sprintf("%s has too few empty rows below its column codes", b.tab.Name)
		case !hasRow:
			why = "the form has no row " + f.Row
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
// it holds. Otherwise each class gets a copy that is named after the class. first
// is any figure of the class.
func (p *planner) add(b *blankSheet, first Figure, entries []xlsx.Entry, isOnlyClass bool) {
	class := first.Sheet
	filled := Filled{Name: b.tab.Name, Form: b.form, Sheet: class, Figures: len(entries)}
	filling := xlsx.Filling{Tab: b.tab, Entries: append(entries, b.gradeNumbers(entries)...)}
	if b.class == "" {
		filling.Entries = append(filling.Entries, b.classEntries(class)...)
	}
	isUsed := slices.ContainsFunc(p.fillings, func(f xlsx.Filling) bool { return f.Tab.Name == b.tab.Name })
	showsClass := b.class != "" || b.classCell != nil || isOnlyClass
	if isUsed || !showsClass {
		filling.CopyName = xlsx.FreeName(copyName(b, first), p.takenNames)
		filled.Name = filling.CopyName
		p.takenNames = append(p.takenNames, filling.CopyName)
	}
	p.fillings = append(p.fillings, filling)
	p.Sheets = append(p.Sheets, filled)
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
