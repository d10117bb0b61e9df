package layout

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Matrix is a sheet of numbers with labels across and down. A sheet with no
// labels down takes those across. Totals are left out.
type Matrix struct {
	Name         string // of the sheet, as the workbook spells it
	Down, Across []string
	Values       [][]float64 // NaN where blank or in error

	header     int // the sheet's row
	labelCol   int
	rows, cols []int
	Failed     bool

	acrossPlaces []issue.Place // of a list of moves, which has no row of labels

	// Blocks are the matrices on a sheet of transitions, from the top.
	Blocks []*Block
}

// OK reports whether every cell could be read.
func (m *Matrix) OK() bool { return !m.Failed }

// Place gives the cell of Values[i][j].
func (m *Matrix) Place(i, j int) issue.Place { return issue.AtCell(m.Name, m.rows[i], m.cols[j]) }

// DownPlace gives the cell of Down[i].
func (m *Matrix) DownPlace(i int) issue.Place { return issue.AtCell(m.Name, m.rows[i], m.labelCol) }

// AcrossPlace gives the cell of Across[j].
func (m *Matrix) AcrossPlace(j int) issue.Place {
	if m.acrossPlaces != nil {
		return m.acrossPlaces[j]
	}
	return issue.AtCell(m.Name, m.header, m.cols[j])
}

// MaxMatrixSize bounds the rows and the columns of a matrix.
const MaxMatrixSize = 1000

// findMatrixHeader gives the widest row of words that stands above figures or,
// where the labels are numbers, the first row as wide as the next. It gives -1
// if there is neither.
func findMatrixHeader(g *xlsx.Grid) int {
	best := -1
	first := -1
	for i := 0; i+1 < min(len(g.Rows), HeaderDepth); i++ {
		row := g.Rows[i]
		next := bodyBelow(g, i)[0]
		if countFigures(g, next) == 0 || row.Len() < 2 && next.Len() > 2 || holdsOnlyUnits(g, row) {
			continue
		}
		if countFigures(g, row) == 0 && (best < 0 || row.Len() > g.Rows[best].Len()) {
			best = i
		}
		if first < 0 && row.Len() > 1 && row.Len() >= next.Len()-1 && mayBeLabels(g, row) {
			first = i
		}
	}
	if best < 0 || first >= 0 && g.Rows[first].Len() > g.Rows[best].Len()+1 {
		return first
	}
	return best
}

// bodyBelow gives the rows below a header, past any row of units.
func bodyBelow(g *xlsx.Grid, header int) []xlsx.Row {
	body := g.Rows[header+1:]
	if len(body) > 1 && holdsOnlyUnits(g, body[0]) {
		return body[1:]
	}
	return body
}

func holdsOnlyUnits(g *xlsx.Grid, row xlsx.Row) bool {
	for _, c := range g.Cells(row) {
		if !parse.IsNoValue(c.Text) && !parse.OnlyUnit(c.Text).OfRate() {
			return false
		}
	}
	return true
}

// mayBeLabels holds for a row of words and whole numbers, no two of them alike.
func mayBeLabels(g *xlsx.Grid, row xlsx.Row) bool {
	seen := make(map[string]bool)
	for _, c := range g.Cells(row) {
		if seen[c.String()] || c.Kind == xlsx.Date || IsFigure(c) && !spelling.IsDigits(spelling.Tidy(c.String())) {
			return false
		}
		seen[c.String()] = true
	}
	return true
}

// ReadMatrix returns nil for a sheet without figures, such as a blank template.
// The issues of a sheet of transitions stay with its Blocks.
func ReadMatrix(sheet *schema.Sheet, g *xlsx.Grid, conv Conventions, log *issue.Log) *Matrix {
	if sheet.Transitions {
		return readBlocks(sheet, g, conv)
	}
	return readOneMatrix(sheet, g, conv, log)
}

