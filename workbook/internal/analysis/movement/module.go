// Package movement explains why the allowance and RWA have moved since the previous period.
//
// The previous period gives the opening figures, and this one the closing figures. A driver is a group of
// inputs, such as all that says how much is owed. A blend is a book that has some drivers from the opening
// period and the rest from the closing one. Each facility's change is shared out among the drivers
// by package attribution, from its figures in all blends of the drivers that changed for it.
package movement

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
)

// Keyword selects the analyses.
const Keyword = "movement"

// The settings.
var (
	PreviousFile = &schema.Column{
		Name: "Previous file", Also: []string{"Previous workbook", "Previous result"},
		Help: "The previous period's workbook or result, such as june.results.xlsx, for the movement since then. It must be in this folder or in one below it.",
	}
	PreviousDate = &schema.Column{
		Name: "Previous date", Also: []string{"Previous valuation date", "Opening date"}, Kind: schema.Date,
		Help: "The Valuation date of a previous period that has none of its own.",
	}
)

// PeriodTopics are those of the questions about the previous period. Their answers do not hold for the next one.
var PeriodTopics = []string{previousFileQuestion().Topic, previousDateQuestion().Topic}

func previousFileQuestion() issue.Question {
	q := issue.AboutSetting(issue.Place{}, "Which file in this folder has the previous period? Type its name, such as june.results.xlsx.", PreviousFile.Name, nil, "")
	q.Dated = true
	return q
}

func previousDateQuestion() issue.Question {
	q := issue.AboutSetting(issue.Place{}, "For which day are the figures of the previous period? Type the date, such as 2026-05-31.", PreviousDate.Name, nil, "")
	q.Dated = true
	return q
}

func askPreviousDate(r *analysis.Run) { r.Log.Ask(previousDateQuestion()) }

var onBook = []*schema.Sheet{book.Sheet}

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Settings: []*schema.Column{PreviousFile, PreviousDate},
	Wakers: []sheets.Waker{{
		Columns: slices.Concat(book.ImpairmentColumns, book.MovementColumns), Settings: []*schema.Column{PreviousFile}, Keywords: []string{Keyword},
	}},
	Analyses: []*analysis.Analysis{
		{Keyword: Keyword, Title: "movement", On: onBook, When: lacksPrevious, Prepare: askForPrevious},
		{Keyword: Keyword, Title: "movement of the allowance", On: onBook, When: (*analysis.Run).HasPrevious, Prepare: prepareAllowance},
		{Keyword: Keyword, Title: "RWA flow", On: onBook, When: hasRWAFlow, Prepare: prepareRWA},
		{Keyword: Keyword, Title: "movers", On: onBook, When: (*analysis.Run).HasPrevious, Prepare: prepareMovers},
	},
	Finish: finish,
	Templates: []analysis.Workbook{{
		Name: Keyword, About: "Why the allowance and RWA moved, from this period's book and the previous one.",
		Notes:    "Any other sheet may have a twin too, such as Previous Settings; a sheet with no twin has not changed. In place of twins, the setting Previous file may name the previous period's workbook or result.",
		Settings: offered, OwnColumnsOnly: true, Text: analysis.Fixed(template),
	}},
	Samples: []analysis.Workbook{{
		Name: Keyword, About: "A quarter's movement of the allowance and of RWA, with its causes.",
		Notes: "The bank, its loans, its matrix and the scenarios are all made up.", Settings: offered, Text: sample,
	}},
	References: references,
}

var offered = []*schema.Column{analysis.ValuationDate, PreviousDate, PreviousFile, analysis.Currency, book.Regime}

func lacksPrevious(r *analysis.Run) bool { return r.Asked(Keyword) && !r.HasPrevious() }

func hasRWAFlow(r *analysis.Run) bool { return r.HasPrevious() && capital.CanApply(r) }

// askForPrevious says what a movement needs, unless a file was named, of which the reader has said why it gives no period.
func askForPrevious(r *analysis.Run) analysis.Calculation {
	if !r.Settings.Given(PreviousFile) {
		r.Log.Errorf(r.Settings.Place(r.Format().Selection), "Analyses asks for movement, but there is no previous period. Name its file on Questions or in the setting Previous file, or add a sheet Previous Obligors.")
		r.Log.Ask(previousFileQuestion())
	}
	return nil
}

func finish(r *analysis.Run) {
	if p, ok := bothPeriods.Loaded(r); ok && p != nil {
		p.noteSeenWarnings()
	}
}
