// Package filing fills the EBA's annotated table layout of COREP, and writes what the filled layout
// holds as an xBRL-CSV package. It has no dictionary of its own: it reads datapoints, grey cells and
// key members from the comments of the user's copy of the layout.
//
// A template, such as C_08.01, has one or more tables, such as C_08.01.a. A table with a key has
// one sheet for each member of that key, such as a class. An open table has one row to repeat.
// A page is a sheet of the filled layout, which may be a copy. A fact is one value of the package.
package filing

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// Layout is an annotated table layout.
type Layout struct {
	Edition string // such as 4.2

	book      *xlsx.Book
	templates []string // all of the module, in order
	sheets    []*sheet
}

// ErrNotAnnotated means that a workbook is some other blank than the EBA's layout.
var ErrNotAnnotated = errors.New("it is not the EBA's annotated table layout of COREP")

var (
	editionForm = regexp.MustCompile(`^COREP\s+(\d+\.\d+)`)
	tableForm   = regexp.MustCompile(`^(C_\d\d\.\d\d(?:\.\d)?)(\.[a-z])?(?:$|[^\w.])`)
)

// Open reads the edition of a layout from its table of contents.
func Open(ctx context.Context, data []byte) (*Layout, error) {
	book, err := xlsx.Open(data)
	if err != nil {
		return nil, err
	}
	for _, tab := range book.Tabs {
		if !tab.Worksheet || !strings.EqualFold(tab.Name, "TOC") {
			continue
		}
		contents, err := book.Grid(ctx, tab)
		if err != nil {
			return nil, err
		}
		m := editionForm.FindStringSubmatch(strings.TrimSpace(contents.At(xlsx.Ref{Row: 1}).String()))
		if m == nil {
			break
		}
		l := &Layout{Edition: m[1], book: book}
		for _, row := range contents.Rows {
			l.noteTemplate(contents.Cell(row, 1).String())
		}
		return l, nil
	}
	return nil, ErrNotAnnotated
}

// IsCRR3 reports whether the edition has the rows and classes of CRR3, which came with framework 4.0.
func (l *Layout) IsCRR3() bool {
	major, _, _ := strings.Cut(l.Edition, ".")
	number, _ := strconv.Atoi(major)
	return number >= 4
}

// ErrNoComments means that a layout has lost the comments that give its datapoints.
var ErrNoComments = errors.New("its cells have no comments, from which the datapoints are read. Take the EBA's file as it was published")

// Read reads the sheets of the tables. It reads the comments of a sheet only when they are needed.
func (l *Layout) Read(ctx context.Context) error {
	if l.book.Strict {
		return errors.New("it is saved as Strict Open XML. Save it as an ordinary Excel workbook")
	}
	for _, tab := range l.book.Tabs {
		if !tab.Worksheet {
			continue
		}
		grid, err := l.book.Grid(ctx, tab)
		if err != nil {
			return err
		}
		if s := newSheet(l.book, tab, grid); s != nil {
			l.sheets = append(l.sheets, s)
			l.noteTemplate(s.table)
		}
	}
	for _, s := range l.sheets {
		if err := s.readComments(); err != nil || len(s.comments) > 0 {
			return err
		}
	}
	return ErrNoComments
}

func (l *Layout) noteTemplate(table string) {
	if m := tableForm.FindStringSubmatch(table); m != nil && !slices.Contains(l.templates, m[1]) {
		l.templates = append(l.templates, m[1])
	}
}