func readOneMatrix(sheet *schema.Sheet, g *xlsx.Grid, conv Conventions, log *issue.Log) *Matrix {
	m := &Matrix{Name: g.Name}
	h := findMatrixHeader(g)
	if h < 0 {
		if !slices.ContainsFunc(g.Rows, func(row xlsx.Row) bool { return countFigures(g, row) > 0 }) {
			return nil
		}
		log.Errorf(issue.Place{Sheet: g.Name}, "No matrix was found. Put its labels in one row, with the figures below them.")
		return &Matrix{Name: g.Name, Failed: true}
	}
	before := log.Errors()
	body := bodyBelow(g, h)
	if len(body) > 2*MaxMatrixSize || g.Rows[h].Len() > 2*MaxMatrixSize {
		return m.refuseSize(g.Rows[h], log)
	}
	labelled := m.readAcross(g, g.Rows[h], body, log)
	if len(m.cols) > MaxMatrixSize || len(m.cols) == 0 {
		return m.refuseSize(g.Rows[h], log)
	}
	r := parse.Reader{Column: sheet.Matrix, Log: log}
	for _, row := range body {
		for _, col := range m.cols {
			r.Observe(g.Cell(row, col))
		}
	}
	r.Marks = cmp.Or(conv.Marks, r.Marks)
	for _, row := range body {
		m.readRow(g, row, labelled, &r)
	}
	if len(m.Down) == 0 && log.Errors() == before {
		log.Errorf(m.AcrossPlace(0), "No row of figures was found under these labels. Put the figures of the matrix directly below them.")
	}
	reportRepeats(log, m.Across, m.AcrossPlace)
	if labelled {
		reportRepeats(log, m.Down, m.DownPlace)
	}
	m.Failed = log.Errors() > before
	return m
}

func (m *Matrix) refuseSize(header xlsx.Row, log *issue.Log) *Matrix {
	log.Errorf(issue.AtCell(m.Name, header.Index, 0), "The matrix must have from 1 to %d rows and columns. Remove whatever else is on this sheet.", MaxMatrixSize)
	return &Matrix{Name: m.Name, Failed: true}
}

// findLabelColumn gives the last column of words before the figures, or -1. Any
// before it hold row numbers, or a heading such as From.
func findLabelColumn(g *xlsx.Grid, body []xlsx.Row, firstCol int) int {
	body = slices.DeleteFunc(slices.Clone(body), func(row xlsx.Row) bool { return countFigures(g, row) == 0 })
	found := -1
	for col := firstCol; col < firstCol+4; col++ {
		labelled := 0
		for _, row := range body {
			if c := g.Cell(row, col); c.Kind == xlsx.Text && !IsFigure(c) && !parse.IsNoValue(spelling.Tidy(c.Text)) && hasFigureAfter(g, row, col) {
				labelled++
			}
		}
		if 2*labelled > len(body) {
			found = col
		}
	}
	return found
}

func hasFigureAfter(g *xlsx.Grid, row xlsx.Row, labelCol int) bool {
	for col, c := range g.Cells(row) {
		if col > labelCol && IsFigure(c) {
			return true
		}
	}
	return false
}

// findRowLabels returns the column of the rows' labels, be they words or numbers, or -1 if none stands before the figures.
func findRowLabels(g *xlsx.Grid, header xlsx.Row, body []xlsx.Row, firstCol int) int {
	first := body[0]
	labelCol := findLabelColumn(g, body, firstCol)
	// startsAt reports whether the first column runs down as the header runs across from col.
	startsAt := func(col int) bool {
		same := func(i int) bool {
			return spelling.CodeKey(g.Cell(header, col+i).String()) == spelling.CodeKey(g.Cell(body[i], firstCol).String())
		}
		return same(0) && (len(body) < 2 || same(1))
	}
	if labelCol < 0 && (g.Cell(header, firstCol).Kind == xlsx.Empty || startsAt(firstCol) || startsAt(firstCol+1)) {
		labelCol = firstCol // the labels are numbers
	}
	if from, found := columnHeaded(g, header, fromHeaders); found && labelCol < from && g.Cell(first, from).Kind != xlsx.Empty && hasFigureAfter(g, first, from) {
		labelCol = from // numbered grades, with other columns before them
	}
	return labelCol
}

