package layout

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// HeaderDepth is how many rows with content are searched for the header.
const HeaderDepth = 100

// label is a cell that may be part of a header.
type label struct {
	parse.Heading // of a figure, only the text
	col           int
	figure        bool
}

func labelsOf(g *xlsx.Grid, row xlsx.Row) []label {
	labels := make([]label, 0, row.Len())
	for col, c := range g.Cells(row) {
		l := label{Heading: parse.Heading{Text: c.String()}, col: col, figure: IsFigure(c)}
		if !l.figure {
			l.Heading = parse.ReadHeading(l.Text)
		}
		labels = append(labels, l)
	}
	return labels
}

// Top is the first rows of a sheet, parsed once for all the tables it may be.
type Top struct {
	*xlsx.Grid
	labels [][]label // by index into Rows
}

// TopOf parses the first rows of a sheet.
func TopOf(g *xlsx.Grid) Top {
	const maxCells = 40_000 // a very wide sheet has its header near the top
	t := Top{Grid: g}
	cells := 0
	for _, row := range g.Rows {
		cells += row.Len()
		if len(t.labels) == HeaderDepth || cells > maxCells {
			break
		}
		t.labels = append(t.labels, labelsOf(g, row))
	}
	return t
}

// adjacent reports whether no blank row separates row i from the next.
func (t Top) adjacent(i int) bool {
	return i >= 0 && i+1 < len(t.labels) && t.Rows[i+1].Index == t.Rows[i].Index+1
}

// header is the rows that name a table's columns.
type header struct {
	matches
	first, last int // as indexes into the grid's Rows, without any row of group headings
}

// matchRow matches each cell of a row to a column. A figure, such as a tenor in years, counts as a header only beside a
// name.
func (m *Matcher) matchRow(labels []label) matches {
	row := make(matches, len(labels))
	named := false
	for i, l := range labels {
		row[i].Heading = l.Heading
		if !l.figure {
			row[i] = m.match(l.Heading)
			named = named || row[i].Column != nil && row[i].Column.Family == nil
		}
	}
	for i, l := range labels {
		if l.figure && named {
			row[i] = m.member(l.Heading)
		}
		row[i].col = l.col
	}
	return row
}

