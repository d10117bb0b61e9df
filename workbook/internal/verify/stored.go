package verify

import (
	"context"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// stored is the result sheets of a workbook, as they stand now.
type stored []*xlsx.Grid

func readStored(ctx context.Context, data []byte) (stored, error) {
	book, err := xlsx.Open(data)
	if err != nil {
		return nil, err
	}
	var all stored
	for _, tab := range book.Tabs {
		if tab.Result {
			g, err := book.Grid(ctx, tab)
			if err != nil {
				return nil, err
			}
			all = append(all, g)
		}
	}
	return all, nil
}

// sameSheet reports whether a sheet has a name, or that name with the suffix
// that it takes where the user has a sheet so named.
func sameSheet(name, sheet string) bool {
	return sheet == name || sheet == xlsx.FreeName(name, []string{name})
}

func (s stored) sheet(name string) *xlsx.Grid {
	if i := slices.IndexFunc(s, func(g *xlsx.Grid) bool { return sameSheet(name, g.Name) }); i >= 0 {
		return s[i]
	}
	return nil
}

// storedRow is a row of a table on a result sheet.
type storedRow struct {
	grid    *xlsx.Grid
	row     xlsx.Row
	columns map[string]int
	section string // of a headline figure
}

func (r storedRow) cell(column string) xlsx.Cell {
	if col, ok := r.columns[column]; ok {
		return r.grid.Cell(r.row, col)
	}
	return xlsx.Cell{Kind: xlsx.Text, Text: r.section}
}

func (r storedRow) place(column string) issue.Place {
	return issue.Place{Sheet: r.grid.Name, Ref: xlsx.Ref{Row: r.row.Index, Col: r.columns[column]}, AtCell: true}
}

// storedTable is a table's rows, from all the sheets that it runs over.
type storedTable struct {
	columns map[string]int // nil if it was not found
	header  issue.Place
	rows    []storedRow
}

// table finds a table by its title, which stands two rows above its header. It
// ends at the first empty row.
func (s stored) table(name string) storedTable {
	if name == report.SummaryName {
		return s.headlines()
	}
	var t storedTable
	for _, g := range s {
		for i := 0; i+2 < len(g.Rows); i++ {
			title := g.Rows[i]
			header := g.Rows[i+2]
			startsBlock := i == 0 || g.Rows[i-1].Index < title.Index-1
			if !startsBlock || !isTitleRow(g, title) || g.Cell(title, 0).Text != name || header.Index != title.Index+2 || strings.HasPrefix(g.Name, report.ChartDataName) {
				continue
			}
			columns := make(map[string]int)
			for col, c := range g.Cells(header) {
				columns[c.String()] = col
			}
			t.add(g, i+2, columns)
		}
	}
	return t
}

// isTitleRow holds for a row with one cell, but for the link to the Summary.
func isTitleRow(g *xlsx.Grid, row xlsx.Row) bool {
	for col, c := range g.Cells(row) {
		if col > 0 && c.Text != report.BackLink {
			return false
		}
	}
	return true
}

func (t *storedTable) add(g *xlsx.Grid, header int, columns map[string]int) {
	if t.columns == nil {
		t.columns = columns
		t.header = issue.Place{Sheet: g.Name, Ref: xlsx.Ref{Row: g.Rows[header].Index}, AtCell: true}
	}
	for i := header + 1; i < len(g.Rows) && g.Rows[i].Index == g.Rows[i-1].Index+1; i++ {
		t.rows = append(t.rows, storedRow{grid: g, row: g.Rows[i], columns: columns})
	}
}

// headlines reads the headline figures, on the Summary or on their own sheet. Their sections are rows of their own.
func (s stored) headlines() storedTable {
	var t storedTable
	for _, g := range s {
		if !strings.HasPrefix(g.Name, report.SummaryName) && !strings.HasPrefix(g.Name, report.HeadlinesTitle) {
			continue
		}
		header := slices.IndexFunc(g.Rows, func(row xlsx.Row) bool {
			return g.Cell(row, 0).Text == report.HeadlinesTitle && g.Cell(row, 1).Text == "Value"
		})
		if header >= 0 {
			t.add(g, header, map[string]int{"Figure": 0, "Value": 1, "Std error": 2})
		}
	}
	var figures []storedRow
	section := ""
	for _, r := range t.rows {
		merged := slices.ContainsFunc(r.grid.Merges, func(m xlsx.Range) bool { return m.From == xlsx.Ref{Row: r.row.Index} })
		r.section = section
		if merged {
			section = r.cell("Figure").Text
		} else {
			figures = append(figures, r)
		}
	}
	t.rows = figures
	if t.columns != nil {
		t.columns = map[string]int{"Section": 0, "Figure": 0, "Value": 1, "Std error": 2}
	}
	return t
}

// record gives the Run record's entries.
func (s stored) record() []report.Entry {
	var entries []report.Entry
	for _, r := range s.table(report.RecordName).rows {
		entries = append(entries, report.Entry{Item: r.cell("Item").String(), Value: r.cell("Value").String(), Source: r.cell("Source").String()})
	}
	return entries
}
