package layout

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Block is one of the matrices on a sheet of transitions.
type Block struct {
	*Matrix
	Period     Period
	PeriodAt   issue.Place
	SaysCounts bool      // a title or a header speaks of counts
	Log        issue.Log // the block's issues, which matter only if it is used
}

// title is text that stands above a block or beside it.
type title struct {
	text string
	at   issue.Place
}

// blockRows is where a block stands on its sheet.
type blockRows struct {
	titles []title // from the top
	header xlsx.Row
	body   []xlsx.Row
}

// maxBlocks bounds the blocks of a sheet.
const maxBlocks = 1000

var countWords = spelling.WordSet("count counts number numbers anzahl nombre")

// readBlocks reads a sheet of transitions. The result has the labels and the
// figures of the first block, and all blocks in Blocks.
func readBlocks(sheet *schema.Sheet, g *xlsx.Grid, conv Conventions) *Matrix {
	blocks := readList(sheet, g, conv)
	if blocks == nil {
		blocks = readTables(sheet, g, conv)
	}
	if blocks == nil {
		return nil
	}
	whole := *blocks[0].Matrix
	whole.Failed = false
	whole.Blocks = blocks
	return &whole
}

func readTables(sheet *schema.Sheet, g *xlsx.Grid, conv Conventions) []*Block {
	found := findBlocks(g)
	if len(found) == 0 {
		b := new(Block)
		b.Matrix = readOneMatrix(sheet, g, conv, &b.Log)
		if b.Matrix == nil {
			return nil
		}
		return []*Block{b}
	}
	var blocks []*Block
	for _, rows := range found {
		b := new(Block)
		b.Matrix = readOneMatrix(sheet, withRows(g, append([]xlsx.Row{rows.header}, withoutDeviations(g, rows.body, &b.Log)...)), conv, &b.Log)
		if b.Matrix != nil {
			b.readTitles(rows.titles)
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// readTitles takes the period that is named most surely, and of those the nearest. The sheet's name is the farthest title.
func (b *Block) readTitles(titles []title) {
	for _, t := range append([]title{{b.Name, issue.Place{Sheet: b.Name}}}, titles...) {
		if p := PeriodIn(t.text); p.IsStated() && p.certainty >= b.Period.certainty {
			b.Period = p
			b.PeriodAt = t.at
		}
		b.SaysCounts = b.SaysCounts || slices.ContainsFunc(spelling.Words(t.text), func(word string) bool { return countWords[word] })
	}
}

// withRows gives a view of some rows of a grid.
func withRows(g *xlsx.Grid, rows []xlsx.Row) *xlsx.Grid {
	view := *g
	view.Rows = rows
	return &view
}

func textsOf(g *xlsx.Grid, row xlsx.Row) []string {
	var texts []string
	for _, c := range g.Cells(row) {
		texts = append(texts, spelling.Tidy(c.String()))
	}
	return texts
}

func firstColumn(g *xlsx.Grid, row xlsx.Row) int {
	for col := range g.Cells(row) {
		return col
	}
	return 0
}

func titleOf(g *xlsx.Grid, row xlsx.Row) title {
	return title{strings.Join(textsOf(g, row), " "), issue.AtCell(g.Name, row.Index, firstColumn(g, row))}
}

func titlesOf(g *xlsx.Grid, rows []xlsx.Row) []title {
	return spelling.Each(rows, func(row xlsx.Row) title { return titleOf(g, row) })
}

// findLabelRow is findMatrixHeader for a sheet that may have sub-headings between the labels and the figures.
func findLabelRow(g *xlsx.Grid) (xlsx.Row, bool) {
	top := slices.Clone(g.Rows[:min(len(g.Rows), HeaderDepth)])
	top = slices.DeleteFunc(top, func(row xlsx.Row) bool { return row.Len() == 1 && countFigures(g, row) == 0 })
	h := findMatrixHeader(withRows(g, top))
	if h < 0 {
		return xlsx.Row{}, false
	}
	return top[h], true
}

// splitter splits the rows of a sheet into blocks.
type splitter struct {
	g      *xlsx.Grid
	model  xlsx.Row        // a row of labels, which those of other blocks resemble
	labels map[string]bool // of the model, by spelling.CodeKey
	blocks []blockRows
}

// findBlocks gives the blocks from the top, or nil if no row of labels was found.
func findBlocks(g *xlsx.Grid) []blockRows {
	model, found := findLabelRow(g)
	if !found || model.Len() > 2*MaxMatrixSize {
		return nil
	}
	s := splitter{g: g, model: model, labels: make(map[string]bool)}
	for _, text := range textsOf(g, model) {
		s.labels[spelling.CodeKey(text)] = true
	}
	var section blockRows // the rows under one row of labels
	var above []xlsx.Row
	for _, row := range g.Rows {
		if s.isHeader(row) && len(s.blocks) < maxBlocks {
			section = blockRows{header: row, titles: s.addSection(section, above)}
			above = nil
		} else {
			above = append(above, row)
		}
	}
	s.addSection(section, above)
	return s.blocks
}

// isHeader holds for a row that repeats most of the model's labels, and has no other figures.
func (s *splitter) isHeader(row xlsx.Row) bool {
	shared := 0
	for col, c := range s.g.Cells(row) {
		if IsFigure(c) && c.String() != s.g.Cell(s.model, col).String() {
			return false
		}
		if s.labels[spelling.CodeKey(spelling.Tidy(c.String()))] {
			shared++
		}
	}
	return row.Index == s.model.Index || shared > 1 && 2*shared > min(row.Len(), s.model.Len()) && countFigures(s.g, row) == countFigures(s.g, s.model)
}

// isCaption holds for a title, a sub-heading or a remark. A row that starts with a grade is none, even if blank.
func (s *splitter) isCaption(row xlsx.Row) bool {
	if s.labels[spelling.CodeKey(textsOf(s.g, row)[0])] {
		return false
	}
	figures := countFigures(s.g, row)
	return figures == 0 || figures == 1 && row.Len() <= 3 && row.Len() < s.model.Len()-1
}

// addSection adds the blocks in the rows under one row of labels, and returns
// the captions after the last of them. A block ends where a grade comes again
// after a caption, a gap, or a change in the columns left of the grades.
func (s *splitter) addSection(block blockRows, rows []xlsx.Row) []title {
	g := s.g
	if block.header.Len() == 0 {
		return titlesOf(g, rows)
	}
	var captions []xlsx.Row
	labelCol := s.labelColumn(block.header, rows)
	block.titles = append(block.titles, s.corner(block.header, labelCol)...)
	seen := make(map[string]bool)
	var lead title
	for _, row := range rows {
		if s.isCaption(row) {
			captions = append(captions, row)
			continue
		}
		label := spelling.CodeKey(spelling.Tidy(g.Cell(row, labelCol).String()))
		ownLead := s.lead(block.header, row, labelCol)
		isParted := len(captions) > 0 || ownLead.text != "" && ownLead.text != lead.text || len(block.body) > 0 && row.Index > block.body[len(block.body)-1].Index+1
		if seen[label] && s.labels[label] && isParted && len(s.blocks) < maxBlocks {
			s.blocks = append(s.blocks, block)
			block = blockRows{header: block.header}
			clear(seen)
		}
		if len(block.body) == 0 {
			block.titles = slices.Concat(block.titles, titlesOf(g, captions), []title{ownLead})
		}
		block.body = append(block.body, row)
		seen[label] = true
		lead = cmp.Or(ownLead, lead)
		captions = nil
	}
	if len(block.body) == 0 {
		return append(block.titles, titlesOf(g, captions)...)
	}
	s.blocks = append(s.blocks, block)
	return titlesOf(g, captions)
}

// labelColumn gives the column in which the grades run down.
func (s *splitter) labelColumn(header xlsx.Row, rows []xlsx.Row) int {
	first := slices.IndexFunc(rows, func(row xlsx.Row) bool { return !s.isCaption(row) })
	if first < 0 {
		return 0
	}
	firstCol := firstColumn(s.g, rows[first])
	if col := findLabelColumn(s.g, rows, firstCol); col >= 0 {
		return col
	}
	if col, found := columnHeaded(s.g, header, fromHeaders); found {
		return col
	}
	return firstCol
}

// corner gives the texts above the grades and left of them, as in "From/to (3 years)".
func (s *splitter) corner(header xlsx.Row, labelCol int) []title {
	var titles []title
	for col, c := range s.g.Cells(header) {
		if col <= labelCol {
			titles = append(titles, title{c.Text, issue.AtCell(s.g.Name, header.Index, col)})
		}
	}
	return titles
}

// lead gives what stands left of a row's grade, such as its horizon.
func (s *splitter) lead(header, row xlsx.Row, labelCol int) title {
	var lead title
	for col, c := range s.g.Cells(row) {
		if col < labelCol {
			lead.text = strings.TrimSpace(lead.text + " " + horizonText(s.g.Cell(header, col).Text, c))
			lead.at = issue.AtCell(s.g.Name, row.Index, col)
		}
	}
	return lead
}

var horizonHeaders = spelling.WordSet("horizon timehorizon period tenor term years months")

// horizonText gives a number the unit that its header states. A horizon with no unit is in years.
func horizonText(header string, c xlsx.Cell) string {
	h := parse.ReadHeading(header)
	switch {
	case !IsFigure(c) || c.Kind == xlsx.Date:
	case h.Unit == parse.InMonths:
		return c.String() + " months"
	case h.Unit == parse.InYears, horizonHeaders[h.Name]:
		return c.String() + " years"
	}
	return c.String()
}

// withoutDeviations leaves out the unlabelled rows of figures in brackets, in which
// S&P prints standard deviations. A spreadsheet program takes such figures for negative numbers.
func withoutDeviations(g *xlsx.Grid, body []xlsx.Row, log *issue.Log) []xlsx.Row {
	var kept []xlsx.Row
	noted := false
	for i, row := range body {
		texts := textsOf(g, row)
		isBracketed := func(text string) bool {
			return len(text) > 1 && (text[0] == '(' || text[0] == '-') && spelling.HasDigit(text)
		}
		isOther := func(text string) bool { return !isBracketed(text) && strings.Trim(text, "0.,") != "" }
		switch {
		case i == 0 || firstColumn(g, row) <= firstColumn(g, body[0]) || !slices.ContainsFunc(texts, isBracketed) || slices.ContainsFunc(texts, isOther):
			kept = append(kept, row)
		case !noted:
			log.Notef(titleOf(g, row).at, "This row has no grade and holds figures in brackets. All such rows are taken for standard deviations, and left out.")
			noted = true
		}
	}
	return kept
}
