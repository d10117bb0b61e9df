package sheets

import (
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/xlsx"
)

// UnusedColumn is a column of the user's that feeds none of ours, and of which
// the user has not said that it is not needed.
type UnusedColumn struct {
	layout.Unused
	Span // the rows of the table that it stands beside
}

// Unused lists the unused columns of each of the table's sheets, from left to right.
func (t *Table) Unused() []UnusedColumn {
	var all []UnusedColumn
	for _, span := range t.Sheets() {
		for _, u := range span.part.unused {
			all = append(all, UnusedColumn{Unused: u, Span: span})
		}
	}
	return all
}

// UnusedHeaders lists the headers of the unused columns, also after ForgetUnused.
func (t *Table) UnusedHeaders() (headers []layout.Unused) {
	for _, p := range t.parts {
		headers = append(append(headers, p.forgotten...), p.unused...)
	}
	return headers
}

// Cell gives the column's cell beside a row of the table, which must lie in its span.
func (u UnusedColumn) Cell(row int) xlsx.Cell { return u.part.cell(row, u.At.Ref.Col) }

// Place gives the place of that cell.
func (u UnusedColumn) Place(row int) issue.Place {
	return issue.AtCell(u.At.Sheet, int(u.table.rows[row]), u.At.Ref.Col)
}

func (p *part) cell(row, col int) xlsx.Cell {
	return p.grid.Cell(p.grid.Rows[p.rows[row-p.first]], col)
}

// ForgetUnused frees the cells that were not read, which in a large book take much memory.
func (t *Table) ForgetUnused() {
	for _, p := range t.parts {
		p.forgotten = append(p.forgotten, p.unused...)
		p.unused = nil
		p.grid = nil
		p.rows = nil
	}
}

// ForgetUnused does that for every table.
func (in *Input) ForgetUnused() {
	for _, s := range in.sheets {
		if s.table != nil {
			s.table.ForgetUnused()
		}
	}
}
