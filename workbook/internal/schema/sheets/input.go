// Package sheets reads a workbook's input: it works out which of the user's sheets
// is which of ours, and gives each as a Table of checked values.
package sheets

import (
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
}

// Format is all that a workbook may hold.
type Format struct {
	Sheets   []*schema.Sheet // but for Settings
	Settings []*schema.Column
	CSV      *schema.Sheet // what a CSV file is, if neither its name nor its headers tell
}

// Input is a workbook's input sheets, read and checked. The issues of a sheet
// reach the log when an analysis first asks for it.
type Input struct {
	Log      *issue.Log
	Settings Settings

	format Format
	sheets map[*schema.Sheet]*inputSheet
}

type inputSheet struct {
	name   string
	table  *Table
	matrix *layout.Matrix
	log    issue.Log
	used   bool

	likeness likeness
}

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
			s.table.log = in.Log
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
	Sheet *schema.Sheet
	Name  string // as the workbook spells it
	Rows  int
	Used  bool // by an analysis
}

// Found lists the input sheets that hold data, in the order of their declaration.
func (in *Input) Found() []Found {
	var all []Found
	for _, sheet := range in.format.Sheets {
		if s := in.sheets[sheet]; s != nil && s.table != nil {
			all = append(all, Found{sheet, s.name, s.table.Len(), s.used})
		} else if s != nil {
			all = append(all, Found{sheet, s.name, len(s.matrix.Down), s.used})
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
