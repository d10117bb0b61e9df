package layout

import (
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
	byUsualName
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
	ownUnit    parse.Unit // the unit that the spelling itself holds, as in "Grace days"
	caption    bool       // the unit comes from a heading further up
	ignored    bool       // the user says that the column is not needed
	answered   bool       // the mapping comes from an answer to a question
	also       []Match    // further columns of ours that the header feeds
}

// UnitFits reports whether the header's unit suits its column.
func (m Match) UnitFits() bool {
	countsDays := (m.Unit == parse.InDays || m.Unit == parse.InMonths && m.closeness >= byLooseMapping) && m.Column.Kind == schema.Count && strings.HasPrefix(m.Column.Name, "Days")
	return m.Unit == m.ownUnit || m.Unit.Fits(m.Column.Kind) || countsDays
}

// Matcher knows the spellings of some columns.
type Matcher struct {
	Columns   []*schema.Column
	spellings map[string]Match // by heading.name
	usual     map[usualSpelling]Match
	renamed   []renamed
	sheet     *schema.Sheet // nil for the settings
}

// usualSpelling is one of Column.Usual. Its unit is part of it, as "Arrears" is not "Arrears days".
type usualSpelling struct {
	name string
	unit parse.Unit
}

// learned holds the spellings of the lists of columns that were met, as every run asks for those of every sheet.
var learned struct {
	sync.Mutex
	matchers []*Matcher
}

// NewMatcher gives a matcher that knows the spellings of the columns.
func NewMatcher(columns []*schema.Column) *Matcher {
	const mostKept = 300 // a look-up sheet has a list of its own in each run
	learned.Lock()
	defer learned.Unlock()
	for _, known := range learned.matchers {
		if slices.Equal(known.Columns, columns) {
			return new(*known)
		}
	}
	m := learnSpellings(slices.Clone(columns))
	if len(learned.matchers) < mostKept {
		learned.matchers = append(learned.matchers, m)
	}
	return new(*m)
}

func learnSpellings(columns []*schema.Column) *Matcher {
	m := &Matcher{Columns: columns, spellings: make(map[string]Match), usual: make(map[usualSpelling]Match)}
	learn := func(c *schema.Column, how closeness, spellings ...string) {
		for i, s := range spellings {
			if h := declaredHeading(s); m.spellings[h.Name].closeness < how {
				m.spellings[h.Name] = Match{target: target{Column: c}, closeness: how, Complement: how == byComplement, order: i, ownUnit: h.Unit}
			}
		}
	}
	for _, c := range columns {
		if c.Family != nil {
			continue
		}
		learn(c, byName, c.Name)
		learn(c, byOtherName, c.Also...)
		learn(c, byComplement, c.Complement...)
		for i, s := range c.Usual {
			h := declaredHeading(s)
			m.usual[usualSpelling{h.Name, h.Unit}] = Match{target: target{Column: c}, closeness: byUsualName, order: i, ownUnit: h.Unit}
		}
	}
	return m
}

// usualMatch matches a header by the names that other systems use.
func (m *Matcher) usualMatch(h parse.Heading) (Match, bool) {
	found, ok := m.usual[usualSpelling{h.Name, h.Unit}]
	if !ok {
		found, ok = m.usual[usualSpelling{h.Name, parse.NoUnit}]
	}
	if ok {
		found.Heading = h
		return found, found.UnitFits() // "Market value (%)" is a share, and no error
	}
	for _, c := range m.Columns {
		if c.Like != nil && c.Like(h.Text) {
			h.Unit = parse.NoUnit
			return Match{Heading: h, target: target{Column: c}, closeness: byUsualName, order: len(c.Usual)}, true
		}
	}
	return Match{}, false
}

// declaredHeadings holds the declarations' spellings, which every sheet of every run is compared with.
var declaredHeadings sync.Map

func declaredHeading(spelling string) parse.Heading {
	h, ok := declaredHeadings.Load(spelling)
	if !ok {
		h, _ = declaredHeadings.LoadOrStore(spelling, parse.ReadHeading(spelling))
	}
	return h.(parse.Heading)
}

func (m *Matcher) matchText(text string) Match { return m.match(parse.ReadHeading(text)) }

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
	if !ok {
		if usual, isUsual := m.usualMatch(h); isUsual {
			return usual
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
	case m.closeness == byUsualName && other.closeness == byUsualName:
		return m.order < other.order
	case m.closeness != other.closeness || m.closeness != byOtherName || m.Column.Kind != schema.Text:
		return m.closeness > other.closeness
	case isID != otherIsID:
		return isID
	}
	return m.Column.Unique && m.order < other.order
}

// ColumnHeaded gives the column, or the family, that a header names, or nil.
func ColumnHeaded(s *schema.Sheet, text string) *schema.Column {
	return NewMatcher(s.Columns).matchText(text).Column
}

// Named gives the column that text names by our own spellings, with any unit that the text adds.
func (m *Matcher) Named(text string) Match { return m.declared(parse.ReadHeading(text)) }

// IsOwnName reports whether the header is its column's own name, with or without a unit.
func (m Match) IsOwnName() bool { return m.closeness == byName }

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
	return slices.ContainsFunc(ms, func(m Match) bool { return m.Column == c || matches(m.also).names(c) })
}

// namesAny reports whether one of the columns is named.
func (ms matches) namesAny(columns []*schema.Column) bool {
	return slices.ContainsFunc(columns, ms.names)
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
	// Keys are the headers, folded, that a filter or a look-up goes by, and that so count as used.
	Keys []string
	// Supplied, if set, reports whether a setting gives a column that the sheet may lack.
	Supplied func(*schema.Column) bool
	// Confirmed is the facts that answers confirm.
	Confirmed []string
}
