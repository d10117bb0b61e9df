package layout

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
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
	Column *schema.Column
	member string
}

// Match is a header and the column it names.
type Match struct {
	parse.Heading
	target
	col        int // in the sheet
	closeness  closeness
	Complement bool
	order      int        // among the column's spellings
	ownUnit    parse.Unit // that which the spelling itself holds, as in "Grace days"
	caption    bool       // the unit comes from a heading further up
}

// UnitFits reports whether the header's unit suits its column.
func (m Match) UnitFits() bool { return m.Unit == m.ownUnit || m.Unit.Fits(m.Column.Kind) }

// Renaming is an entry of the setting Column names, which may be the wrong way round.
type Renaming struct {
	Theirs, Ours string
	Used         bool // some sheet has that header
}

// Matcher knows the spellings of some columns.
type Matcher struct {
	Columns   []*schema.Column
	spellings map[string]Match // by heading.name
	renamed   []renamed
}

type renamed struct {
	*Renaming
	from parse.Heading
	to   Match
}

// NewMatcher learns the spellings of the columns, and the user's own names for them.
func NewMatcher(columns []*schema.Column, renamings []*Renaming) *Matcher {
	m := &Matcher{Columns: columns, spellings: make(map[string]Match)}
	learn := func(c *schema.Column, how closeness, spellings ...string) {
		for i, s := range spellings {
			if h := declaredHeading(s); m.spellings[h.Name].closeness < how {
				m.spellings[h.Name] = Match{target: target{Column: c}, closeness: how, Complement: how == byComplement, order: i, ownUnit: h.Unit}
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
		theirs := m.declared(parse.ReadHeading(r.Theirs))
		ours := m.declared(parse.ReadHeading(r.Ours))
		if theirs.closeness > max(ours.closeness, byFamily) {
			theirs, ours = ours, theirs
		}
		if ours.closeness > byRemark {
			m.renamed = append(m.renamed, renamed{r, theirs.Heading, ours})
		}
	}
	return m
}

// declaredHeadings holds the declarations' spellings, which every sheet of every run is held against.
var declaredHeadings sync.Map

func declaredHeading(spelling string) parse.Heading {
	h, ok := declaredHeadings.Load(spelling)
	if !ok {
		h, _ = declaredHeadings.LoadOrStore(spelling, parse.ReadHeading(spelling))
	}
	return h.(parse.Heading)
}

func (m *Matcher) matchText(text string) Match { return m.match(parse.ReadHeading(text)) }

func (m *Matcher) match(h parse.Heading) Match {
	r, how := m.renamingOf(h)
	if how == unmatched {
		return m.declared(h)
	}
	found := r.to
	h.Unit = cmp.Or(found.Unit, h.Unit)
	found.Heading = h
	found.closeness = how
	return found
}

func (m *Matcher) renamingOf(h parse.Heading) (found renamed, how closeness) {
	for _, r := range m.renamed {
		switch {
		case h.Exact == "":
		case r.from.Exact == h.Exact:
			return r, byMapping
		case r.from.Name == h.Name && r.from.Unit == parse.NoUnit:
			found, how = r, byLooseMapping
		}
	}
	return found, how
}

// declared matches a header by our own spellings alone.
func (m *Matcher) declared(h parse.Heading) Match {
	found, ok := m.spellings[h.Name]
	if !ok {
		// What looks like a unit may be part of the name.
		found, ok = m.spellings[h.Whole]
		if ok && h.Whole == h.Exact {
			h.Unit = parse.NoUnit
		}
	}
	if !ok && h.Remark != "" {
		// "Exposure (EAD)" says the same thing twice; "PD (5Y)" may be something else.
		found, ok = m.spellings[h.Bare]
		if ok && m.spellings[h.Remark].Column != found.Column {
			found.closeness = byRemark
		}
	}
	if !ok {
		return m.member(h)
	}
	found.Heading = h
	return found
}

func (m *Matcher) member(h parse.Heading) Match {
	for _, c := range m.Columns {
		if c.Family == nil || h.Text == "" {
			continue
		}
		if label, ok := c.Family(parse.WithoutUnitBrackets(h.Text)); ok {
			if !h.Unit.OfRate() {
				h.Unit = parse.NoUnit // the "years" of "Five years"
			}
			return Match{Heading: h, target: target{c, label}, closeness: byFamily}
		}
	}
	return Match{Heading: h}
}

// outranks reports whether m is the better header for the column that both name.
// Of figures, a tie is for the user to settle. Of "Customer" and "Customer ID",
// the ID is the surer key, and any one of several IDs will do to name a row.
func (m Match) outranks(other Match) bool {
	switch isID, otherIsID := strings.HasSuffix(m.Name, "id"), strings.HasSuffix(other.Name, "id"); {
	case m.UnitFits() != other.UnitFits():
		return m.UnitFits()
	case m.closeness != other.closeness || m.closeness != byOtherName || m.Column.Kind != schema.Text:
		return m.closeness > other.closeness
	case isID != otherIsID:
		return isID
	}
	return m.Column.Unique && m.order < other.order
}

// ColumnHeaded gives the column, or the family, that a header names, or nil.
func ColumnHeaded(s *schema.Sheet, text string) *schema.Column {
	return NewMatcher(s.Columns, nil).matchText(text).Column
}

// matches is the cells of a header, from left to right.
type matches []Match

// score counts the declared columns that are named. A family counts once.
func (ms matches) score() int {
	var named []*schema.Column
	for _, m := range ms {
		if m.Column != nil && !slices.Contains(named, m.Column) {
			named = append(named, m.Column)
		}
	}
	return len(named)
}

func (ms matches) names(c *schema.Column) bool {
	return slices.ContainsFunc(ms, func(m Match) bool { return m.Column == c })
}

// lacking lists the required columns that are not named.
func (ms matches) lacking(columns []*schema.Column) []*schema.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *schema.Column) bool { return !c.Required || ms.names(c) })
}

// complete reports whether the cells could head a table of these columns.
func (ms matches) complete(columns []*schema.Column) bool {
	return ms.score() > 1 && len(ms.lacking(columns)) == 0
}

// at gives the cell in a column of the sheet, which is the zero match if blank.
func (ms matches) at(col int) Match {
	if i, ok := slices.BinarySearchFunc(ms, col, func(m Match, col int) int { return m.col - col }); ok {
		return ms[i]
	}
	return Match{col: col}
}

// Knows reports whether a renaming leads to one of the matcher's columns. A
// family that would take any header does not count.
func (m *Matcher) Knows(r *Renaming) bool {
	return slices.ContainsFunc(m.renamed, func(known renamed) bool {
		return known.Renaming == r && (known.to.closeness != byFamily || m.member(known.from).Column == nil)
	})
}

// ColumnNames lists the names of the columns that are no families.
func ColumnNames(columns []*schema.Column) []string {
	var names []string
	for _, c := range columns {
		if c.Family == nil {
			names = append(names, c.Name)
		}
	}
	return names
}

// Conventions are the settings that bear on how cells are read.
type Conventions struct {
	Marks     parse.Marks
	Orders    parse.Orders
	Renamings []*Renaming
}
