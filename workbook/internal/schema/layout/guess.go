package layout

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Guess is how well a sheet's headers suit a declared sheet.
type Guess struct {
	Sheet     *schema.Sheet
	Whole     bool // no required column is missing
	HasAmount bool // it names one of the sheet's Ledger columns
	named     int  // columns
	closeness int  // of their headers, added up
}

// Compare is positive if g is the better guess.
func (g Guess) Compare(other Guess) int {
	rank := func(g Guess) int {
		if g.Whole {
			return 2*g.named + 3 // a missing column outweighs one more that is named
		}
		return 2 * g.named
	}
	return cmp.Or(rank(g)-rank(other), g.closeness-other.closeness)
}

// GuessSheet compares the top of a sheet with a declared sheet, whose columns m knows.
func GuessSheet(sheet *schema.Sheet, m *Matcher, t Top) Guess {
	if sheet.Transitions {
		if labels := transitionLabels(t.Grid); sheet.Recognise(labels) {
			return Guess{Sheet: sheet, Whole: true, named: len(labels)}
		}
		return Guess{}
	}
	if sheet.Matrix != nil {
		h := findMatrixHeader(t.Grid)
		if h < 0 || h >= len(t.labels) || sheet.Recognise == nil || !sheet.Recognise(spelling.Each(t.labels[h], func(l label) string { return l.Text })) {
			return Guess{}
		}
		return Guess{Sheet: sheet, Whole: true, named: len(t.labels[h])}
	}
	h := m.findHeader(t)
	g := Guess{Sheet: sheet, Whole: h.complete(sheet.Columns), named: h.score(), HasAmount: h.namesAny(sheet.Ledger)}
	unused := slices.ContainsFunc(h.matches, func(m Match) bool { return m.Column == nil })
	if g.named < 3 && (unused || !g.Whole) || sheet.Recognise != nil && !sheet.Recognise(spelling.Each(h.matches, func(m Match) string { return m.Text })) {
		return Guess{}
	}
	for _, m := range h.matches {
		g.closeness += int(m.closeness)
	}
	return g
}

// HasSettingsHeader reports whether a sheet is headed as a Settings sheet is. It accepts only our own words, as any
// list may be headed Name and Value.
func HasSettingsHeader(t Top) bool {
	return slices.ContainsFunc(t.labels, func(row []label) bool {
		i := slices.IndexFunc(row, func(l label) bool { return l.Whole == "setting" })
		return i >= 0 && i+1 < len(row) && row[i+1].Whole == "value"
	})
}

// KeepNames keeps IDs and names such as 1.10 in a grid from CSV as text, so that
// a copy of it in a workbook reads as the file did.
func KeepNames(s *schema.Sheet, names *Matcher, g *xlsx.Grid) {
	if s.Matrix != nil || s == schema.SettingsSheet {
		return
	}
	for _, m := range names.findHeader(TopOf(g)).matches {
		if m.Column != nil && m.Column.Kind == schema.Text {
			g.KeepSpelling(m.col)
		}
	}
}

// Headers gives the cells of the row that best suits a matcher's columns, from
// left to right. Where no row names any, it gives those of the row that looks like a header.
func Headers(m *Matcher, t Top) []Match {
	h := m.findHeader(t)
	if plain, found := t.plainHeader(); found && h.score() == 0 {
		return m.matchRow(t.labels[plain])
	}
	return h.matches
}

// Names reports whether one of the headers names the column.
func Names(headers []Match, c *schema.Column) bool { return matches(headers).names(c) }
