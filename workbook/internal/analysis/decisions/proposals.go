package decisions

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/schema/issue"
)

// proposals is the sheet Proposals, read as a book of its own beside the real one.
type proposals struct {
	*book.Book
	run     *analysis.Run // the workbook's
	own     *analysis.Run // in which the proposals are the book
	clients *book.Clients // of the real book

	today, assessed *capital.Assessment // of the real book, and of the proposals
	loans           []impairment.NewLoan
	marginalRWA     []float64 // nil until it is needed
}

// allProposals is fit to use if the book and the proposals both have their capital.
var allProposals = analysis.NewShared(func(r *analysis.Run) (*proposals, bool) {
	if !r.Has(book.Sheet) {
		r.Table(proposalsSheet).Errorf(nil, "There is no book to judge the proposals against. Add an Obligors sheet.")
		return nil, false
	}
	today, okToday := capital.Assessed.Get(r)
	// These sheets name facilities of the real book.
	own := r.Over(r.InPlaceOfBook(proposalsSheet, book.ProtectionSheet, book.FundAssetsSheet, book.DerivativesSheet, book.NettingSetsSheet, book.SchedulesSheet, impairment.OverlaysSheet))
	p := &proposals{run: r, own: own, today: today}
	actual, _ := book.Facilities.Get(r)
	p.clients = actual.Clients()
	p.Book = book.ReadAdditions(own, p.clients)
	p.check(actual)
	var ok bool
	p.loans, ok = impairment.AssessNewLoans(own)
	if ok {
		p.assessed, ok = capital.Assessed.Get(own)
	}
	p.relay()
	if !ok || !okToday || !p.OK() {
		return nil, false
	}
	return p, true
})

func (p *proposals) check(actual *book.Book) {
	for i := range p.Facilities {
		f := &p.Facilities[i]
		_, hasID := f.Source.Naming(book.ID)
		if _, isBooked := actual.ByID(f.ID); isBooked && hasID {
			f.Source.Warnf(book.ID, "The book has a facility with this ID, and the proposal counts on top of it. If it has been granted, delete the row; if it is an increase, give it an ID of its own.")
		}
		if f.Terms.Defaulted {
			f.Source.Errorf(nil, "The proposal is in default from the start, so it has no return to judge. Correct its Rating, PD or Defaulted, or delete the row.")
		}
	}
}

// relay passes on the issues of the proposals so far. What else is said of the other sheets is for the real book to say.
func (p *proposals) relay() {
	p.run.UseAs(p.own.Input)
	if p.own.UsedToday {
		p.run.ValuationDate()
	}
	isOwn := func(at issue.Place) bool {
		for _, span := range p.Sheets() {
			if span.Name() == at.Sheet {
				return true
			}
		}
		return false
	}
	issues, questions := p.own.TakeIssues()
	for _, found := range issues {
		if (isOwn(found.Place) || found.Severity == issue.Error) && !p.run.Log.Holds(found) {
			p.run.Log.Addf(found.Severity, found.Place, "%s", found.Message)
		}
	}
	for _, q := range questions {
		if isOwn(q.Place) {
			p.run.Log.Ask(aboutProposals(q))
		}
	}
}

// aboutProposals makes a question whose answer would change how Obligors is read change Proposals instead.
func aboutProposals(q issue.Question) issue.Question {
	retarget := func(says []issue.Statement) []issue.Statement {
		says = slices.Clone(says)
		for i, s := range says {
			if (s.Kind == issue.SetsDefault || s.Kind == issue.NamesColumn) && (s.Code == book.Sheet.Name || s.Code == "") {
				says[i].Code = proposalsSheet.Name
				q.Topic = proposalsSheet.Name + ": " + strings.TrimPrefix(q.Topic, proposalsSheet.Name+": ")
			}
		}
		return says
	}
	says := retarget(q.Says)
	q.Says = says
	q.Choices = slices.Clone(q.Choices)
	for i := range q.Choices {
		q.Choices[i].Says = retarget(q.Choices[i].Says)
	}
	return q
}

// weigh works out each proposal's marginal RWA, once.
func (p *proposals) weigh() (err error) {
	if p.marginalRWA == nil {
		p.marginalRWA, err = p.today.MarginalRWA(p.run.Context, p.assessed, p.clients)
	}
	return err
}

// holdings gives the proposals as limits count them.
func (p *proposals) holdings(withRWA bool) (holdings, error) {
	h := holdings{Book: p.Book, groups: make([]string, len(p.Facilities)), rwa: func(i int) float64 { return p.marginalRWA[i] }}
	for i := range p.Facilities {
		h.groups[i] = p.clients.GroupOf(&p.Facilities[i])
	}
	if !withRWA {
		return h, nil
	}
	return h, p.weigh()
}
