package schema

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// headerDepth is how many rows with content are searched for the header.
const headerDepth = 60

// closeness ranks the ways in which a header can name a column. Where two
// headers name the same column, the closer one is used.
type closeness uint8

const (
	unmatched closeness = iota
	byFamily
	byRemark // apart from something in brackets
	byComplement
	byOtherName
	byName
	byMapping
)

// match is a header and the column it names.
type match struct {
	heading
	col        int // in the sheet
	column     *Column
	closeness  closeness
	complement bool
	label      string // within a family
}

// matcher knows the spellings of some columns.
type matcher struct {
	spellings map[string]match
	families  []*Column
}

// newMatcher takes the user's own names for columns from mapping.
func newMatcher(columns []*Column, mapping [][2]string) *matcher {
	m := &matcher{spellings: make(map[string]match)}
	learn := func(c *Column, how closeness, spellings ...string) {
		for _, s := range spellings {
			h := parseHeading(s)
			if key := cmp.Or(h.name, h.whole); m.spellings[key].closeness < how {
				m.spellings[key] = match{column: c, closeness: how, complement: how == byComplement}
			}
		}
	}
	for _, c := range columns {
		if c.Family != nil {
			m.families = append(m.families, c)
			continue
		}
		learn(c, byName, c.Name)
		learn(c, byOtherName, c.Also...)
		learn(c, byComplement, c.Complement...)
	}
	for _, pair := range mapping {
		theirs, ours := parseHeading(pair[0]), m.match(pair[1])
		if reversed := m.match(pair[0]); reversed.closeness > ours.closeness {
			theirs, ours = parseHeading(pair[1]), reversed
		}
		if ours.closeness > byRemark {
			ours.closeness = byMapping
			m.spellings[cmp.Or(theirs.name, theirs.whole)] = ours
		}
	}
	return m
}

func (m *matcher) match(text string) match {
	h := parseHeading(text)
	found, ok := m.spellings[cmp.Or(h.name, h.whole)]
	if !ok {
		if found, ok = m.spellings[h.whole]; ok {
			h.unit = noUnit
		}
	}
	if !ok && h.remark != "" {
		// "Exposure (EAD)" says the same thing twice; "PD (5Y)" may be something else.
		if found, ok = m.spellings[h.bare]; ok && m.spellings[h.remark].column != found.column {
			found.closeness = byRemark
		}
	}
	if ok {
		h.unit = cmp.Or(h.unit, found.unit) // a mapping may give the unit
		found.heading = h
		return found
	}
	for _, c := range m.families {
		if label, ok := c.Family(strings.TrimSpace(withoutUnitBrackets(h.text))); ok {
			if h.unit > inBasisPoints {
				h.unit = noUnit // the "years" of "5 years"
			}
			return match{heading: h, column: c, closeness: byFamily, label: label}
		}
	}
	return match{heading: h}
}

func withoutUnitBrackets(text string) string {
	return brackets.ReplaceAllStringFunc(text, func(s string) string {
		if parseHeading(s).name == "" {
			return ""
		}
		return s
	})
}

// header is the row, or pair of rows, that names a table's columns.
type header struct {
	last    int     // its lower row, as an index into the grid's Rows
	matches []match // one for each header cell, from left to right
}

// score counts the declared columns that the header names. A family counts once.
func (h header) score() int {
	named := make(map[*Column]bool)
	for _, m := range h.matches {
		if m.column != nil {
			named[m.column] = true
		}
	}
	return len(named)
}

func (h header) names(c *Column) bool {
	return slices.ContainsFunc(h.matches, func(m match) bool { return m.column == c })
}

// findHeader takes the first row that names the most columns, joined with the
// row above or below where that says more.
func (m *matcher) findHeader(g *xlsx.Grid) header {
	var best header
	rows := g.Rows[:min(len(g.Rows), headerDepth)]
	for i := range rows {
		if h := m.headerOf(i, nil, labels(g, i)); h.score() > best.score() {
			best = h
		}
	}
	i := best.last
	if best.score() == 0 {
		return best
	}
	if i+1 < len(g.Rows) && g.Rows[i+1].Index == g.Rows[i].Index+1 {
		if lower := labels(g, i+1); allWords(lower) {
			if h := m.headerOf(i+1, spread(g, i), lower); h.score() > best.score() || h.score() == best.score() && onlyUnits(lower) {
				return h
			}
		}
	}
	if i > 0 && g.Rows[i-1].Index == g.Rows[i].Index-1 {
		if h := m.headerOf(i, spread(g, i-1), labels(g, i)); h.score() >= best.score() {
			return h
		}
	}
	return best
}

// headerOf matches a row of labels, by column, under an upper row that may be nil.
func (m *matcher) headerOf(last int, upper, lower map[int]string) header {
	h := header{last: last}
	cols := slices.AppendSeq(slices.Collect(maps.Keys(lower)), maps.Keys(upper))
	slices.Sort(cols)
	for _, col := range slices.Compact(cols) {
		found := m.match(lower[col])
		if above, ok := upper[col]; ok {
			found = m.matchUnder(above, found)
		}
		if found.col = col; found.text != "" {
			h.matches = append(h.matches, found)
		}
	}
	return h
}

func (m *matcher) matchUnder(above string, lower match) match {
	if lower.column == nil || lower.closeness != byFamily {
		if joined := m.match(above + " " + lower.text); joined.closeness > byRemark {
			return joined
		}
	}
	// A group heading such as "Spreads (bp)" gives its unit to the rates under it.
	if u := parseHeading(above).unit; lower.column != nil && lower.column.Kind == Rate && lower.unit == noUnit && u.fits(Rate) {
		lower.unit = u
	}
	return lower
}

// labels gives the text of a row's cells by column.
func labels(g *xlsx.Grid, i int) map[int]string {
	const widest = 4096
	all := make(map[int]string)
	for col, c := range g.Cells(g.Rows[i]) {
		if s := c.String(); len(all) < widest {
			all[col] = s[:min(len(s), 200)]
		}
	}
	return all
}

// spread is labels with each merged cell's text in all of its columns.
func spread(g *xlsx.Grid, i int) map[int]string {
	all := labels(g, i)
	for _, m := range g.Merges {
		if text, ok := all[m.From.Col]; ok && m.From.Row == g.Rows[i].Index {
			for col := m.From.Col; col <= min(m.To.Col, g.Width-1); col++ {
				all[col] = text
			}
		}
	}
	return all
}

func allWords(row map[int]string) bool {
	for _, text := range row {
		if _, numeric := parseNumeral(tidy(text)); numeric && parseHeading(text).name != "" {
			return false
		}
	}
	return true
}

func onlyUnits(row map[int]string) bool {
	for _, text := range row {
		if parseHeading(text).name != "" {
			return false
		}
	}
	return true
}

// ColumnHeaded gives the column, or the family, that a header names, or nil.
func (s *Sheet) ColumnHeaded(text string) *Column {
	return newMatcher(s.Columns, nil).match(text).column
}