// readAcross reads the header, and reports whether the rows have labels too.
func (m *Matrix) readAcross(g *xlsx.Grid, header xlsx.Row, body []xlsx.Row, log *issue.Log) (labelled bool) {
	first := body[0]
	firstCol := labelsOf(g, first)[0].col
	m.header = header.Index
	m.labelCol = findRowLabels(g, header, body, firstCol)
	// Some programs write no corner cell, so that the labels stand one column too far left.
	offset := 0
	if label := g.Cell(first, m.labelCol); m.labelCol >= 0 && g.Cell(header, m.labelCol).String() == label.String() {
		offset = 1
	}
	for col, c := range g.Cells(header) {
		col += offset
		filled := slices.ContainsFunc(body, func(row xlsx.Row) bool { return IsFigure(g.Cell(row, col)) })
		switch {
		case col <= m.labelCol, m.labelCol < 0 && len(m.cols) == 0 && !filled: // the corner
		case totalLabelOf(c.Text) == saysTotal:
			log.Notef(issue.AtCell(m.Name, m.header, col-offset), "This column is a total, and is left out.")
		case filled || len(m.cols) == 0 || col == m.cols[len(m.cols)-1]+1 && !hasWords(g, body, col): // else a remark beside the matrix
			m.Across = append(m.Across, parse.WithoutUnitBrackets(spelling.Tidy(c.String())))
			m.cols = append(m.cols, col)
		}
	}
	if m.labelCol < 0 && len(m.cols) > 0 {
		if right := m.cols[len(m.cols)-1] + 1; m.standsAcross(spelling.Tidy(g.Cell(first, right).Text)) {
			m.labelCol = right
		}
	}
	labelled = m.labelCol >= 0
	if !labelled {
		m.labelCol = firstCol
	}
	return labelled
}

func (m *Matrix) standsAcross(label string) bool {
	return slices.ContainsFunc(m.Across, func(s string) bool { return strings.EqualFold(s, label) })
}

func hasWords(g *xlsx.Grid, body []xlsx.Row, col int) bool {
	return slices.ContainsFunc(body, func(row xlsx.Row) bool {
		c := g.Cell(row, col)
		return c.Kind == xlsx.Text && !parse.IsNoValue(spelling.Tidy(c.Text))
	})
}

func (m *Matrix) readRow(g *xlsx.Grid, row xlsx.Row, labelled bool, r *parse.Reader) {
	label := spelling.Tidy(g.Cell(row, m.labelCol).String())
	figures := slices.ContainsFunc(m.cols, func(col int) bool { return IsFigure(g.Cell(row, col)) })
	at := issue.AtCell(m.Name, row.Index, m.labelCol)
	switch {
	case !figures && (!labelled || !m.standsAcross(label)):
		return // a remark
	case totalLabelOf(label) == saysTotal:
		r.Log.Notef(at, leftOutAsTotal)
		return
	case !labelled && len(m.Down) >= len(m.Across):
		r.Log.Errorf(at, "The matrix has more rows than columns. Label its rows, or remove this one.")
		return
	case !labelled:
		label = m.Across[len(m.Down)]
	case label == "":
		r.Log.Errorf(at, "This row of the matrix has no label. Enter it, or delete the row.")
		return
	}
	values := make([]float64, len(m.cols))
	for j, col := range m.cols {
		r.At = issue.AtCell(m.Name, row.Index, col)
		r.Label = "The entry for " + spelling.Shortened(label, 60) + " and " + spelling.Shortened(m.Across[j], 60)
		values[j] = math.NaN()
		if v := r.Read(g.Cell(row, col)); v.Form > parse.Invalid {
			values[j] = v.Number
		}
	}
	m.Down = append(m.Down, label)
	m.rows = append(m.rows, row.Index)
	m.Values = append(m.Values, values)
}

func reportRepeats(log *issue.Log, labels []string, place func(int) issue.Place) {
	for i, label := range labels {
		if first := slices.Index(labels, label); first < i {
			log.Errorf(place(i), `The label "%s" is repeated: it stands in %s too. Keep one matrix on the sheet, with each label once.`, label, place(first).Cell())
			return // the rest of a second matrix would say the same
		}
	}
}
