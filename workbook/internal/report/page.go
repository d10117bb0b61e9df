package report

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// Sizes on a result sheet: widths in characters, heights in rows.
const (
	narrowestPage   = 80.0
	widestPortrait  = 150.0
	widestLandscape = 240.0 // a wider table would print too small, and runs over more pages
	screenWidth     = 170.0
	chartWidth      = 80.0
	chartRows       = 18
	chartGap        = 2.0
	shortPage       = 32 // charts stand below tables that end by this row, and beside longer ones
	tableOverhead   = 4  // title, description, header and a gap
)

// split continues a page on further ones where a sheet has too few rows for it.
func (p Page) split(sheetRows int) []Page {
	if p.Custom != nil {
		return []Page{p}
	}
	capacity := sheetRows - len(p.Notes) - 1
	pages := []Page{{Name: p.name(), Charts: p.Charts, Notes: p.Notes, About: p.About, Subject: p.Subject}}
	room := capacity
	for _, t := range p.Tables {
		for from := 0; from == 0 || from < t.Len; {
			if room <= tableOverhead {
				pages = append(pages, Page{Name: fmt.Sprintf("%s %d", p.name(), len(pages)+1), Subject: p.Subject})
				room = capacity
			}
			to := min(t.Len, from+room-tableOverhead)
			part := t
			if to-from < t.Len {
				part = t.slice(from, to)
				part.About += fmt.Sprintf(" This sheet holds rows %d to %d of %d.", from+1, to, t.Len)
			}
			last := &pages[len(pages)-1]
			last.Tables = append(last.Tables, part)
			room = room - tableOverhead - part.Len
			from = max(to, 1)
		}
	}
	return pages
}

// pageLayout is a page being laid out.
type pageLayout struct {
	*Canvas
	ends   []int                 // of the runs of columns that print on pages of their own: see bands
	cols   int                   // that the tables span
	bodies map[string]xlsx.Range // by table
	// restyle, if set, may change the style of a cell of text.
	restyle func(row, col int, s xlsx.Style) xlsx.Style
}

func (l *pageLayout) lay(p Page, data *chartData) {
	looks := make([][]columnLook, len(p.Tables))
	var widths []float64
	for i, t := range p.Tables {
		looks[i] = t.looks()
		for j := range t.Columns {
			if j == len(widths) {
				widths = append(widths, 0)
			}
			widths[j] = max(widths[j], looks[i][j].width)
		}
	}
	l.Canvas = NewCanvas(widths...)
	l.bodies = make(map[string]xlsx.Range)
	l.widenTo(narrowestPage)
	l.cols = len(l.Sheet.Columns)
	l.ends = []int{l.cols}
	// The key columns would be repeated on the pages of charts that stand beside a table.
	isLong := p.Tables[0].Len+tableOverhead+len(p.Notes)+min(len(p.Notes), 1) > shortPage
	if len(p.Tables) == 1 && (len(p.Charts) == 0 || !isLong) {
		l.ends = l.bands(p.Tables[0])
	}
	for i, t := range p.Tables {
		l.table(t, looks[i], i == 0)
	}
	if t := p.Tables[0]; len(p.Tables) == 1 && t.Len > 0 {
		l.pinHeader(t)
	}
	for _, note := range p.Notes {
		l.Paragraph(0, note, AboutStyle, l.textCols())
	}
	if len(p.Notes) > 0 {
		l.Gap()
	}
	l.Sheet.Print.Portrait = l.width(0, l.cols) < widestPortrait
	if len(l.ends) > 1 {
		l.printInBands(p.Tables[0])
		l.chartsAfterBands(p.Charts, data)
		return
	}
	if l.Row > shortPage {
		l.chartsBeside(p.Charts, data)
		return
	}
	l.chartsBelow(p.Charts, chartWidth, data)
	l.Sheet.Print.Portrait = l.width(0, len(l.Sheet.Columns)) < widestPortrait
}

// chartsAfterBands sets charts below a wide table. They print after it, a pair to a page.
func (l *pageLayout) chartsAfterBands(charts []Chart, data *chartData) {
	for pair := range slices.Chunk(charts, 2) {
		top := l.Row
		l.chartsBelow(pair, chartWidth, data)
		cols := l.colsSpanning(float64(len(pair)) * (chartWidth + chartGap))
		l.Sheet.Print.Areas = append(l.Sheet.Print.Areas, xlsx.Block(top, 0, chartRows+1, cols))
	}
}

// textCols is how many columns titles and notes span: no more than a screen shows.
func (l *pageLayout) textCols() int {
	cols := l.ends[0]
	for cols > 1 && l.width(0, cols) > screenWidth && l.width(0, cols-1) >= narrowestPage {
		cols--
	}
	return cols
}

func (l *pageLayout) pinHeader(t Table) {
	body := l.bodies[t.Name]
	l.Sheet.Frozen.Row = body.From.Row
	if l.width(0, l.cols) > screenWidth && l.width(0, 1) < 40 {
		l.Sheet.Frozen.Col = 1
	}
	body.From.Row--
	l.Sheet.Filter = &body
	if t.Len > shortPage {
		l.Sheet.Print.TitleRow = body.From.Row + 1
		l.blocks = nil // on a page of their own, the notes would stand under the repeated header
	}
}

