package filing

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/into"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// Filled is a layout with a return's figures entered.
type Filled struct {
	into.Outcome

	layout *Layout
	filer  *report.Filer
	log    *issue.Log
	pages  []*page
}

// page is a sheet of the filled layout.
type page struct {
	*sheet
	name   string // differs from the sheet's for a copy
	member member // of the sheet's key; the zero member if none is chosen

	values  map[xlsx.Ref]xlsx.Cell  // what its cells hold in the end
	entries map[xlsx.Ref]xlsx.Entry // what is written

	key     string // names its figures in the table Return
	figures int
}

func (p *page) place(at xlsx.Ref) string { return p.name + "!" + at.String() }

func (p *page) isCopy() bool { return p.name != p.tab.Name }

func (p *page) set(at xlsx.Ref, c xlsx.Cell, format string) {
	p.entries[at] = xlsx.Entry{At: at, Cell: c, Format: format}
	p.values[at] = c
	if c.Kind == xlsx.Empty {
		delete(p.values, at)
	}
}

func words(text string) xlsx.Cell { return xlsx.Cell{Kind: xlsx.Text, Text: text} }

// Fill enters a return's figures. In the cells that the book decides, they take the place of
// what the layout held, so that a filled layout can be filled again. All else stays as it is.
func (l *Layout) Fill(figures []report.FormFigure, filer *report.Filer, log *issue.Log) (*Filled, error) {
	f := &Filled{layout: l, filer: filer, log: log}
	for _, s := range l.sheets {
		p := &page{sheet: s, name: s.tab.Name, values: s.typed(), entries: make(map[xlsx.Ref]xlsx.Entry)}
		chosen := s.grid.At(memberBox).String()
		isOurs := s.table == natureTable || slices.ContainsFunc(figures, func(x report.FormFigure) bool { return x.Form == s.form() })
		if len(p.values) > 0 || isOurs {
			if err := s.readComments(); err != nil {
				return nil, err
			}
		}
		if s.hasKey && chosen != "" {
			p.member, _ = choose(membersIn(s.comments[memberBox]), chosen)
		}
		f.pages = append(f.pages, p)
	}
	earlier := f.clearOurCells()
	for _, figure := range figures {
		if why := f.enter(figure); why != "" {
			f.Unplaced = append(f.Unplaced, into.Unplaced{Figure: figure, Why: why})
		}
	}
	earlier = append(earlier, f.enterNature()...)
	f.reportReplaced(earlier)
	for _, p := range f.pages {
		if p.figures > 0 {
			f.Sheets = append(f.Sheets, into.Filled{Name: p.name, Form: p.form(), Sheet: p.key, Figures: p.figures})
		}
	}
	return f, nil
}

// earlierValue is what the layout held in a cell that the book decides.
type earlierValue struct {
	page *page
	at   xlsx.Ref
	cell xlsx.Cell
}

func (f *Filled) clearOurCells() (earlier []earlierValue) {
	for _, p := range f.pages {
		if p.hasKey && p.member.code == "" {
			continue
		}
		for _, at := range inOrder(p.values) {
			if !p.formulas[at] && f.filer.Calculates(p.form(), p.member.code, p.rowCodes[at.Row], p.columnCodes[at.Col]) {
				earlier = append(earlier, earlierValue{page: p, at: at, cell: p.values[at]})
				p.set(at, xlsx.Cell{}, "")
			}
		}
	}
	return earlier
}

func inOrder[T any](cells map[xlsx.Ref]T) []xlsx.Ref {
	return slices.SortedFunc(maps.Keys(cells), func(a, b xlsx.Ref) int { return (a.Row-b.Row)*xlsx.MaxColumns + a.Col - b.Col })
}

// agree allows for a spreadsheet program that saves fewer digits than we write.
func agree(a, b xlsx.Cell) bool {
	return a.Text == b.Text && math.Abs(a.Number-b.Number) <= 1e-12*math.Abs(b.Number)
}

func (f *Filled) reportReplaced(earlier []earlierValue) {
	changed := slices.DeleteFunc(earlier, func(e earlierValue) bool { return agree(e.cell, e.page.values[e.at]) })
	if len(changed) > 0 {
		first := changed[0]
		f.log.Warnf(issue.Place{}, "The layout held other values in cells that follow from the book (cells: %d), and the book's have taken their place. The first is %s, which held %s. To change such a figure, change the book.",
			len(changed), first.page.place(first.at), first.cell)
	}
}

