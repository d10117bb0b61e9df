package schema

import (
	"cmp"
	"slices"
	"strings"
	"sync"
)

// closeness ranks the ways in which a header can name a column. Where two
// headers name the same column, the closer one is used.
type closeness uint8

const (
	unmatched closeness = iota
	byRemark            // apart from something in brackets
	byFamily
	byComplement
	byOtherName
	byName
	byLooseMapping // the user's own name, with a unit added
	byMapping
)

// target is a declared column, or a member of a family.
type target struct {
	column *Column
	member string
}

// match is a header and the column it names.
type match struct {
	heading
	target
	col        int // in the sheet
	closeness  closeness
	complement bool
	order      int  // among the column's spellings
	ownUnit    unit // that which the spelling itself holds, as in "Grace days"
	caption    bool // the unit comes from a heading further up
}

// unitFits reports whether the header's unit suits its column.
func (m match) unitFits() bool { return m.unit == m.ownUnit || m.unit.fits(m.column.Kind) }

// renaming is an entry of the setting Column names, which may be the wrong way round.
type renaming struct {
	theirs, ours string
	used         bool // some sheet has that header
}

// matcher knows the spellings of some columns.
type matcher struct {
	columns   []*Column
	spellings map[string]match // by heading.name
	renamed   []renamed
}

type renamed struct {
	*renaming
	from heading
	to   match
}

func newMatcher(columns []*Column, renamings []*renaming) *matcher {
	m := &matcher{columns: columns, spellings: make(map[string]match)}
	learn := func(c *Column, how closeness, spellings ...string) {
		for i, s := range spellings {
			if h := declaredHeading(s); m.spellings[h.name].closeness < how {
				m.spellings[h.name] = match{target: target{column: c}, closeness: how, complement: how == byComplement, order: i, ownUnit: h.unit}
			}
		}
	}
	for _, c := range columns {
		if c.Family == nil {
			learn(c, byName, c.Name)
			learn(c, byOtherName, c.Also...)
			learn(c, byComplement, c.Complement...)
		}
	}
	for _, r := range renamings {
		theirs, ours := m.declared(parseHeading(r.theirs)), m.declared(parseHeading(r.ours))
		if theirs.closeness > max(ours.closeness, byFamily) {
			theirs, ours = ours, theirs
		}
		if ours.closeness > byRemark {
			m.renamed = append(m.renamed, renamed{r, theirs.heading, ours})
		}
	}
	return m
}

// declaredHeadings holds the declarations' spellings, which every sheet of every run is held against.
var declaredHeadings sync.Map

func declaredHeading(spelling string) heading {
	h, ok := declaredHeadings.Load(spelling)
	if !ok {
		h, _ = declaredHeadings.LoadOrStore(spelling, parseHeading(spelling))
	}
	return h.(heading)
}

func (m *matcher) matchText(text string) match { return m.match(parseHeading(text)) }

func (m *matcher) match(h heading) match {
	r, how := m.renamingOf(h)
	if how == unmatched {
		return m.declared(h)
	}
	found := r.to
	h.unit = cmp.Or(found.unit, h.unit)
	found.heading, found.closeness = h, how
	return found
}

func (m *matcher) renamingOf(h heading) (found renamed, how closeness) {
	for _, r := range m.renamed {
		switch {
		case h.exact == "":
		case r.from.exact == h.exact:
			return r, byMapping
		case r.from.name == h.name && r.from.unit == noUnit:
			found, how = r, byLooseMapping
		}
	}
	return found, how
}

// declared matches a header by our own spellings alone.
func (m *matcher) declared(h heading) match {
	found, ok := m.spellings[h.name]
	if !ok {
		// What looks like a unit may be part of the name.
		if found, ok = m.spellings[h.whole]; ok && h.whole == h.exact {
			h.unit = noUnit
		}
	}
	if !ok && h.remark != "" {
		// "Exposure (EAD)" says the same thing twice; "PD (5Y)" may be something else.
		if found, ok = m.spellings[h.bare]; ok && m.spellings[h.remark].column != found.column {
			found.closeness = byRemark
		}
	}
	if !ok {
		return m.member(h)
	}
	found.heading = h
	return found
}

func (m *matcher) member(h heading) match {
	for _, c := range m.columns {
		if c.Family == nil || h.text == "" {
			continue
		}
		if label, ok := c.Family(withoutUnitBrackets(h.text)); ok {
			if !h.unit.ofRate() {
				h.unit = noUnit // the "years" of "Five years"
			}
			return match{heading: h, target: target{c, label}, closeness: byFamily}
		}
	}
	return match{heading: h}
}

// outranks reports whether m is the better header for the column that both name.
// Of figures, a tie is for the user to settle. Of "Customer" and "Customer ID",
// the ID is the surer key, and any one of several IDs will do to name a row.
func (m match) outranks(other match) bool {
	switch isID, otherIsID := strings.HasSuffix(m.name, "id"), strings.HasSuffix(other.name, "id"); {
	case m.unitFits() != other.unitFits():
		return m.unitFits()
	case m.closeness != other.closeness || m.closeness != byOtherName || m.column.Kind != Text:
		return m.closeness > other.closeness
	case isID != otherIsID:
		return isID
	}
	return m.column.Unique && m.order < other.order
}

// ColumnHeaded gives the column, or the family, that a header names, or nil.
func (s *Sheet) ColumnHeaded(text string) *Column {
	return newMatcher(s.Columns, nil).matchText(text).column
}

// matches is the cells of a header, from left to right.
type matches []match

// score counts the declared columns that are named. A family counts once.
func (ms matches) score() int {
	var named []*Column
	for _, m := range ms {
		if m.column != nil && !slices.Contains(named, m.column) {
			named = append(named, m.column)
		}
	}
	return len(named)
}

func (ms matches) names(c *Column) bool {
	return slices.ContainsFunc(ms, func(m match) bool { return m.column == c })
}

// lacking lists the required columns that are not named.
func (ms matches) lacking(columns []*Column) []*Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *Column) bool { return !c.Required || ms.names(c) })
}

// complete reports whether the cells could head a table of these columns.
func (ms matches) complete(columns []*Column) bool {
	return ms.score() > 1 && len(ms.lacking(columns)) == 0
}

// at gives the cell in a column of the sheet, which is the zero match if blank.
func (ms matches) at(col int) match {
	if i, ok := slices.BinarySearchFunc(ms, col, func(m match, col int) int { return m.col - col }); ok {
		return ms[i]
	}
	return match{col: col}
}
