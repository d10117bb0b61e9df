package schema

import (
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// headerDepth is how many rows with content are searched for the header.
const headerDepth = 100

// label is a cell that may be part of a header.
type label struct {
	heading // of a figure, only the text
	col     int
	figure  bool
}

func labelsOf(g *xlsx.Grid, row xlsx.Row) []label {
	labels := make([]label, 0, row.Len())
	for col, c := range g.Cells(row) {
		l := label{heading: heading{text: c.String()}, col: col, figure: isFigure(c)}
		if !l.figure {
			l.heading = parseHeading(l.text)
		}
		labels = append(labels, l)
	}
	return labels
}

// top is the first rows of a sheet, parsed once for all the tables it may be.
type top struct {
	*xlsx.Grid
	labels [][]label // by index into Rows
}

func topOf(g *xlsx.Grid) top {
	const mostCells = 40_000 // a very wide sheet has its header near the top
	t, cells := top{Grid: g}, 0
	for _, row := range g.Rows {
		if cells += row.Len(); len(t.labels) == headerDepth || cells > mostCells {
			break
		}
		t.labels = append(t.labels, labelsOf(g, row))
	}
	return t
}

// adjacent reports whether no blank row parts row i from the next.
func (t top) adjacent(i int) bool {
	return i >= 0 && i+1 < len(t.labels) && t.Rows[i+1].Index == t.Rows[i].Index+1
}

// header is the rows that name a table's columns.
type header struct {
	matches
	first, last int // as indexes into the grid's Rows, without any row of group headings
}

// matchRow takes a figure for a header, such as a tenor in years, only beside a name.
func (m *matcher) matchRow(labels []label) matches {
	row, named := make(matches, len(labels)), false
	for i, l := range labels {
		if row[i].heading = l.heading; !l.figure {
			row[i] = m.match(l.heading)
			named = named || row[i].column != nil && row[i].column.Family == nil
		}
	}
	for i, l := range labels {
		if l.figure && named {
			row[i] = m.member(l.heading)
		}
		row[i].col = l.col
	}
	return row
}

// findHeader takes the first row that names the most columns, and joins it with
// a row of units or subheadings below and a row of group headings above.
func (m *matcher) findHeader(t top) header {
	var h header
	for i, labels := range t.labels {
		if row := m.matchRow(labels); row.score() > h.score() {
			h = header{row, i, i}
		}
	}
	if h.score() == 0 {
		return h
	}
	if t.adjacent(h.last) {
		if joined, ok := m.joinBelow(t, h); ok {
			h.matches, h.last = joined, h.last+1
		}
	}
	if t.adjacent(h.first - 1) {
		h.matches = m.joinAbove(t, h)
	}
	m.adoptCorner(t, &h)
	applyGroupUnits(t, h)
	applyTitleUnit(t, h)
	return h
}

// spread gives the labels of a row, with each merged cell's in all of its columns.
func (t top) spread(i int) map[int]label {
	all := make(map[int]label)
	for _, l := range t.labels[i] {
		all[l.col] = l
	}
	for _, merge := range t.Merges {
		if merge.From.Row != t.Rows[i].Index {
			continue
		}
		l, ok := all[merge.From.Col]
		for col := merge.From.Col + 1; ok && col <= min(merge.To.Col, t.Width-1) && all[col].text == ""; col++ {
			all[col] = l
		}
	}
	return all
}

// join reads each cell together with the one above it, as in "Recovery" over "rate".
func (m *matcher) join(upper map[int]label, lower matches) matches {
	joined := slices.Clone(lower)
	var above label
	for i, below := range lower {
		// A heading over the first of a family stands over the rest, merged or not.
		if own, ok := upper[below.col]; ok || i == 0 || below.closeness != byFamily || lower[i-1].closeness != byFamily {
			above = own
		}
		if above.text == "" {
			continue
		}
		both, group := m.matchText(above.text+" "+below.text), m.match(above.heading)
		switch ownGroup := group.column != nil && group.closeness != byFamily; {
		case below.closeness == byFamily && !ownGroup:
			continue
		case both.closeness > byRemark, below.closeness == byFamily: // tenors under "Upfront" are no spreads
		case below.column == nil:
			both = match{heading: both.heading}
		default:
			continue
		}
		if both.col = below.col; both.column != nil && both.unit == noUnit && below.column == both.column {
			both.unit = below.unit
		}
		joined[i] = both
	}
	// "ID" under the group "Obligor" is the ID, if there is no other.
	for _, c := range joined.lacking(m.columns) {
		if i := slices.IndexFunc(lower, func(below match) bool { return below.column == c }); i >= 0 {
			joined[i] = lower[i]
		}
	}
	return joined
}

// withUpper adds the cells of an upper row that have nothing below them.
func withUpper(lower, upper matches) matches {
	all := slices.Clone(lower)
	for _, above := range upper {
		if lower.at(above.col).text == "" {
			all = append(all, above)
		}
	}
	slices.SortFunc(all, func(a, b match) int { return a.col - b.col })
	return all
}

// joinBelow reports false if the row below the header is data.
func (m *matcher) joinBelow(t top, h header) (matches, bool) {
	labels := t.labels[h.last+1]
	if isRule(t.Grid, t.Rows[h.last+1]) || slices.ContainsFunc(labels, func(l label) bool { return l.figure && onlyUnit(l.text) == noUnit }) {
		return nil, false
	}
	upper, lower := t.spread(h.last), m.matchRow(labels)
	joined := m.join(upper, lower)
	units, underRequired := 0, false
	for _, below := range lower {
		if c := h.at(below.col).column; c != nil {
			underRequired = underRequired || c.Required
			if c.Kind >= Number && onlyUnit(below.text) != noUnit {
				units++
			}
		}
	}
	if units == 0 {
		all := withUpper(joined, h.matches)
		return all, all.score() > h.score() || !underRequired && all.score() == h.score() && joined.score() > 0
	}
	// In a row of units, other words only describe the column.
	for i, below := range lower {
		if above := h.at(below.col); above.column != nil && joined[i].column != above.column {
			if joined[i] = above; above.column.Kind >= Number && above.closeness != byFamily {
				joined[i] = m.matchText(above.text + " (" + below.text + ")")
			}
		}
		if joined[i].col = below.col; joined[i].closeness == byFamily && onlyUnit(below.text).ofRate() {
			joined[i] = h.at(below.col)
			joined[i].unit = onlyUnit(below.text)
		}
	}
	return withUpper(joined, h.matches), true
}

func (m *matcher) joinAbove(t top, h header) matches {
	named := slices.DeleteFunc(m.matchRow(t.labels[h.first-1]), func(above match) bool {
		return above.closeness <= byFamily || h.names(above.column)
	})
	joined := m.join(t.spread(h.first-1), h.matches)
	for i, below := range h.matches {
		if joined[i].column == nil && below.column == nil {
			joined[i] = below // a title is no part of an unused column's name
		}
	}
	return withUpper(joined, named)
}

// adoptCorner takes the unnamed first column of a table with tenors across for its names.
func (m *matcher) adoptCorner(t top, h *header) {
	lacking, first := h.lacking(m.columns), h.matches[0]
	if len(lacking) == 1 && lacking[0].Kind == Text && first.closeness == byFamily &&
		h.last+1 < len(t.Rows) && t.Cell(t.Rows[h.last+1], first.col-1).Kind == xlsx.Text {
		corner := m.declared(parseHeading(lacking[0].Name))
		corner.col = first.col - 1
		h.matches = slices.Insert(h.matches, 0, corner)
	}
}
