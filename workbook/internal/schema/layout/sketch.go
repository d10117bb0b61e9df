package layout

import (
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// rowProfile is what a row holds in the table's own columns, before it is read.
type rowProfile struct {
	filled        int
	figures       int // of those, in columns of numbers or times, and with a digit
	first         *BoundColumn
	label         totalLabel // of the first cell or the key
	lacksRequired bool
}

func (r *Table) profile(row xlsx.Row) rowProfile {
	var k rowProfile
	if isRule(r.grid, row) {
		return k
	}
	for _, b := range r.Columns {
		c := r.grid.Cell(row, b.Col)
		if c.Kind == xlsx.Empty || c.Kind == xlsx.Text && parse.IsNoValue(c.Text) && !b.Column.Required {
			k.lacksRequired = k.lacksRequired || b.Column.Required && b.Cell(r.grid, row).Kind == xlsx.Empty
			continue
		}
		k.filled++
		if k.filled == 1 {
			k.first = b
		}
		if b.Column.Kind >= schema.Number && (c.Kind != xlsx.Text || spelling.HasDigit(c.Text)) {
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

func (r *Table) firstPlace(row xlsx.Row, k rowProfile) issue.Place {
	return issue.AtCell(r.Name, row.Index, k.first.Col)
}

func (r *Table) keyCell(row xlsx.Row) xlsx.Cell {
	if r.key == nil {
		return xlsx.Cell{}
	}
	return r.key.Cell(r.grid, row)
}

// IsFigure holds for all that is neither blank nor words.
func IsFigure(c xlsx.Cell) bool {
	if c.Kind != xlsx.Text {
		return c.Kind != xlsx.Empty
	}
	_, ok := parse.ReadNumeral(spelling.Tidy(c.Text))
	return ok
}

func countFigures(g *xlsx.Grid, row xlsx.Row) int {
	n := 0
	for _, c := range g.Cells(row) {
		if IsFigure(c) {
			n++
		}
	}
	return n
}

// typicalRow is what the rows of data look like, going by the first of them.
type typicalRow struct {
	filled    int  // the median
	described bool // most have text besides their key, such as a rating
	digits    bool // every key holds a digit
	words     int  // the most in a key
}

func (r *Table) findTypicalRow(body []xlsx.Row) typicalRow {
	u := typicalRow{digits: r.key != nil}
	counts := make([]int, len(r.Columns)+1)
	var rows []xlsx.Row
	for _, row := range body[:min(len(body), 500)] {
		if k := r.profile(row); k.figures > 0 && !k.lacksRequired && k.label < saysTotal {
			rows = append(rows, row)
			counts[k.filled]++
		}
	}
	for seen := 0; 2*seen <= len(rows) && u.filled < len(r.Columns); seen += counts[u.filled] {
		u.filled++
	}
	described := 0
	for _, row := range rows {
		if k := r.profile(row); u.fills(k) {
			key := r.keyCell(row).String()
			u.digits = u.digits && spelling.HasDigit(key)
			u.words = max(u.words, len(strings.Fields(key)))
		}
		if r.describes(row) {
			described++
		}
	}
	u.described = 2*described > len(rows)
	u.digits = u.digits && len(rows) > 0
	return u
}

// fills reports whether a row holds about as much as the usual one.
func (u typicalRow) fills(k rowProfile) bool {
	return k.figures > 0 && !k.lacksRequired && 2*k.filled > u.filled
}

// describes reports whether a row has text besides its key and any label of a total.
func (r *Table) describes(row xlsx.Row) bool {
	for _, b := range r.Columns {
		c := r.grid.Cell(row, b.Col)
		if b != r.key && b.Column.Kind < schema.Number && c.Kind != xlsx.Empty && !parse.IsNoValue(c.Text) && totalLabelOf(c.Text) == noLabel {
			return true
		}
	}
	return false
}

// readsAsProse holds for a footnote, a source or a sentence.
func (u typicalRow) readsAsProse(text string) bool {
	fields := strings.Fields(strings.ToLower(text))
	if len(fields) == 0 {
		return false
	}
	first := strings.TrimRight(fields[0], ":.")
	return strings.ContainsAny(text[:1], "*(`") || first == "#" || first == "note" && !spelling.HasDigit(text) || first == "notes" || first == "source" ||
		strings.Contains(text+" ", ": ") || len(fields) > max(u.words+3, 6) || u.words == 1 && u.digits && len(fields) > 2
}

// unlikeKey holds for text such as "Corporates" among IDs such as L-17.
func (u typicalRow) unlikeKey(text string) bool { return u.digits && !spelling.HasDigit(text) }
