package movement

import (
	"slices"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// period is the book on one date.
type period struct {
	book.Period
	date  time.Time // from which its dates count
	dated bool      // the user gave the date
}

func (p period) input() sheets.Period { return sheets.Period{Input: p.Run.Input, Date: p.date} }

// isEmpty holds for the opening period of a book that is new.
func (p period) isEmpty() bool { return p.Book == nil }

// periods is the previous book and this one, with their facilities matched.
type periods struct {
	run              *analysis.Run // this period's
	previous         *analysis.Previous
	opening, closing period
	pairs            []sheets.Pair // every row of both books: those of this period first, in their order

	seenWarnings int // of a previous result, which are not repeated
}

// bothPeriods is fit to use if both books are. It is nil, after a note, if there is nothing to compare.
var bothPeriods = analysis.NewShared(func(r *analysis.Run) (*periods, bool) {
	b, okClosing := book.Facilities.Get(r)
	previous, err := r.ReadPrevious()
	if err != nil {
		r.Log.Errorf(r.Settings.Place(PreviousFile), "No movement is shown, as the previous period cannot be read: %v.", err)
		return nil, false
	}
	errorsBefore := r.Log.Errors()
	p := &periods{run: r, previous: previous, closing: newPeriod(r), opening: newPeriod(r.Over(previous.Input))}
	p.closing.Book = b
	if !p.settleDates() {
		return nil, r.Log.Errors() == errorsBefore
	}
	okOpening := p.readOpening()
	p.relay(okClosing)
	if !okOpening || !okClosing {
		return nil, false
	}
	p.checkCurrency()
	p.match()
	return p, r.Log.Errors() == errorsBefore
})

func newPeriod(r *analysis.Run) period {
	p := period{Period: book.Period{Run: r}, date: r.Today}
	if r.Settings.Given(analysis.ValuationDate) && r.Settings.Has(analysis.ValuationDate) {
		p.date = r.Settings.Date(analysis.ValuationDate)
		p.dated = true
	}
	return p
}

// name says where the previous period comes from, for a message.
func (p *periods) name() string {
	if p.previous.File == "" {
		return "the previous period"
	}
	return p.previous.File
}

// settleDates reports whether the opening date is no later than the closing date.
func (p *periods) settleDates() bool {
	r := p.run
	if p.closing.dated && !p.opening.dated {
		p.opening.Run.Settings.SetDate(analysis.ValuationDate, p.closing.date)
		p.opening.date = p.closing.date
	}
	isStated := r.Settings.Given(PreviousDate) && r.Settings.Has(PreviousDate)
	opening := p.opening.date.Format(time.DateOnly)
	closing := p.closing.date.Format(time.DateOnly)
	switch {
	case p.opening.date.After(p.closing.date) && p.previous.ForFolder:
		r.Settings.Notef(PreviousFile, "No movement is shown, as %s is for %s, which is later than this workbook.", p.name(), opening)
		return false
	case p.opening.date.After(p.closing.date):
		r.Log.Errorf(r.Settings.Place(analysis.ValuationDate), "The date of %s is %s, which is later than this period's, %s. Correct one of the dates, or swap the two periods.", p.name(), opening, closing)
		return false
	case isStated && !r.Settings.Date(PreviousDate).Equal(p.opening.date):
		r.Settings.Warnf(PreviousDate, "Previous date has no effect, as %s has a Valuation date of its own, %s. Clear it, or make the two agree.", p.name(), opening)
	case !isStated && p.closing.dated && opening == closing:
		p.opening.dated = false
		r.Log.Warnf(r.Settings.Place(analysis.ValuationDate), "Both periods are valued on %s, as %s has no earlier date. Give its date on Questions or in the setting Previous date, or correct the Valuation date.", closing, p.name())
		askPreviousDate(r)
	}
	return true
}

func (p *periods) readOpening() bool {
	earlier := p.opening.Run
	switch {
	case earlier.Settings.Faults() > 0 || !earlier.Settings.OK():
		return false
	case !earlier.Has(book.Sheet) && p.previous.File != "":
		p.run.Log.Errorf(p.run.Settings.Place(PreviousFile), "No movement is shown, as %s has no book. Name a file that has an Obligors sheet, or the result of one.", p.name())
		return false
	case !earlier.Has(book.Sheet):
		return true
	}
	var ok bool
	p.opening.Book, ok = book.Facilities.Get(earlier)
	if slices.Contains(p.previous.Borrows, book.RatesSheet) && p.opening.Book.Has(book.Currency) {
		p.run.Log.Warnf(p.opening.Book.Header(book.Currency), "%s has no exchange rates of its own, so it is converted at this period's, and no change is put down to them. Name its result instead, or give it an Exchange rates sheet.", p.name())
	}
	return ok
}

// relay passes on the issues of the previous period so far. One on a sheet that both periods share has been
// reported for this period already, unless it is an error and this period is free of them.
func (p *periods) relay(closingOK bool) {
	issues, questions := p.opening.Run.TakeIssues()
	isOwn := func(at issue.Place) bool { return slices.Contains(p.previous.Sheets, at.Sheet) }
	for _, found := range issues {
		switch {
		case found.Severity == issue.Error && p.previous.File != "":
			p.run.Log.Errorf(found.Place, "In the previous period: %s Make the change in %s.", found.Message, p.previous.File)
		case found.Severity == issue.Error && (isOwn(found.Place) || closingOK):
			p.run.Log.Errorf(found.Place, "In the previous period: %s", found.Message)
		case found.Severity != issue.Warning || !isOwn(found.Place):
		case p.previous.IsResult:
			p.seenWarnings++
		default:
			p.run.Log.Warnf(found.Place, "In the previous period: %s", found.Message)
		}
	}
	for _, q := range questions {
		if !p.previous.IsResult && !q.Dated && isOwn(q.Place) {
			p.run.Log.Ask(q)
		}
	}
	if p.opening.Run.UsedToday {
		p.run.Log.Warnf(issue.Place{}, "The dates of %s count from today, as it has no date of its own. Give that date on Questions, or in the setting Previous date.", p.name())
		askPreviousDate(p.run)
	}
}

// noteSeenWarnings says once how many warnings the previous result's figures still have.
func (p *periods) noteSeenWarnings() {
	if p.seenWarnings > 0 {
		p.run.Log.Notef(issue.Place{}, "The opening figures have %s, which %s lists.", spelling.Counted(p.seenWarnings, "warning"), p.name())
	}
}

func (p *periods) checkCurrency() {
	if p.opening.isEmpty() {
		return
	}
	before := p.opening.ReportingCurrency()
	after := p.closing.ReportingCurrency()
	if before != "" && after != "" && before != after {
		p.run.Log.Errorf(p.run.Settings.Place(analysis.Currency), "No movement is shown, as this period is in %s and %s is in %s. Give both the same Currency.", after, p.name(), before)
	}
}

// span says in words from when to when the movement runs.
func (p *periods) span() string {
	const day = "2 January 2006"
	switch {
	case p.opening.dated && p.closing.dated:
		return "from " + p.opening.date.Format(day) + " to " + p.closing.date.Format(day)
	case p.opening.dated:
		return "since " + p.opening.date.Format(day)
	}
	return "since the previous period"
}
