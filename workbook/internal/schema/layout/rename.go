package layout

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
)

// Renaming is an entry of the setting Column names, which may be the wrong way round.
type Renaming struct {
	Theirs, Ours string
	Used         bool   // some sheet has that header
	Sheet        string // our name for the one sheet on which it holds; "" is all
	Answered     bool   // it comes from an answer to a question
}

type renamed struct {
	*Renaming
	from parse.Heading
	to   Match
}

// Ignores reports whether the entry says that a column is not needed.
func (r *Renaming) Ignores() bool { return strings.EqualFold(r.Ours, issue.Ignore) }

// SheetMatcher learns the spellings of a sheet's columns, and the user's own names for them.
func SheetMatcher(sheet *schema.Sheet, renamings []*Renaming) *Matcher {
	m := NewMatcher(sheet.Columns)
	m.sheet = sheet
	for _, r := range renamings {
		if r.Sheet == "" || r.Sheet == sheet.Name {
			m.learnRenaming(r)
		}
	}
	return m
}

func (m *Matcher) learnRenaming(r *Renaming) {
	theirs := m.declared(parse.ReadHeading(r.Theirs))
	if r.Ignores() {
		m.renamed = append(m.renamed, renamed{Renaming: r, from: parse.ReadHeading(r.Theirs)})
		return
	}
	ours := m.declared(parse.ReadHeading(r.Ours))
	if !r.Answered && theirs.closeness > max(ours.closeness, byUsualName) {
		theirs, ours = ours, theirs
	}
	if ours.closeness > byRemark {
		m.renamed = append(m.renamed, renamed{Renaming: r, from: theirs.Heading, to: ours})
	}
}

// match gives the column that a header names, by the user's own names first.
func (m *Matcher) match(h parse.Heading) Match {
	renamings, how := m.renamingsOf(h)
	own := m.declared(h)
	if len(renamings) == 0 {
		return own
	}
	var all []Match
	ignored := slices.ContainsFunc(renamings, func(r renamed) bool { return r.Ignores() })
	if m.keepsOwnMeaning(own, ignored) {
		all = append(all, own)
	}
	for _, r := range renamings {
		found := r.to
		found.Heading = h
		found.Unit = cmp.Or(r.to.Unit, h.Unit)
		found.Currency = cmp.Or(r.to.Currency, h.Currency)
		found.closeness = how
		found.answered = r.Answered
		if m.sheet.Auxiliary {
			found.closeness = byOtherName // so that a header of ours beside it is not hidden
		}
		earlier := slices.IndexFunc(all, func(other Match) bool { return other.target == found.target })
		switch {
		case r.Ignores() || ignored && r.Answered:
		case earlier < 0:
			all = append(all, found)
		case r.to.Unit != parse.NoUnit:
			all[earlier].Unit = r.to.Unit
		}
	}
	if len(all) == 0 {
		return Match{Heading: h, ignored: true}
	}
	all[0].also = all[1:]
	return all[0]
}

// keepsOwnMeaning reports whether a header that Column names speaks of still
// means what it means to us, as that entry was written for another sheet.
func (m *Matcher) keepsOwnMeaning(own Match, ignored bool) bool {
	if own.closeness < byOtherName {
		return false
	}
	return m.sheet.Auxiliary || ignored && own.closeness == byName && own.Column.Required && !own.Column.Numbered
}

// renamingsOf lists the entries that speak of a header: those that spell it in
// full, or else those that spell it without its unit.
func (m *Matcher) renamingsOf(h parse.Heading) ([]renamed, closeness) {
	var exact, loose []renamed
	for _, r := range m.renamed {
		switch {
		case h.Exact == "":
		case r.from.Exact == h.Exact:
			exact = append(exact, r)
		case r.from.Name == h.Name && r.from.Unit == parse.NoUnit:
			loose = append(loose, r)
		}
	}
	if len(exact) > 0 {
		return exact, byMapping
	}
	return loose, byLooseMapping
}

// Knows reports whether a renaming leads to one of the matcher's columns. A
// family that would take any header does not count.
func (m *Matcher) Knows(r *Renaming) bool {
	return slices.ContainsFunc(m.renamed, func(known renamed) bool {
		return known.Renaming == r && (known.to.closeness != byFamily || m.member(known.from).Column == nil)
	})
}