// enter puts a figure into its cell, or says why it has none.
func (f *Filled) enter(figure report.FormFigure) (why string) {
	template := strings.Replace(figure.Form, " ", "_", 1)
	why = "the layout has no sheet for this form"
	for _, blank := range f.pages[:len(f.layout.sheets)] {
		if blank.template != template || len(blank.comments) == 0 {
			continue
		}
		at, hasCell := blank.cellOf(figure)
		if !hasCell || blank.isGrey(at) {
			why = "the layout has no open cell there"
			continue
		}
		p := f.pageFor(blank, figure)
		switch {
		case p == nil:
			return fmt.Sprintf("%s has no sheet for %s", blank.table, figure.Sheet)
		case p.formulas[at] && !p.isCopy():
			return p.place(at) + " holds a formula, which was kept"
		}
		if p.isOpen {
			p.repeatRow(at.Row)
		}
		p.set(at, xlsx.Cell{Kind: xlsx.Number, Number: figure.Value}, figure.Format)
		p.key = figure.Sheet
		p.figures++
		return ""
	}
	return why
}

// cellOf finds a figure's cell by its codes. The row of a figure for an open table is its number, from 1.
func (s *sheet) cellOf(figure report.FormFigure) (at xlsx.Ref, found bool) {
	col, hasColumn := s.columns[figure.Column]
	row, hasRow := s.rows[figure.Row]
	if number, err := strconv.Atoi(figure.Row); s.isOpen && err == nil {
		row = s.firstRow + number - 1
		hasRow = true
	}
	return xlsx.Ref{Row: row, Col: col}, hasColumn && hasRow
}

// repeatRow gives a row of an open table an entry in each column, so that the next row takes its borders and grey cells.
func (p *page) repeatRow(row int) {
	for col := range p.columnCodes {
		at := xlsx.Ref{Row: row, Col: col}
		_, isEntered := p.entries[at]
		_, hasValue := p.values[at]
		if !isEntered && !hasValue {
			p.set(at, xlsx.Cell{}, "")
		}
	}
}

// pageFor gives the page of a table for a figure's key: the page that has that key, or else
// an unused one, or else a new copy. It is nil if the table does not allow the key.
func (f *Filled) pageFor(blank *page, figure report.FormFigure) *page {
	if !blank.hasKey {
		return blank
	}
	var unused *page
	for _, p := range f.pages {
		switch {
		case p.table != blank.table:
		case p.member.code == figure.Member && len(p.comments) > 0:
			return p
		case unused == nil && p.member.code == "" && len(p.values) == 0 && len(p.comments) > 0:
			unused = p
		}
	}
	chosen, isAllowed := choose(membersIn(blank.comments[memberBox]), figure.Member)
	if !isAllowed {
		return nil
	}
	if unused == nil {
		unused = f.copyOf(blank.sheet, figure.ShortSheet)
	}
	unused.member = chosen
	unused.entries[memberBox] = xlsx.Entry{At: memberBox, Cell: words(chosen.String())}
	return unused
}

// copyOf adds an empty copy of a sheet. Its name has the key in brackets, as the EBA names the sheets of one table.
func (f *Filled) copyOf(s *sheet, key string) *page {
	key = strings.Replace(key, "-IRB", "IRB", 1)
	if excess := len(s.table+"("+key+")") - xlsx.MaxNameLength; excess > 0 {
		end := strings.LastIndexByte(key, ' ')
		key = key[:end-excess] + key[end:]
	}
	var taken []string
	for _, tab := range f.layout.book.Tabs {
		taken = append(taken, tab.Name)
	}
	for _, p := range f.pages {
		taken = append(taken, p.name)
	}
	p := &page{sheet: s, name: xlsx.FreeName(s.table+"("+key+")", taken), values: s.typed(), entries: make(map[xlsx.Ref]xlsx.Entry)}
	for at := range p.values {
		p.set(at, xlsx.Cell{}, "")
	}
	f.pages = append(f.pages, p)
	return p
}

// Write writes the filled layout. Each copy follows the sheet that it is made from.
func (f *Filled) Write(ctx context.Context, w io.Writer) error {
	var fillings []xlsx.Filling
	for _, p := range f.pages {
		if len(p.entries) == 0 {
			continue
		}
		filling := xlsx.Filling{Tab: p.tab, Beside: true}
		if p.isCopy() {
			filling.CopyName = p.name
		}
		for _, at := range inOrder(p.entries) {
			filling.Entries = append(filling.Entries, p.entries[at])
			filling.PrintRows = at.Row + 1
		}
		fillings = append(fillings, filling)
	}
	return f.layout.book.Fill(ctx, w, fillings)
}
