package decisions

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// nearShare is the use of a limit from which it is near.
const nearShare = 0.9

// slack keeps an amount that lies on a threshold from missing it by a rounding error.
const slack = 1e-12

// limitUse is a row of Limit use.
type limitUse struct {
	*scope
	name   string
	source sheets.Row // the row of Limits that binds

	limit, used, proposed float64
}

func (u *limitUse) isAbove(amount float64) bool { return amount > u.limit+slack*math.Abs(u.limit) }

func (u *limitUse) isBreached() bool { return u.used > 0 && u.isAbove(u.used) }

func (u *limitUse) isNear() bool {
	return u.used > 0 && !u.isBreached() && u.used >= nearShare*u.limit*(1-slack)
}

// scope is the limits that have one By and one Measure.
type scope struct {
	by      *dimension
	measure measure
	named   map[string][]sheets.Row // by the key of their Name; "" holds those for each other name
	uses    map[string]*limitUse    // likewise; nil for a name that has no limit
	whole   float64                 // the book's total in the measure
}

// limits is the use of every limit.
type limits struct {
	run      *analysis.Run
	scopes   []*scope
	rows     []*limitUse
	cet1     float64
	book     holdings
	proposed *proposals // nil without any, or if they have errors
	breaches []int      // by proposal: the limits that it raises and leaves exceeded
	counted  bool
}

// allLimits is the limits, checked but not yet counted.
var allLimits = analysis.NewShared(func(r *analysis.Run) (*limits, bool) {
	t := r.Table(limitsSheet)
	b, ok := book.Facilities.Get(r)
	if b.Table == nil {
		t.Errorf(nil, "There is no book for the limits to hold on. Add an Obligors sheet.")
	}
	l := &limits{run: r}
	for _, row := range t.Rows() {
		l.read(row)
	}
	if !ok || !t.OK() {
		return nil, false
	}
	l.book = holdings{Book: b, groups: ownGroups(b)}
	if l.countsRWA() {
		assessment, ok := capital.Assessed.Get(r)
		if !ok {
			return nil, false
		}
		l.book.rwa = func(i int) float64 { return assessment.Legs[i].RWA }
	}
	if r.Has(proposalsSheet) {
		l.proposed, _ = allProposals.Get(r)
	}
	return l, true
})

func (l *limits) countsRWA() bool {
	return slices.ContainsFunc(l.scopes, func(s *scope) bool { return s.measure == rwa })
}

func (l *limits) read(row sheets.Row) {
	settings := l.run.Settings
	switch {
	case row.Blank(limitAmount) && row.Blank(shareOfCET1) && row.Blank(shareOfBook):
		row.Errorf(limitAmount, "The row sets no limit. Enter a Limit, a Share of CET1 or a Share of book, or delete the row.")
	case row.Has(shareOfCET1) && settings.Blank(solvency.StartingCapital):
		row.Errorf(shareOfCET1, "The limit is a Share of CET1, but the setting %s is blank. Enter it on Settings, or give the limit as an amount.", solvency.StartingCapital.Name)
	case row.Has(shareOfCET1):
		l.cet1 = settings.Number(solvency.StartingCapital)
	}
	if !row.OK() {
		return
	}
	s := l.scope(dimensionNamed(row.Text(limitBy)), measure(row.Text(limitMeasure)))
	key := ""
	if row.Has(limitName) || s.by == byBook {
		key = s.by.key(row.Text(limitName))
	}
	s.named[key] = append(s.named[key], row)
}

func (l *limits) scope(by *dimension, m measure) *scope {
	i := slices.IndexFunc(l.scopes, func(s *scope) bool { return s.by == by && s.measure == m })
	if i >= 0 {
		return l.scopes[i]
	}
	s := &scope{by: by, measure: m, named: make(map[string][]sheets.Row), uses: make(map[string]*limitUse)}
	l.scopes = append(l.scopes, s)
	return s
}

// useOf gives the row for a name, and makes it the first time. It gives nil for a name that has no limit.
func (l *limits) useOf(s *scope, name string) *limitUse {
	key := s.by.key(name)
	if u, met := s.uses[key]; met {
		return u
	}
	rows := s.named[key]
	if rows == nil {
		rows = s.named[""]
	}
	var u *limitUse
	for _, row := range rows {
		if limit := l.limitOf(s, row); u == nil || limit < u.limit {
			u = &limitUse{scope: s, name: name, source: row, limit: limit}
		}
	}
	s.uses[key] = u
	if u != nil {
		l.rows = append(l.rows, u)
	}
	return u
}

