package schema

import (
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// rowSketch is what a row holds in the table's own columns, before it is read.
type rowSketch struct {
	filled        int
	figures       int // of those, in columns of numbers or times, and with a digit
	first         *boundColumn
	label         totalLabel // of the first cell or the key
	lacksRequired bool
}

func (r *tableReader) sketch(row xlsx.Row) rowSketch {
	var k rowSketch
	if isRule(r.grid, row) {
		return k
	}
	for _, b := range r.columns {
		c := r.grid.Cell(row, b.col)
		if c.Kind == xlsx.Empty || c.Kind == xlsx.Text && isNoValue(c.Text) && !b.column.Required {
			k.lacksRequired = k.lacksRequired || b.column.Required && b.cell(r.grid, row).Kind == xlsx.Empty
			continue
		}
		if k.filled++; k.filled == 1 {
			k.first = b
		}
		if b.column.Kind >= Number && (c.Kind != xlsx.Text || hasDigit(c.Text)) {
			k.figures++
		}
		if c.Kind == xlsx.Text && (k.filled == 1 || b == r.key) {
			k.label = max(k.label, totalLabelOf(c.Text))
		}
	}
	return k
}

// isRule holds for a row of nothing but dashes, which is as good as blank.
func isRule(g *xlsx.Grid, row xlsx.Row) bool {
	for _, c := range g.Cells(row) {
		if c.Kind != xlsx.Text || strings.TrimLeft(c.Text, "-=_ ") != "" {
			return false
		}
	}
	return true
}

func (r *tableReader) firstPlace(row xlsx.Row, k rowSketch) Place {
	return cellPlace(r.Name, row.Index, k.first.col)
}

func (r *tableReader) keyCell(row xlsx.Row) xlsx.Cell {
	if r.key == nil {
		return xlsx.Cell{}
	}
	return r.key.cell(r.grid, row)
}

// isFigure holds for all that is neither blank nor words.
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

func hasDigit(s string) bool {
	for i := range len(s) {
		if '0' <= s[i] && s[i] <= '9' {
			return true
		}
	}
	return false
}

// usualRow is what the rows of data look like, going by the first of them.
type usualRow struct {
	filled    int  // the median
	described bool // most have text besides their key, such as a rating
	digits    bool // every key holds a digit
	words     int  // the most in a key
}

func (r *tableReader) findUsualRow(body []xlsx.Row) usualRow {
	u := usualRow{digits: r.key != nil}
	counts := make([]int, len(r.columns)+1)
	var rows []xlsx.Row
	for _, row := range body[:min(len(body), 500)] {
		if k := r.sketch(row); k.figures > 0 && !k.lacksRequired && k.label < saysTotal {
			rows = append(rows, row)
			counts[k.filled]++
		}
	}
	for seen := 0; 2*seen <= len(rows) && u.filled < len(r.columns); seen += counts[u.filled] {
		u.filled++
	}
	described := 0
	for _, row := range rows {
		if k := r.sketch(row); u.fills(k) {
			key := r.keyCell(row).String()
			u.digits, u.words = u.digits && hasDigit(key), max(u.words, len(strings.Fields(key)))
		}
		if r.describes(row) {
			described++
		}
	}
	u.described, u.digits = 2*described > len(rows), u.digits && len(rows) > 0
	return u
}

// fills reports whether a row holds about as much as the usual one.
func (u usualRow) fills(k rowSketch) bool {
	return k.figures > 0 && !k.lacksRequired && 2*k.filled > u.filled
}

// describes reports whether a row has text besides its key and any label of a total.
func (r *tableReader) describes(row xlsx.Row) bool {
	for _, b := range r.columns {
		c := r.grid.Cell(row, b.col)
		if b != r.key && b.column.Kind < Number && c.Kind != xlsx.Empty && !isNoValue(c.Text) && totalLabelOf(c.Text) == noLabel {
			return true
		}
	}
	return false
}

// readsAsProse holds for a footnote, a source or a sentence.
func (u usualRow) readsAsProse(text string) bool {
	fields := strings.Fields(strings.ToLower(text))
	if len(fields) == 0 {
		return false
	}
	first := strings.TrimRight(fields[0], ":.")
	return strings.ContainsAny(text[:1], "*(`") || first == "#" || first == "note" && !hasDigit(text) || first == "notes" || first == "source" ||
		strings.Contains(text+" ", ": ") || len(fields) > max(u.words+3, 6) || u.words == 1 && u.digits && len(fields) > 2
}

// unlikeKey holds for text such as "Corporates" among IDs such as L-17.
func (u usualRow) unlikeKey(text string) bool { return u.digits && !hasDigit(text) }
