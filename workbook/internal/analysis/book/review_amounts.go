package book

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// reviewExposure asks which column is the exposure, where none is, or where another looks as likely.
func (b *Book) reviewExposure(r *analysis.Run) {
	for _, span := range b.Sheets() {
		taken, hasEAD := span.Naming(EAD)
		_, hasDrawn := span.Naming(Drawn)
		_, hasUndrawn := span.Naming(Undrawn)
		isSettled := hasDrawn || hasEAD && (taken.Mapped || hasWord(taken.Text, eadWords)) || !hasEAD && (hasUndrawn || span.From == span.To || b.Row(span.From).Has(EAD))
		if isSettled || b.holdsOnlyNettingSets(r, span) {
			continue
		}
		amounts := b.likelyExposures(span)
		if !hasEAD {
			b.ErrorAt(span.Header(nil), `There is no column EAD. If this sheet is a book of loans, say on Questions which column is the exposure, or in the setting Column names, as in "My header = EAD". If it is something else, give it the name that its template has.`)
			askForExposure(r, span, "", amounts)
			continue
		}
		rival := slices.IndexFunc(amounts, func(c *candidate) bool {
			likeness := exposureLikeness(c.Text, c.Rival)
			return likeness >= namedAmount && likeness >= exposureLikeness(taken.Text, EAD) && b.differsFrom(EAD, c)
		})
		if rival >= 0 {
			r.Log.Warnf(amounts[rival].At, `The column "%s" was not used, and "%s" is taken for the exposure. Say which it is, on Questions or in the setting Column names, as in "%[1]s = EAD".`, amounts[rival].Text, taken.Text)
		}
		if rival >= 0 || !b.OK() && slices.ContainsFunc(amounts, func(c *candidate) bool { return c.Rival == EAD }) {
			askForExposure(r, span, taken.Text, amounts)
		}
	}
}

// likelyExposures lists the unused columns of numbers on a sheet, the likeliest to be the exposure first.
func (b *Book) likelyExposures(span sheets.Span) []*candidate {
	amounts := b.candidates(func(c *candidate) bool {
		return c.From == span.From && c.holdsNumbers() && c.largest() > 0 && !c.Unit.OfRate()
	})
	slices.SortStableFunc(amounts, func(x, y *candidate) int {
		return exposureLikeness(y.Text, y.Rival) - exposureLikeness(x.Text, x.Rival)
	})
	return amounts
}

// How much a header looks like that of the exposure today.
const (
	noAmount = iota
	someAmount
	amountAtOutset
	namedAmount // one of our spellings, such as Par value
	currentBalance
)

// exposureLikeness ranks a header. names is the column of ours that the header is a spelling of, or nil.
func exposureLikeness(header string, names *schema.Column) int {
	isBalance := hasWord(header, balanceWords) || hasWord(header, exposureWords) || hasWord(header, eadWords) && names == EAD
	switch {
	case hasWord(header, otherAmounts) && names != EAD, hasWord(header, limitWords), isUndrawnHeader(header), hasWord(header, furtherWords):
		return noAmount
	case names != EAD && hasWord(header, propertyWords), spelling.Fold(header) == "residualvalue":
		return noAmount
	case hasWord(header, outsetWords) && (isBalance || hasWord(header, amountWords)), spelling.Fold(header) == "loanamount":
		return amountAtOutset
	case isBalance:
		return currentBalance
	case names == EAD:
		return namedAmount
	case hasWord(header, amountWords):
		return someAmount
	}
	return noAmount
}

func (b *Book) differsFrom(column *schema.Column, c *candidate) bool {
	for i := c.From; i < c.To; i++ {
		if cell := c.Cell(i); cell.Kind != xlsx.Empty && (cell.Kind != xlsx.Number || cell.Number != b.Row(i).Number(column)) {
			return true
		}
	}
	return false
}

// askForExposure offers the header that was taken, if any, and the unused columns of numbers, the likeliest first.
func askForExposure(r *analysis.Run, span sheets.Span, taken string, amounts []*candidate) {
	q := issue.Question{
		Place: span.Header(EAD), Topic: layout.ColumnTopic(Sheet, EAD),
		Text: "Which column is the exposure: what each facility owes today?",
	}
	if span.From > 0 {
		q.Topic += " on " + q.Sheet
	}
	if taken != "" {
		addChoice(&q, taken, naming(taken, EAD.Name))
		q.Suggestion = taken
	}
	for _, c := range amounts[:min(len(amounts), maxCodes)] {
		addChoice(&q, c.Text, naming(c.Text, EAD.Name))
	}
	if len(amounts) > 0 && exposureLikeness(amounts[0].Text, amounts[0].Rival) > exposureLikeness(taken, nil) {
		q.Suggestion = amounts[0].Text
	}
	if len(q.Choices) > 0 {
		r.Log.Ask(q)
	}
	if len(amounts) > 0 && q.Suggestion == amounts[0].Text && !r.Settings.Given(negativeExposures) {
		if first, count := amounts[0].firstNegative(); count > 0 {
			askAboutNegatives(r, amounts[0].Place(first), count, span.To-span.From)
		}
	}
}

// reviewLimits asks about an unused column that looks like a credit limit.
func (b *Book) reviewLimits(r *analysis.Run) {
	if !b.mayLackCommitments() {
		return
	}
	for _, c := range b.candidates(func(c *candidate) bool {
		isOther := hasWord(c.Text, otherAmounts) || hasWord(c.Text, outsetWords) || hasWord(c.Text, bureauWords) || isUndrawnHeader(c.Text)
		return hasWord(c.Text, limitWords) && !isOther && c.holdsNumbers() && c.largest() > 100
	}) {
		q := yesOrIgnore(c, fmt.Sprintf(`Is "%s" the facility's credit limit, of which the unused part is a commitment?`, c.Text), "yes", naming(c.Text, Limit.Name))
		if !r.Log.Asked(q.Topic) { // as a misspelling
			r.Log.Warnf(c.At, `The column "%s" was not used. If it is the limit, the undrawn part of it needs capital. `+confirmUnused, c.Text)
			r.Log.Ask(q)
		}
	}
}

// askForScale asks, beside other questions, whether amounts that are all very small are in thousands or millions.
// It is no warning, as a book may well be that small.
func (b *Book) askForScale(r *analysis.Run) {
	const fewRows, smallAverage = 10, 100
	const inWholeUnits = "amounts are in whole units"
	if b.Len() < fewRows || b.reconciled.inBook.Amount > smallAverage*float64(b.Len()) {
		return
	}
	taken, has := b.Row(0).Naming(EAD)
	if !has || taken.Unit != parse.NoUnit || b.Has(Provisions) {
		return
	}
	q := issue.Question{
		Place: b.Header(EAD), Topic: "unit of " + Sheet.Name + " " + taken.Whole,
		Text: fmt.Sprintf(`The amounts under "%s" are small. Are they in whole units, thousands or millions?`, taken.Text),
	}
	addChoice(&q, "whole units", issue.Confirming(inWholeUnits))
	for _, u := range []parse.Unit{parse.InThousands, parse.InMillions} {
		addChoice(&q, u.String(), naming(taken.Text, parse.NameWithUnit(EAD, u)))
	}
	if !r.Confirms(inWholeUnits) {
		r.Log.Ask(q)
	}
}
