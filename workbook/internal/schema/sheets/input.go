// Package sheets reads a workbook's input: it works out which of the user's sheets
// is which of ours, and gives each as a Table of checked values.
package sheets

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/xlsx"
)

// Source is a sheet of the user's that may be an input.
type Source struct {
	Name string
	// Read gives the sheet's cells, as far as that many rows with content.
	Read func(rows int) (*xlsx.Grid, error)

	// Called is the name that the user gave the sheet, where that is not Name.
	Called string
	// CSV is the cells of a CSV file, whose sheet has the file's Name. Reading
	// gives the grid the name of the sheet that the file turns out to be, unless
	// a setting speaks of the file, so that a copy in a workbook reads the same.
	CSV *xlsx.Grid
}

// Request is all that a workbook's input is read from.
type Request struct {
	Sources   []Source
	Shared    []Source // those of a file whose settings and sheets apply where the workbook has none
	Overrides []string // "Name=Value"
	Answers   []*Answer
	Wake      []string // keywords of analyses that will run, though no sheet or setting says so. See Waker.
}

// Answer is what the user has said in answer to one question.
type Answer struct {
	At         issue.Place
	Statements []issue.Statement
	Shared     bool // it was given in the shared file
	Applied    bool // set by Read, if it gave a setting or a row that nothing else gives
}

// Format is all that a workbook may hold.
type Format struct {
	Sheets   []*schema.Sheet // but for Settings
	Settings []*schema.Column
	Book     *schema.Sheet // the sheet of loans; also what a CSV file is, if neither its name nor its headers tell

	ValuationDate *schema.Column // the setting that a Row filter may name
	Selection     *schema.Column // the setting that names analyses by their keywords
	Wakers        []Waker
}

// Input is a workbook's input sheets, read and checked. The issues of a sheet
// reach the log when an analysis first asks for it.
type Input struct {
	Log      *issue.Log
	Settings Settings
	// MayBePartOfBook names the sheets that were not read, and of which Questions asks whether they are part of the book.
	MayBePartOfBook []string

	confirmed   []string
	mappedCodes map[*schema.Column][]string // those that a cell has had, by column
	format      Format
	sheets      map[*schema.Sheet]*inputSheet
}

type inputSheet struct {
	name   string
	table  *Table
	matrix *layout.Matrix
	log    issue.Log
	used   bool

	shared   bool // it comes from the shared file
	likeness likeness
}

// Format gives all that the workbook may hold.
func (in *Input) Format() Format { return in.format }

// Has reports whether the workbook has the sheet, with data on it.
func (in *Input) Has(sheet *schema.Sheet) bool { return in.sheets[sheet] != nil }

func (in *Input) use(sheet *schema.Sheet) *inputSheet {
	s := in.sheets[sheet]
	if s == nil {
		return &inputSheet{}
	}
	if !s.used {
		s.used = true
		in.Log.Absorb(&s.log)
		if s.table != nil {
			s.table.reportTo(in.Log)
		}
	}
	return s
}

// Table gives a table sheet, or nil if the workbook has none with data.
func (in *Input) Table(sheet *schema.Sheet) *Table { return in.use(sheet).table }

// Matrix gives a matrix sheet, or nil if the workbook has none with data.
func (in *Input) Matrix(sheet *schema.Sheet) *layout.Matrix { return in.use(sheet).matrix }

// Found is an input sheet that holds data.
type Found struct {
	Sheet  *schema.Sheet
	Name   string // as the workbook spells it
	Rows   int
	Used   bool // by an analysis
	Shared bool // it comes from the shared file, or from answers, which serve other workbooks too
}

// Found lists the input sheets that hold data, in the order of their declaration.
func (in *Input) Found() []Found {
	var all []Found
	for _, sheet := range in.format.Sheets {
		if s := in.sheets[sheet]; s != nil && s.table != nil {
			all = append(all, Found{Sheet: sheet, Name: s.name, Rows: s.table.Len(), Used: s.used, Shared: s.shared})
		} else if s != nil {
			all = append(all, Found{Sheet: sheet, Name: s.name, Rows: len(s.matrix.Down), Used: s.used, Shared: s.shared})
		}
	}
	return all
}

// PeekTable is Table without counting as a use of the sheet, so that its issues stay unreported.
func (in *Input) PeekTable(sheet *schema.Sheet) *Table {
	if s := in.sheets[sheet]; s != nil {
		return s.table
	}
	return nil
}

// PeekMatrix is to Matrix what PeekTable is to Table.
func (in *Input) PeekMatrix(sheet *schema.Sheet) *layout.Matrix {
	if s := in.sheets[sheet]; s != nil {
		return s.matrix
	}
	return nil
}

// Confirms reports whether an answer says that an assumption is right. See issue.Confirming.
func (in *Input) Confirms(fact string) bool { return slices.Contains(in.confirmed, fact) }

// reportTo sends the further issues of a table, and of its look-ups, to a log.
func (t *Table) reportTo(log *issue.Log) {
	t.log = log
	for _, o := range t.origins {
		if o.lookup != nil {
			o.lookup.log = log
		}
	}
}
