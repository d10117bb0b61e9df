package xlsx

import (
	"fmt"
	"unicode/utf8"
)

// Copy gives a sheet that holds the grid's values at the same addresses.
func (g *Grid) Copy() Sheet {
	s := Sheet{Name: g.Name, Gridlines: true, Merges: g.Merges, Columns: make([]ColumnLook, g.Width)}
	if len(g.Rows) == 0 {
		return s
	}
	s.Used = Range{To: Ref{g.Rows[len(g.Rows)-1].Index, g.Width - 1}}
	for _, row := range g.Rows[:min(len(g.Rows), 200)] {
		for col, c := range g.Cells(row) {
			s.Columns[col].Width = max(s.Columns[col].Width, float64(min(utf8.RuneCountInString(c.String()), 40)))
		}
	}
	for i := range s.Columns {
		s.Columns[i].Width = max(s.Columns[i].Width, 8) + 3
	}
	s.Rows = func(w *RowWriter) {
		for _, row := range g.Rows {
			if !w.Row(row.Index, 0) {
				return
			}
			for col, c := range g.Cells(row) {
				var style StyleID
				if format := c.format(); format != "" {
					style = w.Style(Style{Format: format})
				}
				if c.Kind == Unsaved {
					c = Cell{Kind: Error, Text: "#N/A"}
				}
				w.Cell(col, c, style)
			}
		}
	}
	return s
}

// format gives a number format under which the cell reads back the same.
func (c Cell) format() string {
	switch {
	case c.Kind == Date:
		return "yyyy-mm-dd"
	case c.Shown == Percent:
		return "0.00##%"
	case c.Shown == PercentSign:
		return `0.00##"%"`
	case c.Shown == BasisPoints:
		return `0.0#" bp"`
	case c.Shown == Months:
		return `0" months"`
	case c.Shown == Thousands:
		return "#,##0,"
	case c.Shown == Millions:
		return "#,##0.0,,"
	case c.Shown > padded:
		return fmt.Sprintf("%0*d", int(c.Shown-padded), 0)
	}
	return ""
}
