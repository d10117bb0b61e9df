package book

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// takesRating lists the classes whose standardised weight follows an agency's rating (CRR Art. 114 to 122).
var takesRating = []capital.Class{capital.Corporate, capital.Sovereign, capital.Bank, capital.OtherFinancial, capital.RegionalGovernment, capital.PublicSector}

// reviewExternalRating takes a blank among other facilities' ratings to say unrated. A book with none has not said so.
func (v *capitalReview) reviewExternalRating() {
	if v.Has(ExternalRating) && v.holdsForAny(func(f *Facility) bool { return !f.Source.Blank(ExternalRating) }) {
		return
	}
	const unrated = "unrated"
	a := Assumption{
		Column: ExternalRating, Assumed: unrated,
		Holds: func(f *Facility) bool {
			return v.applied(f) == capital.Standardised && !f.Terms.Defaulted && slices.Contains(takesRating, f.Terms.Class)
		},
		Remedy:   `Or add the column, or the setting Column defaults: "External rating = unrated".`,
		Question: "Which column holds an agency's ratings, such as S&P's or Moody's? Standardised weights follow those, and not your own grades.",
	}
	if !v.approachIsOpen && !v.holdsForAny(a.Holds) {
		return
	}
	var surely bool
	a.Choices, surely = v.columnsWithAgencyGrades()
	hasGrades := len(a.Choices) > 0
	if hasGrades {
		a.Remedy = fmt.Sprintf(`"%s" holds grades like an agency's: to use them, add the setting Column names: "%[1]s = External rating".`, a.Choices[0].Label)
	}
	a.Choices = append(a.Choices, issue.Saying("none: all are unrated", defaulting(ExternalRating, unrated)))
	if surely || !hasGrades {
		a.Suggestion = a.Choices[0].Label
	}
	if lacksPDs := v.holdsForAny(v.lacksPD); !v.Assume(v.run, a) && v.approachIsOpen && (hasGrades || lacksPDs) {
		a.Question += " Under IRB you may leave this blank."
		if !lacksPDs {
			a.Suggestion = ""
		}
		a.ask(v.run, v.Header(ExternalRating), 0)
	}
}

// ratingAsExternal is the choice that the Rating, in the book or on a look-up, is an External rating too. row has a Rating.
func ratingAsExternal(row sheets.Row) issue.Choice {
	sheet := Sheet
	if lookup, source := row.LookedUp(Rating); lookup != nil {
		sheet = lookup
		row = source
	}
	own, _ := row.Naming(Rating)
	header := cmp.Or(own.Text, Rating.Name)
	return issue.Saying(header, issue.Naming(sheet.Name, header, Rating.Name), issue.Naming(sheet.Name, header, ExternalRating.Name))
}

// isOnlyAgencys holds for a grade such as BBB or Baa2, which unlike A or B1 is hardly a bank's own, or anything else.
func isOnlyAgencys(label string) bool {
	_, _, ok := grade.Parse(label)
	return ok && len(strings.TrimRight(spelling.Fold(label), "123")) > 1 && spelling.Fold(label) != "ca"
}

// areAgencyGrades holds for labels that an agency might give.
func areAgencyGrades(labels []string) bool {
	isUnknown := func(label string) bool {
		_, ok := StepOf(label)
		return !ok || spelling.IsDigits(label)
	}
	isGrade := func(label string) bool {
		_, _, ok := grade.Parse(label)
		return ok
	}
	return slices.ContainsFunc(labels, isGrade) && !slices.ContainsFunc(labels, isUnknown)
}

// columnsWithAgencyGrades offers each column whose grades are like an agency's. surely says that the first holds grades that only an agency uses.
func (v *capitalReview) columnsWithAgencyGrades() (choices []issue.Choice, surely bool) {
	graded := v.groupBy(Rating, func(*Facility) bool { return true })
	ratings := spelling.Each(graded, func(g codeGroup) string { return g.code })
	if areAgencyGrades(ratings) {
		surely = slices.ContainsFunc(ratings, isOnlyAgencys)
		choices = append(choices, ratingAsExternal(graded[0].first))
	}
	offer := func(sheet *schema.Sheet, c *candidate) {
		codes, _ := c.codes(everyRow)
		labels := spelling.Each(codes, func(code parse.UnknownCode) string { return code.Code })
		if areAgencyGrades(labels) && (hasWord(c.Text, ratingWords) || slices.ContainsFunc(labels, isOnlyAgencys)) {
			surely = surely || len(choices) == 0 && slices.ContainsFunc(labels, isOnlyAgencys)
			choices = append(choices, issue.Saying(c.Text, issue.Naming(sheet.Name, c.Text, ExternalRating.Name)))
		}
	}
	for _, c := range v.candidates(func(c *candidate) bool { return !c.holdsNumbers() }) {
		offer(Sheet, c)
	}
	for _, u := range v.unusedOfCustomers() {
		offer(Customers, newCandidate(u))
	}
	return choices, surely
}
