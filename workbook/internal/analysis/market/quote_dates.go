package market

import (
	"fmt"
	"slices"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var quoteDate = &schema.Column{
	Name: "Date", Also: []string{"Quote date", "As of date", "Price date", "Business date"}, Kind: schema.Time, Range: quoteTenor.Range,
	Help: "The day of the quote. If there are several days, only the quotes of the Valuation date are used. On a sheet with no tenors, this is the maturity.",
}

// rowsOfTheDay gives the rows that are quotes of the valuation date. It reports false after an error.
func rowsOfTheDay(r *analysis.Run, t *sheets.Table, day time.Time) ([]sheets.Row, bool) {
	var rows []sheets.Row
	var days []time.Time
	for _, row := range t.Rows() {
		rows = append(rows, row)
		if quoted := row.Date(quoteDate); !quoted.IsZero() {
			days = append(days, quoted)
		}
	}
	slices.SortFunc(days, time.Time.Compare)
	days = slices.CompactFunc(days, time.Time.Equal)
	switch {
	case len(days) == 0, len(days) == 1 && days[0].Equal(day):
		return rows, true
	case days[0].After(day) && !runAcross(t):
		return rows, true // they are the maturities of the tenors
	case len(days) == 1:
		warnOfOtherDay(r, t, days[0], day)
		return rows, true
	case !slices.ContainsFunc(days, day.Equal):
		t.Errorf(quoteDate, "%s", noQuotesOn(day, days))
		return nil, false
	}
	r.Log.Notef(t.Header(quoteDate), "The sheet has quotes of %d days. Only those of the valuation date, %s, are used.", len(days), day.Format(time.DateOnly))
	var kept []sheets.Row
	for _, row := range rows {
		if row.Blank(quoteDate) {
			row.Errorf(quoteDate, "Date is blank, among quotes of several days. Enter it, or delete the row.")
		}
		if quoted := row.Date(quoteDate); quoted.IsZero() || quoted.Equal(day) {
			kept = append(kept, row)
		}
	}
	warnOfLostNames(r, t, kept)
	return kept, true
}

func warnOfOtherDay(r *analysis.Run, t *sheets.Table, quoted, day time.Time) {
	of := quoted.Format(time.DateOnly)
	fact := "CDS quotes of " + of + " serve for " + day.Format(time.DateOnly)
	if r.Confirms(fact) {
		return
	}
	at := t.Header(quoteDate)
	r.Log.Warnf(at, "The quotes are dated %s, but are used for %s. Correct the Valuation date, or confirm on Questions that the quotes may be used.", of, day.Format(time.DateOnly))
	r.Log.Ask(issue.Question{
		Place: at, Topic: fact, Dated: true, Text: fmt.Sprintf("May the CDS quotes of %s be used for %s?", of, day.Format(time.DateOnly)),
		Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(fact))},
	})
}

// warnOfLostNames warns of the names that have quotes only on other days.
func warnOfLostNames(r *analysis.Run, t *sheets.Table, kept []sheets.Row) {
	quoted := make(map[string]bool)
	for _, row := range kept {
		quoted[spelling.NameKey(row.Text(quoteName))] = true
	}
	lost := slices.DeleteFunc(t.Groups(quoteName), func(g sheets.Group) bool { return quoted[spelling.NameKey(g.Name)] })
	if len(lost) > 0 {
		r.Log.Warnf(lost[0].Rows[0].Place(quoteName), lostNames, spelling.SomeWords(spelling.Each(lost, func(g sheets.Group) string { return g.Name })))
	}
}

const lostNames = "There is no quote of the valuation date, and so no curve, for %s. Add the quotes if the curves are needed."

// noQuotesOn words the error of a history that lacks the valuation date.
func noQuotesOn(day time.Time, days []time.Time) string {
	nearest := slices.MinFunc(days, func(a, b time.Time) int { return int(a.Sub(day).Abs().Hours() - b.Sub(day).Abs().Hours()) })
	return fmt.Sprintf("There are no quotes of the valuation date, %s; the nearest are of %s. Add them, or change the Valuation date.", day.Format(time.DateOnly), nearest.Format(time.DateOnly))
}
