package capital

import (
	"context"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
)

// poolFloors are the notes of the floors that hold for the average of a pool of retail.
const poolFloors = capital.AverageLGDFloor | capital.WeightFloor

// marginal weighs one facility at a time as an addition to the book.
type marginal struct {
	*Assessment
	clients *book.Clients
	rules   *weigher // has seen the book, and is apart from the book's own, which lists the rules that it used

	secured   []int // the retail facilities on property, which the pool floors bear on
	notRetail []int // the facilities that are too large for retail
	floored   bool  // a pool floor binds on the book
}

// MarginalRWA gives, for each facility of another book, this book's RWA with that one
// facility added, less its RWA without. Both are before the output floor.
func (a *Assessment) MarginalRWA(ctx context.Context, additions *Assessment, clients *book.Clients) ([]float64, error) {
	m := &marginal{Assessment: a, clients: clients, rules: a.newWeigher(a.options, a.terms)}
	if m.rules.NeedsSurvey() {
		m.findPools()
	}
	all := make([]float64, len(additions.Legs))
	e := new(capital.Exposure)
	for i := range all {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		additions.terms(i, e)
		all[i] = m.add(&additions.Book.Facilities[i], e)
	}
	return all, nil
}

func (m *marginal) findPools() {
	e := new(capital.Exposure)
	for i := range m.Legs {
		m.Exposure(i, e)
		if isSecuredRetail(e) {
			m.secured = append(m.secured, i)
		}
		if m.Legs[i].Notes.Has(capital.NotRetail) {
			m.notRetail = append(m.notRetail, i)
		}
		m.floored = m.floored || m.Legs[i].Notes.Has(poolFloors)
	}
}

func isSecuredRetail(e *capital.Exposure) bool {
	_, secured := e.SecuredOn()
	return secured && e.Class.IsRetail()
}

// add gives the RWA of a new facility with the terms e, and what it changes in the RWA of the book's own.
func (m *marginal) add(f *book.Facility, e *capital.Exposure) float64 {
	whole := *e
	whole.Protect(f.Protection)
	members := m.clients.Connected(f)
	shared := m.share(f, &whole, members)
	shared.enter(e, true)

	rules := new(*m.rules.Rules) // so that the facility leaves the pools again
	rules.SurveyLegs(e, f.Protection)
	legs := rules.Legs(e, f.Protection)
	others := slices.Clone(members)
	switch {
	case isSecuredRetail(&whole) && (m.floored || legs.Notes.Has(poolFloors)):
		others = append(others, m.secured...)
	case e.Class.IsRetail():
		others = append(others, m.notRetail...)
	}
	slices.Sort(others)
	isMember := setOf(members)
	isOfObligor := setOf(m.clients.OfObligor(f))
	rwa := legs.RWA
	other := new(capital.Exposure)
	for _, i := range slices.Compact(others) {
		m.terms(i, other)
		if isMember[i] {
			shared.enter(other, isOfObligor[i])
		}
		rwa += rules.AddTo(new(capital.Totals), other, m.rules.protection(i)) - m.Legs[i].RWA
	}
	return rwa
}

func setOf(facilities []int) map[int]bool {
	set := make(map[int]bool, len(facilities))
	for _, i := range facilities {
		set[i] = true
	}
	return set
}

// sharedTerms is what connected facilities have in common.
type sharedTerms struct {
	owed       capital.Group
	turnover   float64      // the highest that any of them gives, or NaN
	worstShort capital.Step // of the new facility's obligor
}

// share gives the terms that a new facility, with its protection entered, has in common with its group.
func (m *marginal) share(f *book.Facility, whole *capital.Exposure, members []int) sharedTerms {
	s := sharedTerms{turnover: f.Terms.Turnover, worstShort: shortStep(whole)}
	s.owed.Add(whole)
	e := new(capital.Exposure)
	for _, i := range members {
		m.Book.Facilities[i].Exposure(e)
		s.owed.Add(e)
	}
	for _, i := range m.clients.OfObligor(f) {
		s.worstShort = max(s.worstShort, shortStep(&m.Book.Facilities[i].Terms))
	}
	return s
}

func shortStep(e *capital.Exposure) capital.Step {
	if e.Details == nil {
		return 0
	}
	return e.Details.ShortStep
}

func (s sharedTerms) enter(e *capital.Exposure, isOfObligor bool) {
	e.Group = s.owed
	e.Turnover = s.turnover
	if !isOfObligor || e.Class != capital.Bank || s.worstShort == 0 {
		return
	}
	var details capital.Details
	if e.Details != nil {
		details = *e.Details
	}
	details.ObligorShort = s.worstShort
	e.Details = &details
}
