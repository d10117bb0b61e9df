package report

import (
	"math"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// PrintAcross gives the pages side by side that columns of that total width need, if their type is to stay legible.
func PrintAcross(width float64) int { return max(int(math.Ceil(width/widestLandscape)), 1) }

// keyCols is how many columns it takes to tell a table's rows apart: two where the first repeats a name.
func (t Table) keyCols() int {
	if t.Len > 1 && len(t.Columns) > 1 && t.Columns[0].Value(0) == t.Columns[0].Value(1) {
		return 2
	}
	return 1
}

// bands parts a table's columns into runs of about equal width, one to a printed page. It gives
// the column before which each run ends. A standard error stays beside its figure.
func (l *pageLayout) bands(t Table) []int {
	keys := t.keyCols()
	pages := PrintAcross(l.width(0, l.cols))
	var ends []int
	end := keys
	for page := 1; page < pages; page++ {
		share := l.width(keys, l.cols) * float64(page) / float64(pages)
		end++
		for end < len(t.Columns) && (l.width(keys, end)+l.Sheet.Columns[end].Width/2 < share || isStdError(t.Columns[end])) {
			end++
		}
		if end < len(t.Columns) {
			ends = append(ends, end)
		}
	}
	return append(ends, l.cols)
}

func isStdError(c Column) bool { return strings.Contains(strings.ToLower(c.Name), "std error") }

// printInBands prints a wide table in its runs of columns, each after the key columns. Only the first run has
// the title and the notes, of which the key columns would show a few letters on the other pages.
func (l *pageLayout) printInBands(t Table) {
	l.Sheet.Print.TitleCols = t.keyCols()
	l.Sheet.Print.Areas = l.pages(l.ends[0])
	header := l.bodies[t.Name].From.Row - 1
	for i, end := range l.ends[1:] {
		l.Sheet.Print.Areas = append(l.Sheet.Print.Areas, xlsx.Block(header, l.ends[i], t.Len+1, end-l.ends[i]))
	}
}

// colsSpanning is how many of the first columns it takes to cover a width.
func (c *Canvas) colsSpanning(width float64) int {
	cols := 1
	for cols < len(c.Sheet.Columns) && c.width(0, cols) < width {
		cols++
	}
	return cols
}
