package book

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
)

// reviewRating warns of a rating at origination that is taken for today's.
func (b *Book) reviewRating(r *analysis.Run) {
	for _, span := range b.Sheets() {
		taken, has := span.Naming(Rating)
		if !has || taken.Mapped || !hasWord(taken.Text, outsetWords) {
			continue
		}
		r.Log.Warnf(span.Header(Rating), `"%s" is taken for today's Rating. If it is that, confirm so on Questions, or in the setting Column names, as in "%[1]s = Rating".`, taken.Text)
		q := issue.Question{Place: span.Header(Rating), Topic: layout.ColumnTopic(Sheet, Rating), Text: "Which column is each facility's rating today?"}
		addChoice(&q, taken.Text, naming(taken.Text, Rating.Name))
		for _, c := range b.candidates(func(c *candidate) bool { return hasWord(c.Text, ratingWords) }) {
			addChoice(&q, c.Text, naming(c.Text, Rating.Name))
			q.Suggestion = cmp.Or(q.Suggestion, c.Text)
		}
		addChoice(&q, noColumn, ignoring(taken.Text))
		r.Log.Ask(q)
	}
}

// noColumn is the choice that no column holds what is asked for.
const noColumn = "none of them"

// reviewTerm warns of bare numbers that are read as years of maturity, and look like months.
func (b *Book) reviewTerm(r *analysis.Run) {
	usesMaturity := func(f *Facility) bool { return !f.Terms.Class.IsRetail() && f.Terms.Approach != capital.Standardised }
	for _, span := range b.Sheets() {
		taken, has := span.Naming(Maturity)
		if !has || taken.Unit != parse.NoUnit {
			continue
		}
		var years []float64
		for i := span.From; i < span.To && len(years) < sampledRows; i++ {
			f := &b.Facilities[i]
			if term := f.Source.Term(Maturity); f.Source.Has(Maturity) && !f.Source.ByDefault(Maturity) && usesMaturity(f) && !term.IsDate() && term.Months+term.Days == 0 {
				years = append(years, term.Years)
			}
		}
		if looksLikeMonths(years) {
			r.Log.Warnf(span.Header(Maturity), `The numbers under "%s" are read as years, but look like months. Say which on Questions, or in the setting Column names, as in "%[1]s = Maturity (months)".`, taken.Text)
			r.Log.Ask(parse.UnitQuestion(span.Header(Maturity), Sheet.Name, taken.Text, Maturity, parse.InMonths))
		}
	}
}

// looksLikeMonths holds for whole numbers that are mostly half-years in months, or mostly too long for a loan in years.
func looksLikeMonths(terms []float64) bool {
	if len(terms) == 0 || slices.ContainsFunc(terms, func(x float64) bool { return x != math.Trunc(x) }) {
		return false
	}
	halfYears := 0
	for _, x := range terms {
		if math.Mod(x, 6) == 0 {
			halfYears++
		}
	}
	slices.Sort(terms)
	median := terms[len(terms)/2]
	longest := terms[len(terms)-1]
	const longInYears = 15
	return longest >= 12 && 3*halfYears >= 2*len(terms) && (longest != 30 || median != 30) || median > longInYears && longest != 30 || median > 10 && longest > 50
}
