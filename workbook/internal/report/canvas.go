package report

import (
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// Canvas lays a sheet out from the top down.
type Canvas struct {
	Sheet xlsx.Sheet
	Row   int // the next free one

	steps   []func(*xlsx.RowWriter)
	heights map[int]float64 // of rows taller than usual, in points
	blocks  []int           // rows before which a printed page may end
}

// NewCanvas starts a sheet whose columns have the given widths.
func NewCanvas(widths ...float64) *Canvas {
	c := &Canvas{heights: make(map[int]float64)}
	for _, w := range widths {
		c.Sheet.Columns = append(c.Sheet.Columns, xlsx.ColumnLook{Width: w})
	}
	return c
}

// Span is a cell of a line, running over Cols columns (one if 0).
type Span struct {
	Value   Value
	Style   xlsx.Style
	Cols    int
	Formula string     // if set, Value is what shows until it is calculated
	Link    *xlsx.Link // where a click leads; its At is filled in
}

// width is that of the columns from one up to another.
func (c *Canvas) width(from, to int) float64 {
	total := 0.0
	for _, col := range c.Sheet.Columns[from:to] {
		total += col.Width
	}
	return total
}

// widenTo adds a column if the sheet is narrower than width.
func (c *Canvas) widenTo(width float64) {
	if lack := width - c.width(0, len(c.Sheet.Columns)); lack > 0.01 {
		c.Sheet.Columns = append(c.Sheet.Columns, xlsx.ColumnLook{Width: lack})
	}
}

// Line adds a row, tall enough for its wrapped text and no less than height.
func (c *Canvas) Line(height float64, spans ...Span) {
	row, col := c.Row, 0
	for _, s := range spans {
		cols := max(s.Cols, 1)
		if cols > 1 {
			c.Sheet.Merges = append(c.Sheet.Merges, xlsx.Block(row, col, 1, cols))
		}
		if s.Style.Wrap {
			height = max(height, xlsx.RowHeight*float64(Lines(s.Value.Text, c.width(col, col+cols)))+2)
		}
		if s.Link != nil {
			c.Sheet.Links = append(c.Sheet.Links, xlsx.Link{At: xlsx.Ref{Row: row, Col: col}, Sheet: s.Link.Sheet, To: s.Link.To})
		}
		col += cols
	}
	c.heights[row] = height
	c.Stream(1, func(w *xlsx.RowWriter) {
		w.Row(row, height)
		col := 0
		for _, s := range spans {
			style := w.Style(s.Style)
			w.Formula(col, s.Formula, s.Value.cell(), style)
			for i := 1; i < s.Cols; i++ {
				w.Cell(col+i, xlsx.Cell{}, style)
			}
			col += max(s.Cols, 1)
		}
	})
}

// Paragraph adds a line of text over the first cols columns.
func (c *Canvas) Paragraph(height float64, text string, style xlsx.Style, cols int) {
	c.Line(height, Span{Value: Words(text), Style: style, Cols: cols})
}

// Stream reserves rows that write fills when the sheet is written.
func (c *Canvas) Stream(rows int, write func(*xlsx.RowWriter)) {
	c.steps = append(c.steps, write)
	c.Row += rows
}

// Gap leaves a row empty. A printed page may end there.
func (c *Canvas) Gap() {
	c.Row++
	c.blocks = append(c.blocks, c.Row)
}

// pageHeight is how many points of the sheet fit on a page once its first cols
// columns are shrunk to the page's width.
func (c *Canvas) pageHeight(cols int) float64 {
	// The printable part of A4, in points; a character is 5.25 points wide.
	across := 770.0
	down := 510.0
	if c.Sheet.Print.Portrait {
		across = 523
		down = 755
	}
	return down * max(1, 5.25*c.width(0, cols)/across)
}

// hasRoomFor reports whether more rows fit on the first printed page, if that is shrunk by a tenth at most.
func (c *Canvas) hasRoomFor(rows int) bool {
	height := xlsx.RowHeight * float64(c.Row+rows)
	for _, h := range c.heights {
		height += max(h-xlsx.RowHeight, 0)
	}
	return 0.9*height <= c.pageHeight(len(c.Sheet.Columns))
}

// pages parts the first cols columns, down to the current row, into print areas
// that end at gaps, so that no chart or short table is cut.
func (c *Canvas) pages(cols int) []xlsx.Range {
	room := c.pageHeight(cols)
	var areas []xlsx.Range
	start := 0
	last := 0
	used := 0.0
	for _, end := range append(slices.Clip(c.blocks), c.Row) {
		height := xlsx.RowHeight * float64(end-last)
		for row, h := range c.heights {
			if last <= row && row < end {
				height += max(h-xlsx.RowHeight, 0)
			}
		}
		if used > 0 && end > last && used+height > room && (height < room || used > room/2) {
			areas = append(areas, xlsx.Block(start, 0, max(last-start-1, 1), cols))
			start = last
			used = 0
		}
		used += height
		last = end
	}
	return append(areas, xlsx.Block(start, 0, max(c.Row-start, 1), cols))
}

// Finish gives the sheet. Unless print areas were set, all of it is printed.
func (c *Canvas) Finish() xlsx.Sheet {
	s := c.Sheet
	if s.Print.Areas == nil {
		s.Print.Areas = c.pages(len(s.Columns))
	}
	s.Used = xlsx.Block(0, 0, max(c.Row, 1), len(s.Columns))
	s.Rows = func(w *xlsx.RowWriter) {
		for _, step := range c.steps {
			step(w)
		}
	}
	return s
}
