// Package layout finds where things stand on a sheet: the header, which header
// names which declared column, and which rows are data and not totals or remarks.
// It reports whatever it leaves out.
package layout

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Table is where a table stands on a sheet: its header, its columns and the rows below them.
type Table struct {
	Name    string         // of the sheet, as the workbook spells it
	Header  issue.Place    // the first cell of the header
	Columns []*BoundColumn // from left to right
	Body    []xlsx.Row     // all rows below the header, whether data or not
	Unused  []Unused       // the columns that feed none of ours, but for those that the user says are not needed
	Failed  bool           // an error was found in the layout

	sheet      *schema.Sheet
	matcher    *Matcher
	grid       *xlsx.Grid
	log        *issue.Log
	top        Top
	found      header
	headerRows []xlsx.Row
	key        *BoundColumn // the column that names a row, or nil
	headed     []bool       // by column of the sheet: it has a header, used or not
	openUnits  []titleUnit  // units in the title that the user has neither confirmed nor rejected
	warnings   int          // the count in the log when the header had been bound
}

// Locate finds a table's header and gives each declared column its place. It
// returns nil for a sheet that holds nothing, and no columns if there is no header.
func Locate(sheet *schema.Sheet, m *Matcher, t Top, conv Conventions, log *issue.Log) *Table {
	g := t.Grid
	r := &Table{Name: g.Name, sheet: sheet, matcher: m, grid: g, log: log, top: t, headed: make([]bool, g.Width)}
	h := m.findHeader(t)
	if len(h.matches) == 0 {
		if len(g.Rows) == 0 || len(g.Rows) == 1 && countFigures(g, g.Rows[0]) == 0 {
			return nil
		}
		r.Header = issue.AtCell(g.Name, g.Rows[0].Index, 0)
		r.errorAt(r.Header, "No header row was found. Put the names of the columns above the data: %s.", spelling.SomeWords(ColumnNames(sheet.Columns)))
		return r
	}
	r.Body = g.Rows[h.last+1:]
	r.Header = issue.AtCell(g.Name, g.Rows[h.last].Index, h.matches[0].col)
	r.headerRows = g.Rows[h.first : h.last+1]
	if len(r.Body) > 0 {
		h.matches = r.withoutTablesBeside(h, r.Body)
	}
	r.found = h
	r.Header.Ref.Col = h.matches[0].col
	r.bind(h.matches, conv)
	r.findKey()
	r.warnings = log.Count(issue.Warning)
	r.checkAbove(t, h)
	r.decideMarks(r.Body, conv)
	r.settleTitleUnits(conv)
	return r
}

// EachDataRow calls read for each row of data, and reports all other rows. read
// sets each column's Figure, from which totals are recognised. It calls skip for each other row.
func (r *Table) EachDataRow(read, skip func(xlsx.Row)) {
	classifier := newRowClassifier(r, r.Body)
	for i, row := range r.Body {
		if len(r.Columns) == 0 || classifier.isData(i) {
			read(row)
			classifier.count(i)
		} else {
			skip(row)
		}
	}
	classifier.report()
}

// IsUnremarked reports whether no warning was given of the rows above or below the header.
func (r *Table) IsUnremarked() bool { return r.log.Count(issue.Warning) == r.warnings }

// CheckUnits warns where a title or an unused column puts the unit of the
// figures in doubt. rows are the sheet's rows that were read.
func (r *Table) CheckUnits(rows []int32) {
	r.checkTitleUnits()
	r.checkCurrencies(rows)
}

// Overrun gives the first cell of a line of CSV that lies beyond the end of the header.
func (r *Table) Overrun(row xlsx.Row) (issue.Place, bool) {
	end := int(r.headerRows[0].Fields)
	return issue.AtCell(r.Name, row.Index, end), int(row.Fields) > end && r.grid.Cell(row, end).Kind != xlsx.Empty
}

// errorAt records an error that is of no one row.
func (r *Table) errorAt(at issue.Place, format string, args ...any) {
	r.Failed = true
	r.log.Errorf(at, format, args...)
}

func (r *Table) findKey() {
	for _, c := range r.sheet.Columns {
		if i := slices.IndexFunc(r.Columns, func(b *BoundColumn) bool { return b.Column == c }); i >= 0 && c.Required {
			r.key = r.Columns[i]
			return
		}
	}
}

// decideMarks settles the decimal mark of each column: by the setting, else by
// what the column's text proves, else by what the sheet's does. The order of
// day and month is settled by the setting or the column alone.
func (r *Table) decideMarks(body []xlsx.Row, conv Conventions) {
	figures := slices.DeleteFunc(slices.Clone(r.Columns), func(b *BoundColumn) bool { return b.Column.Kind < schema.Number })
	for _, row := range body {
		for _, b := range figures {
			b.Observe(r.grid.Cell(row, b.Col))
		}
	}
	var sheet parse.Marks
	for _, b := range figures {
		sheet |= b.Marks
	}
	for _, b := range figures {
		b.Marks = cmp.Or(conv.Marks, b.Marks, sheet)
		b.Orders = cmp.Or(conv.Orders, b.Orders)
		b.Naming.Bare = b.Unit == parse.NoUnit && !b.Marked
	}
}

// CheckFields warns of lines of CSV that are longer or shorter than the rest,
// as their values may have shifted, or the file may have been cut off. rows are the
// sheet's rows that were read, and bad tells those that are in error already.
func (r *Table) CheckFields(rows []int32, bad []bool) {
	wanted := r.headerRows[0].Fields
	if wanted == 0 {
		return
	}
	var odd []xlsx.Row
	next := 0
	alike := true
	for _, row := range r.Body {
		if next < len(rows) && int(rows[next]) == row.Index {
			if row.Fields != wanted && !bad[next] {
				odd = append(odd, row)
				alike = alike && row.Fields == odd[0].Fields
			}
			next++
		}
	}
	// Some programs end every line but the header, or only the header, with a delimiter.
	if len(odd) == 0 || alike && len(odd) == len(rows) && (odd[0].Fields > wanted || !slices.Contains(r.headed[min(int(odd[0].Fields), len(r.headed)):], true)) {
		return
	}
	r.log.Warnf(issue.AtCell(r.Name, odd[0].Index, r.Header.Ref.Col),
		"This row has %d fields and the header %d. The file has %s of another length than the header. Check that the values stand in the right columns, and that the file is complete.",
		odd[0].Fields, wanted, spelling.Counted(len(odd), "row"))
}
