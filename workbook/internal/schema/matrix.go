package schema

import (
	"cmp"
	"math"
	"slices"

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
	failed     bool
}

// OK reports whether every cell could be read.
func (m *Matrix) OK() bool { return !m.failed }

// Place gives the cell of Values[i][j].
func (m *Matrix) Place(i, j int) Place { return cellPlace(m.Name, m.rows[i], m.cols[j]) }

// DownPlace gives the cell of Down[i].
func (m *Matrix) DownPlace(i int) Place { return cellPlace(m.Name, m.rows[i], m.labelCol) }

// AcrossPlace gives the cell of Across[j].
func (m *Matrix) AcrossPlace(j int) Place { return cellPlace(m.Name, m.header, m.cols[j]) }

// MaxMatrixSize bounds the rows and the columns of a matrix.
const MaxMatrixSize = 1000

func isFigure(c xlsx.Cell) bool {
	if c.Kind != xlsx.Text {
		return c.Kind != xlsx.Empty
	}
	_, ok := parseNumeral(tidy(c.Text))
	return ok
}

func countFigures(g *xlsx.Grid, row xlsx.Row) int {
	n := 0
	for _, c := range g.Cells(row) {
		if isFigure(c) {
			n++
		}
	}
	return n
}

// findMatrixHeader gives the widest row of words that stands above figures or,
// where the labels are numbers, the first row as wide as the next. It gives -1
// if there is neither.
func findMatrixHeader(g *xlsx.Grid) int {
	best, first := -1, -1
	for i := 0; i+1 < min(len(g.Rows), headerDepth); i++ {
		row := g.Rows[i]
		if countFigures(g, g.Rows[i+1]) == 0 || row.Len() < 2 && g.Rows[i+1].Len() > 2 {
			continue
		}
		if countFigures(g, row) == 0 && (best < 0 || row.Len() > g.Rows[best].Len()) {
			best = i
		}
		if first < 0 && row.Len() > 2 && row.Len() >= g.Rows[i+1].Len()-1 {
			first = i
		}
	}
	if best < 0 || first >= 0 && g.Rows[first].Len() > g.Rows[best].Len()+1 {
		return first
	}
	return best
}

// readMatrix returns nil for a sheet without figures, such as a blank template.
func readMatrix(sheet *Sheet, g *xlsx.Grid, conv conventions, log *Log) *Matrix {
	m := &Matrix{Name: g.Name}
	h := findMatrixHeader(g)
	if h < 0 {
		if !slices.ContainsFunc(g.Rows, func(row xlsx.Row) bool { return countFigures(g, row) > 0 }) {
			return nil
		}
		log.Errorf(Place{Sheet: g.Name}, "No matrix was found. Put its labels in one row, with the figures below them.")
		return &Matrix{Name: g.Name, failed: true}
	}
	before := log.Errors()
	body := g.Rows[h+1:]
	labelled := m.readAcross(g, g.Rows[h], body[0])
	if len(m.cols) > MaxMatrixSize || len(body) > 2*MaxMatrixSize || len(m.cols) == 0 {
		log.Errorf(cellPlace(g.Name, m.header, 0), "The matrix must have from 1 to %d rows and columns. Remove whatever else is on this sheet.", MaxMatrixSize)
		return &Matrix{Name: g.Name, failed: true}
	}
	r := cellReader{column: sheet.Matrix, log: log}
	for _, row := range body {
		for _, col := range m.cols {
			r.observe(g.Cell(row, col))
		}
	}
	r.marks = cmp.Or(conv.marks, r.marks)
	for _, row := range body {
		m.readRow(g, row, labelled, &r)
	}
	reportRepeats(log, m.Across, m.AcrossPlace)
	if labelled {
		reportRepeats(log, m.Down, m.DownPlace)
	}
	m.failed = log.Errors() > before
	return m
}

// readAcross reads the header, and reports whether the rows have labels too.
func (m *Matrix) readAcross(g *xlsx.Grid, header, first xlsx.Row) (labelled bool) {
	m.header, m.labelCol = header.Index, -1
	firstCol := -1
	for col, c := range g.Cells(first) {
		if firstCol < 0 {
			firstCol = col
		}
		if isFigure(c) || slices.Contains(noValue, tidy(c.Text)) {
			break
		}
		m.labelCol = col
	}
	corner := g.Cell(header, firstCol)
	if m.labelCol < 0 && (corner.Kind == xlsx.Empty || g.Cell(header, firstCol+1).String() == g.Cell(first, firstCol).String()) {
		m.labelCol = firstCol // the labels are numbers
	}
	// Some programs write no corner cell, so that the labels stand one column too far left.
	offset := 0
	if label := g.Cell(first, m.labelCol); m.labelCol >= 0 && first.Len() == header.Len()+1 && g.Cell(header, m.labelCol).String() == label.String() {
		offset = 1
	}
	for col, c := range g.Cells(header) {
		if _, total := isTotalLabel(c.Text); col+offset > m.labelCol && !total {
			if len(m.cols) > 0 && col+offset > m.cols[len(m.cols)-1]+1 && !isFigure(g.Cell(first, col+offset)) {
				break // a remark beside the matrix
			}
			m.Across, m.cols = append(m.Across, tidy(withoutUnitBrackets(c.String()))), append(m.cols, col+offset)
		}
	}
	labelled = m.labelCol >= 0
	if !labelled {
		m.labelCol = firstCol
	}
	return labelled
}

func (m *Matrix) readRow(g *xlsx.Grid, row xlsx.Row, labelled bool, r *cellReader) {
	label := tidy(g.Cell(row, m.labelCol).String())
	figures := slices.ContainsFunc(m.cols, func(col int) bool { return isFigure(g.Cell(row, col)) })
	known := slices.ContainsFunc(m.Across, func(s string) bool { return s == label })
	at := cellPlace(m.Name, row.Index, m.labelCol)
	switch _, total := isTotalLabel(label); {
	case total || !figures && (!labelled || !known):
		return // a total or a remark
	case !labelled && len(m.Down) >= len(m.Across):
		r.log.Errorf(at, "The matrix has more rows than columns. Label its rows, or remove this one.")
		return
	case !labelled:
		label = m.Across[len(m.Down)]
	case label == "":
		r.log.Errorf(at, "This row of the matrix has no label. Enter it, or delete the row.")
		return
	}
	values := make([]float64, len(m.cols))
	for j, col := range m.cols {
		r.at, r.label = cellPlace(m.Name, row.Index, col), "The entry for "+label+" and "+m.Across[j]
		values[j] = math.NaN()
		if v := r.read(g.Cell(row, col)); v.form > invalid {
			values[j] = v.number
		}
	}
	m.Down, m.rows, m.Values = append(m.Down, label), append(m.rows, row.Index), append(m.Values, values)
}

func reportRepeats(log *Log, labels []string, place func(int) Place) {
	for i, label := range labels {
		if first := slices.Index(labels, label); first < i {
			log.Errorf(place(i), `The label "%s" is repeated: it stands in %s too. Keep one matrix on the sheet, with each label once.`, label, place(first).Cell())
		}
	}
}