func (l *pageLayout) table(t Table, looks []columnLook, first bool) {
	if first {
		l.Title(t.Name, l.textCols())
	} else {
		l.Paragraph(22, t.Name, HeadingStyle, l.textCols())
	}
	l.Paragraph(20, t.About, AboutStyle, l.textCols())
	header := make([]Span, len(t.Columns))
	height := 20.0
	for j, c := range t.Columns {
		header[j] = Span{Value: Words(c.Name), Style: HeaderStyle}
		if looks[j].numeric {
			header[j].Style.Align = "right"
			header[j].Style.Indent = 2 // clear of the filter button
		}
		height = max(height, xlsx.RowHeight*float64(Lines(c.Name, l.Sheet.Columns[j].Width-3))+5)
	}
	l.Line(height, header...)
	top := l.Row
	l.bodies[t.Name] = xlsx.Block(top, 0, max(t.Len, 1), len(t.Columns))
	if t.Heat != nil && t.Len > 0 {
		l.Sheet.HeatMaps = append(l.Sheet.HeatMaps, xlsx.HeatMap{At: xlsx.Block(top, 1, t.Len, len(t.Columns)-1), Mid: t.Heat.Mid, Max: t.Heat.Max})
	}
	l.Stream(t.Len, func(w *xlsx.RowWriter) { l.writeBody(w, t, looks, top) })
	l.Gap()
}

// style gives that of the column's cells of one unit.
func (look columnLook) style(u Unit) xlsx.Style {
	s := BodyStyle
	switch {
	case u > InWords:
		// The format pads the number to stand under its header. LibreOffice loses an
		// indent where a cell differs from its neighbour only in format.
		const pad = "_)_)_)_)"
		code := look.formats[u].code() + pad
		if look.formats[u].scientific {
			code += ";-" + code + ";0" + pad
		}
		s = FigureStyle(code)
		s.Indent = 0
	case look.numeric:
		s.Align = "right"
		s.Indent = 2
	}
	s.Wrap = look.wraps
	return s
}

func (l *pageLayout) writeBody(w *xlsx.RowWriter, t Table, looks []columnLook, top int) {
	styles := make([][unitCount]xlsx.StyleID, len(looks))
	var wrapping []int
	for j, look := range looks {
		if look.wraps {
			wrapping = append(wrapping, j)
		}
		for u := range unitCount {
			if look.used[u] {
				styles[j][u] = w.Style(look.style(u))
			}
		}
	}
	for i := range t.Len {
		height := 0.0
		for _, j := range wrapping {
			if text, width := t.Columns[j].Value(i).Text, l.Sheet.Columns[j].Width; float64(len(text)) > width-4 {
				height = max(height, xlsx.RowHeight*float64(Lines(text, width))+2)
			}
		}
		if !w.Row(top+i, height) {
			return
		}
		total := i == t.Len-1 && t.Columns[0].Value(i).Text == "Total" || t.Strong != nil && t.Strong(i)
		for j, c := range t.Columns {
			v := c.Value(i)
			style := styles[j][v.Unit]
			if l.restyle != nil || total || v.Unit == InFull {
				style = w.Style(l.ownStyle(i, j, looks[j], v, total))
			}
			w.Cell(j, v.cell(), style)
		}
	}
}

// ownStyle is for the few cells that do not just take their column's style.
func (l *pageLayout) ownStyle(row, col int, look columnLook, v Value, bold bool) xlsx.Style {
	if v.Unit == InFull {
		look.formats[InFull] = v.format()
	}
	s := look.style(v.Unit)
	s.Bold = bold
	if l.restyle != nil {
		return l.restyle(row, col, s)
	}
	return s
}

// chartsBelow sets charts out two abreast from the current row.
func (c *Canvas) chartsBelow(charts []Chart, width float64, data *chartData) {
	for pair := range slices.Chunk(charts, 2) {
		for i, chart := range pair {
			at := xlsx.Frame{Row: c.Row, Rows: chartRows, Left: float64(i) * (width + chartGap), Width: width}
			c.widenTo(at.Left + at.Width + 1)
			c.Sheet.Charts = append(c.Sheet.Charts, data.place(chart, at))
		}
		c.Row += chartRows
		c.Gap()
	}
}

// chartsBeside stacks charts to the right of the tables. They print on pages of their own.
func (l *pageLayout) chartsBeside(charts []Chart, data *chartData) {
	if len(charts) == 0 {
		return
	}
	l.Sheet.Print.Areas = l.pages(l.cols)
	left := l.width(0, l.cols) + chartGap
	l.widenTo(left)
	l.widenTo(left + chartWidth + 1)
	row := tableOverhead
	// Some programs shrink each print area on its own, and this one not at all.
	perPage := max(int((l.pageHeight(0)/xlsx.RowHeight-tableOverhead)/(chartRows+1)), 1)
	for page := range slices.Chunk(charts, perPage) {
		l.Sheet.Print.Areas = append(l.Sheet.Print.Areas, xlsx.Block(row, l.cols+1, len(page)*(chartRows+1)-1, 1))
		for _, chart := range page {
			l.Sheet.Charts = append(l.Sheet.Charts, data.place(chart, xlsx.Frame{Row: row, Rows: chartRows, Left: left, Width: chartWidth}))
			row += chartRows + 1
		}
	}
}
