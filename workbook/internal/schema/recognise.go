package schema

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// guess is how well a sheet's headers suit a declared sheet.
type guess struct {
	sheet     *Sheet
	whole     bool // no required column is missing
	named     int  // columns
	closeness int  // of their headers, added up
}

func (g guess) compare(other guess) int {
	rank := func(g guess) int {
		if g.whole {
			return 2*g.named + 3 // a missing column outweighs one more that is named
		}
		return 2 * g.named
	}
	return cmp.Or(rank(g)-rank(other), g.closeness-other.closeness)
}

// recognise gives the declared sheet that suits a sheet's headers best, unless two tie.
func (in *finder) recognise(t top) guess {
	var best guess
	for _, sheet := range in.format.Sheets {
		switch g := in.guess(sheet, t); {
		case g.sheet == nil:
		case g.compare(best) > 0:
			best = g
		case g.compare(best) == 0:
			best.sheet, best.whole = nil, best.whole && g.whole
		}
	}
	if best.sheet == nil {
		return guess{}
	}
	return best
}

func (in *finder) guess(sheet *Sheet, t top) guess {
	if sheet.Matrix != nil {
		h := findMatrixHeader(t.Grid)
		if h < 0 || h >= len(t.labels) || sheet.Recognise == nil || !sheet.Recognise(each(t.labels[h], func(l label) string { return l.text })) {
			return guess{}
		}
		return guess{sheet: sheet, whole: true, named: len(t.labels[h])}
	}
	h := in.matcher(sheet).findHeader(t)
	g := guess{sheet: sheet, whole: h.complete(sheet.Columns), named: h.score()}
	unused := slices.ContainsFunc(h.matches, func(m match) bool { return m.column == nil })
	if g.named < 3 && (unused || !g.whole) || sheet.Recognise != nil && !sheet.Recognise(each(h.matches, func(m match) string { return m.text })) {
		return guess{}
	}
	for _, m := range h.matches {
		g.closeness += int(m.closeness)
	}
	return g
}

// hasSettingsHeader wants our own words, as any list may be headed Name and Value.
func hasSettingsHeader(t top) bool {
	return slices.ContainsFunc(t.labels, func(row []label) bool {
		i := slices.IndexFunc(row, func(l label) bool { return l.whole == "setting" })
		return i >= 0 && i+1 < len(row) && row[i+1].whole == "value"
	})
}

// KeepNames keeps IDs and names such as 1.10 in a grid from CSV as text, so that
// a copy of it in a workbook reads as the file did.
func (s *Sheet) KeepNames(g *xlsx.Grid) {
	if s.Matrix != nil || s == SettingsSheet {
		return
	}
	for _, m := range newMatcher(s.Columns, nil).findHeader(topOf(g)).matches {
		if m.column != nil && m.column.Kind == Text {
			g.KeepSpelling(m.col)
		}
	}
}

// SheetOfCSV gives the sheet that a CSV file is. Its name, without the
// extension, decides, unless the headers are plainly those of another sheet.
func (f Format) SheetOfCSV(name string, g *xlsx.Grid) *Sheet {
	in, t, named := f.newFinder(), topOf(g), f.SheetNamed(name)
	if named == SettingsSheet || named == nil && hasSettingsHeader(t) {
		return SettingsSheet
	}
	if named != nil && (named.isOwnName(name) || in.guess(named, t).whole) {
		return named
	}
	if best := in.recognise(t); best.whole {
		return best.sheet
	}
	return cmp.Or(named, f.CSV)
}