// limitOf gives the lowest of the limits that a row sets.
func (l *limits) limitOf(s *scope, row sheets.Row) float64 {
	limit := row.NumberOr(limitAmount, math.Inf(1))
	if row.Has(shareOfCET1) {
		limit = min(limit, row.Number(shareOfCET1)*l.cet1)
	}
	if row.Has(shareOfBook) {
		limit = min(limit, row.Number(shareOfBook)*s.whole)
	}
	return limit
}

// count works out the use of each limit, once.
func (l *limits) count() error {
	if l.counted {
		return nil
	}
	var proposed holdings
	if l.proposed != nil {
		var err error
		proposed, err = l.proposed.holdings(l.countsRWA())
		if err != nil {
			return err
		}
		l.breaches = make([]int, len(proposed.Facilities))
	}
	for _, s := range l.scopes {
		for i := range l.book.Facilities {
			s.whole += l.book.amount(s.measure, i)
		}
		l.visit(s, l.book, func(u *limitUse, _ int, amount float64) { u.used += amount })
		if l.proposed != nil {
			l.visit(s, proposed, l.addProposal)
		}
		l.addIdleNames(s)
	}
	slices.SortFunc(l.rows, fullestFirst)
	l.counted = true
	return nil
}

func (l *limits) addProposal(u *limitUse, proposal int, amount float64) {
	u.proposed += amount
	if amount > 0 && u.isAbove(u.used+amount) {
		l.breaches[proposal]++
	}
}

// visit calls count for each facility that has a limit in a scope, and reports those that no limit can reach.
func (l *limits) visit(s *scope, h holdings, count func(u *limitUse, facility int, amount float64)) {
	bySpelling := make(map[string]*limitUse)
	var unnamed []int
	for i := range h.Facilities {
		name := h.part(s.by, i)
		if name == "" {
			unnamed = append(unnamed, i)
			continue
		}
		u, met := bySpelling[name]
		if !met {
			u = l.useOf(s, name)
			bySpelling[name] = u
		}
		if u != nil {
			count(u, i, h.amount(s.measure, i))
		}
	}
	if len(unnamed) > 0 {
		l.reportUnnamed(s, h, unnamed)
	}
}

// reportUnnamed warns of facilities that are in no part. A blank Country is at home, and many facilities need no Rating, so those are a note.
func (l *limits) reportUnnamed(s *scope, h holdings, unnamed []int) {
	const message = "The limits by %s leave out %s of %s with no %s. The first is in this row. Enter it to have them counted."
	c := s.by.column
	first := h.Facilities[unnamed[0]].Source
	report := l.run.Log.Warnf
	if h.Has(c) && (c == book.Country || c == book.Rating) {
		report = l.run.Log.Notef
	}
	report(first.OwnPlace(c), message, s.by.name, spelling.Counted(len(unnamed), "row"), h.Name, c.Name)
}

// addIdleNames lists, and warns of, each limit whose Name neither the book nor a proposal has.
func (l *limits) addIdleNames(s *scope) {
	var idle []sheets.Row
	for key, rows := range s.named {
		if _, met := s.uses[key]; !met && key != "" {
			idle = append(idle, rows[0])
		}
	}
	slices.SortFunc(idle, func(a, b sheets.Row) int { return a.Index() - b.Index() })
	for _, row := range idle {
		l.useOf(s, row.Text(limitName))
		row.Warnf(limitName, `Nothing in the book has the %s "%s", so its limit shows as unused. Spell it as the book does, or delete the row.`, s.by.name, row.Text(limitName))
	}
}

// share gives the use of a limit. It is infinite for the use of a limit of 0.
func (u *limitUse) share() float64 {
	switch {
	case u.used == 0:
		return 0
	case u.limit <= 0:
		return math.Inf(1)
	}
	return u.used / u.limit
}

// fullestFirst orders the limits by their use, to nine digits so that rounding does not decide.
func fullestFirst(a, b *limitUse) int {
	rounded := func(u *limitUse) float64 { return math.Round(u.share() * 1e9) }
	return cmp.Or(cmp.Compare(rounded(b), rounded(a)), cmp.Compare(a.by.name, b.by.name), cmp.Compare(a.name, b.name), cmp.Compare(a.measure, b.measure))
}
