package schema

import (
	"math"
	"regexp"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// rowSorter tells a table's data from what people put among and around it:
// totals, footnotes, repeated headers and stray cells. Whatever it leaves out,
// it reports.
type rowSorter struct {
	*tableReader
	sums, subtotals []float64 // by bound column, of the Amounts so far
	hidden, stray   int
	firstHidden     Place
	firstStray      Place
}

func newRowSorter(r *tableReader) *rowSorter {
	return &rowSorter{tableReader: r, sums: make([]float64, len(r.columns)), subtotals: make([]float64, len(r.columns))}
}

var totalLabel = regexp.MustCompile(`(?i)^(?:(grand |sub-? ?)?(?:totals?|sum|summe|gesamt|totale|totaal)\b ?:?(.*)|.+ (?:sub)?total)$`)

// isTotalLabel reports whether text may head a total, and whether it says nothing else.
func isTotalLabel(text string) (may, only bool) {
	if !strings.ContainsAny(text, "lLmM") { // spares most IDs the pattern
		return false, false
	}
	lower := strings.ToLower(text)
	if !strings.Contains(lower, "tota") && !strings.Contains(lower, "sum") && !strings.Contains(lower, "gesamt") {
		return false, false
	}
	m := totalLabel.FindStringSubmatch(tidy(text))
	return m != nil, m != nil && m[2] == "" && !strings.Contains(strings.TrimPrefix(strings.ToLower(m[0]), strings.ToLower(m[1])), " ")
}

// rowSketch is what a row holds in the table's own columns.
type rowSketch struct {
	filled, headers int
	first           Place
	firstCell       xlsx.Cell
	totalLabel      bool // some cell may head a total
	totalKey        bool // the cell that identifies the row says just that
	lacksRequired   bool
}

func (s *rowSorter) sketch(row xlsx.Row) rowSketch {
	var k rowSketch
	for _, b := range s.columns {
		c := s.grid.Cell(row, b.col)
		if c.Kind == xlsx.Empty {
			k.lacksRequired = k.lacksRequired || b.column.Required && b.cell(s.grid, row).Kind == xlsx.Empty
			continue
		}
		if k.filled++; k.filled == 1 {
			k.first, k.firstCell = cellPlace(s.Name, row.Index, b.col), c
		}
		if c.Kind != xlsx.Text {
			continue
		}
		if k.headers == k.filled-1 && len(c.Text) >= len(b.header) && c.Text[0]|0x20 == (b.header + " ")[0] && Fold(c.Text) == b.header {
			k.headers++
		}
		if k.filled == 1 || k.lacksRequired {
			may, only := isTotalLabel(c.Text)
			k.totalLabel, k.totalKey = k.totalLabel || may, k.totalKey || only && b.column.Unique && b.column.Name == "ID"
		}
	}
	return k
}

func (s *rowSorter) isData(body []xlsx.Row, i int) bool {
	row := body[i]
	k := s.sketch(row)
	if k.filled < row.Len() {
		s.countStray(row, &k)
	}
	switch {
	case k.filled == 0:
	case k.headers == k.filled && k.filled > 1:
		s.log.Notef(k.first, "This row repeats the header, and is left out.")
	case (k.totalLabel || k.lacksRequired) && s.isTotal(row, k):
		clear(s.subtotals)
	case k.filled == 1 && len(s.columns) > 1 && k.firstCell.Kind == xlsx.Text && s.isRemark(body, i, k):
		s.log.Notef(k.first, "This row holds only the text %s. It is taken for a remark, and left out.", quoted(k.firstCell))
	default:
		return true
	}
	return false
}

func (s *rowSorter) countStray(row xlsx.Row, k *rowSketch) {
	for col, c := range s.grid.Cells(row) {
		if s.headed[col] {
			continue
		}
		if may, _ := isTotalLabel(c.Text); may && k.lacksRequired {
			k.totalLabel = true
		}
		if s.stray++; s.stray == 1 {
			s.firstStray = cellPlace(s.Name, row.Index, col)
		}
	}
}

// isTotal needs more than a label, as a firm may be called Total.
func (s *rowSorter) isTotal(row xlsx.Row, k rowSketch) bool {
	amounts, agreeing := 0, 0
	for j, b := range s.columns {
		if b.column.Kind != Amount && b.column.Kind != Count {
			continue
		}
		quiet := b.cellReader
		quiet.log, quiet.noted = new(Log), nil
		if v := quiet.read(s.grid.Cell(row, b.col)); v.form > invalid && v.number != 0 {
			amounts++
			if near(v.number, s.sums[j]) || near(v.number, s.subtotals[j]) {
				agreeing++
			}
		}
	}
	switch addsUp := agreeing > 0; {
	case addsUp && (k.totalKey || k.totalLabel && s.Len() > 1 || s.Len() > 1 && 2*k.filled <= len(s.columns)), k.totalKey && amounts == 0:
		s.log.Notef(k.first, "This row is a total, and is left out.")
	case k.totalKey, k.totalLabel && k.lacksRequired && amounts > 0 && 2*k.filled <= len(s.columns):
		s.log.Warnf(k.first, "This row is taken for a total and left out, but the rows above do not add up to it. Check that none is missing; if it is no total, rename it.")
	default:
		return false
	}
	return true
}

// near allows for a total that was rounded to whole units.
func near(total, sum float64) bool {
	return math.Abs(total-sum) <= max(1e-9*math.Abs(sum), min(0.5, 1e-4*math.Abs(sum)))
}

// isRemark holds for a lone text that reads as a sentence or a source, or that
// stands apart below the table. A lone ID among the rows is a row left unfinished.
func (s *rowSorter) isRemark(body []xlsx.Row, i int, k rowSketch) bool {
	text := tidy(k.firstCell.Text)
	if _, numeric := parseNumeral(text); numeric {
		return false
	}
	if len(strings.Fields(text)) > 3 || strings.ContainsAny(text, ":*#") || k.totalLabel {
		return true
	}
	for _, later := range body[i+1 : min(len(body), i+20)] {
		if s.sketch(later).filled > 1 {
			return false
		}
	}
	return s.Len() > 0 && body[i].Index > int(s.rows[s.Len()-1])+1
}

// count takes note of the row that was just read.
func (s *rowSorter) count(row xlsx.Row) {
	for j, b := range s.columns {
		if kind := b.column.Kind; (kind == Amount || kind == Count) && !b.column.List {
			x := b.numbers[len(b.numbers)-1]
			s.sums[j] += x
			s.subtotals[j] += x
		}
	}
	if row.Hidden {
		if s.hidden++; s.hidden == 1 {
			s.firstHidden = cellPlace(s.Name, row.Index, s.header.Ref.Col)
		}
	}
}

func (s *rowSorter) report() {
	if s.hidden > 0 {
		s.log.Notef(s.firstHidden, "Hidden or filtered rows are counted like the rest: %d, the first of them here. Delete any that should not be.", s.hidden)
	}
	if s.stray > 0 {
		s.log.Notef(s.firstStray, "Cells under no header were not used: %d, the first of them here.", s.stray)
	}
}
