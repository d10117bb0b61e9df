package schema

import (
	"time"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// Original is a sheet as the user laid it out, for Sheet.Reshape.
type Original struct {
	*xlsx.Grid
	Log *issue.Log

	// ValuationDate gives that setting, or the zero time.
	ValuationDate func() time.Time
	// ReadDates reads cells as one column of dates. A cell in error is reported, and gives the zero time.
	ReadDates func([]MovedCell) []time.Time
}

// MovedCell is a cell of a reshaped table.
type MovedCell struct {
	xlsx.Cell
	From xlsx.Ref // the user's cell, at which messages point
}

// Take gives a cell of the sheet, to be moved.
func (o Original) Take(row xlsx.Row, col int) MovedCell {
	return MovedCell{o.Cell(row, col), xlsx.Ref{Row: row.Index, Col: col}}
}

// TakeRow gives the cells of a row that have content.
func (o Original) TakeRow(row xlsx.Row) []MovedCell {
	cells := make([]MovedCell, 0, row.Len())
	for col := range o.Cells(row) {
		cells = append(cells, o.Take(row, col))
	}
	return cells
}

// Place gives the place that a cell comes from.
func (o Original) Place(c MovedCell) issue.Place { return issue.AtCell(o.Name, c.From.Row, c.From.Col) }

// Saying gives a cell that holds other text, and still points at the same cell of the user's.
func (c MovedCell) Saying(text string) MovedCell {
	return MovedCell{xlsx.Cell{Kind: xlsx.Text, Text: text}, c.From}
}