// findHeader takes the first row that names the most columns, and joins it with
// a row of units or subheadings below and a row of group headings above.
func (m *Matcher) findHeader(t Top) header {
	var h header
	for i, labels := range t.labels {
		if row := m.matchRow(labels); row.score() > h.score() {
			h = header{row, i, i}
		}
	}
	h = m.orPlainHeader(t, h)
	if h.score() == 0 {
		return h
	}
	if t.adjacent(h.last) {
		if joined, ok := m.joinBelow(t, h); ok {
			h.matches = joined
			h.last = h.last + 1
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

// orPlainHeader prefers, on a bank's own export, the row that looks like a header
// to one that merely holds a word or two of ours, such as a title, or a row of
// data with M for male and No.
func (m *Matcher) orPlainHeader(t Top, best header) header {
	plain, found := t.plainHeader()
	if m.sheet == nil || m.sheet.Ledger == nil || !found || best.score() > 2 {
		return best
	}
	isData := best.first > plain && countFigures(t.Grid, t.Rows[best.first]) > 0
	isTitle := best.first < plain && best.score() == 1 && 2*len(best.matches) < len(t.labels[plain])
	if best.score() == 0 || isData || isTitle {
		return header{matches: m.matchRow(t.labels[plain]), first: plain, last: plain}
	}
	return best
}

// HasPlainHeader reports whether the sheet looks like a table at all.
func (t Top) HasPlainHeader() bool {
	_, found := t.plainHeader()
	return found
}

// plainHeader finds the first row of words that is about as wide as any, and has figures below it.
func (t Top) plainHeader() (row int, found bool) {
	widest := 0
	for _, labels := range t.labels {
		widest = max(widest, len(labels))
	}
	for i := 0; i+1 < len(t.labels); i++ {
		if width := len(t.labels[i]); width > 1 && 5*width >= 4*widest && countFigures(t.Grid, t.Rows[i]) == 0 && countFigures(t.Grid, t.Rows[i+1]) > 0 {
			return i, true
		}
	}
	return 0, false
}

// expandMerges gives the labels of a row, with each merged cell's in all of its columns.
func (t Top) expandMerges(i int) map[int]label {
	all := make(map[int]label)
	for _, l := range t.labels[i] {
		all[l.col] = l
	}
	for _, merge := range t.Merges {
		if merge.From.Row != t.Rows[i].Index {
			continue
		}
		l, ok := all[merge.From.Col]
		for col := merge.From.Col + 1; ok && col <= min(merge.To.Col, t.Width-1) && all[col].Text == ""; col++ {
			all[col] = l
		}
	}
	return all
}

// join reads each cell together with the one above it, as in "Recovery" over "rate".
func (m *Matcher) join(upper map[int]label, lower matches) matches {
	joined := slices.Clone(lower)
	var above label
	for i, below := range lower {
		// A heading over the first of a family stands over the rest, merged or not.
		if own, ok := upper[below.col]; ok || i == 0 || below.closeness != byFamily || lower[i-1].closeness != byFamily {
			above = own
		}
		if above.Text == "" {
			continue
		}
		both := m.matchText(above.Text + " " + below.Text)
		group := m.match(above.Heading)
		switch ownGroup := group.Column != nil && group.closeness != byFamily; {
		case below.closeness == byFamily && !ownGroup:
			continue
		case both.closeness > byRemark, below.closeness == byFamily: // tenors under "Upfront" are no spreads
		case below.Column == nil:
			both = Match{Heading: both.Heading}
		default:
			continue
		}
		both.col = below.col
		if both.Column != nil && both.Unit == parse.NoUnit && below.Column == both.Column {
			both.Unit = below.Unit
		}
		joined[i] = both
	}
	// "ID" under the group "Obligor" is the ID, if there is no other.
	for _, c := range joined.lacking(m.Columns) {
		if i := slices.IndexFunc(lower, func(below Match) bool { return below.Column == c }); i >= 0 {
			joined[i] = lower[i]
		}
	}
	return joined
}

// withUpper adds the cells of an upper row that have nothing below them.
func withUpper(lower, upper matches) matches {
	all := slices.Clone(lower)
	for _, above := range upper {
		if lower.at(above.col).Text == "" {
			all = append(all, above)
		}
	}
	slices.SortFunc(all, func(a, b Match) int { return a.col - b.col })
	return all
}

// joinBelow joins a header with the row of units or subheadings below it. It reports false if that row is data.
func (m *Matcher) joinBelow(t Top, h header) (matches, bool) {
	labels := t.labels[h.last+1]
	if isRule(t.Grid, t.Rows[h.last+1]) || slices.ContainsFunc(labels, func(l label) bool { return l.figure && parse.OnlyUnit(l.Text) == parse.NoUnit }) {
		return nil, false
	}
	upper := t.expandMerges(h.last)
	lower := m.matchRow(labels)
	joined := m.join(upper, lower)
	units := 0
	underRequired := false
	for _, below := range lower {
		if c := h.at(below.col).Column; c != nil {
			underRequired = underRequired || c.Required
			if c.Kind >= schema.Number && parse.OnlyUnit(below.Text) != parse.NoUnit {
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
		if above := h.at(below.col); above.Column != nil && joined[i].Column != above.Column {
			joined[i] = above
			if above.Column.Kind >= schema.Number && above.closeness != byFamily {
				joined[i] = m.matchText(above.Text + " (" + below.Text + ")")
			}
		}
		joined[i].col = below.col
		if joined[i].closeness == byFamily && parse.OnlyUnit(below.Text).OfRate() {
			joined[i] = h.at(below.col)
			joined[i].Unit = parse.OnlyUnit(below.Text)
		}
	}
	return withUpper(joined, h.matches), true
}

func (m *Matcher) joinAbove(t Top, h header) matches {
	named := slices.DeleteFunc(m.matchRow(t.labels[h.first-1]), func(above Match) bool {
		return above.closeness <= byFamily || h.names(above.Column)
	})
	joined := m.join(t.expandMerges(h.first-1), h.matches)
	for i, below := range h.matches {
		if joined[i].Column == nil && below.Column == nil {
			joined[i] = below // a title is no part of an unused column's name
		}
	}
	return withUpper(joined, named)
}

// adoptCorner takes the unnamed first column of a table with tenors across for its names.
func (m *Matcher) adoptCorner(t Top, h *header) {
	lacking := h.lacking(m.Columns)
	first := h.matches[0]
	if len(lacking) == 1 && lacking[0].Kind == schema.Text && first.closeness == byFamily &&
		h.last+1 < len(t.Rows) && t.Cell(t.Rows[h.last+1], first.col-1).Kind == xlsx.Text {
		corner := m.declared(parse.ReadHeading(lacking[0].Name))
		corner.col = first.col - 1
		h.matches = slices.Insert(h.matches, 0, corner)
	}
}
