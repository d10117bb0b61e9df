package book

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
)

// These offer unused columns of the book as answers to a question about a column that it lacks, the likeliest first.

// offerable lists the unused columns that pass a test, which may look at their headers and samples but not at their cells.
func (b *Book) offerable(passes func(*candidate) bool) []*candidate {
	if b.forgotten == nil {
		return b.candidates(passes)
	}
	return slices.DeleteFunc(slices.Clone(b.forgotten), func(c *candidate) bool { return !passes(c) })
}

// MaturityColumns offers the columns that may be the Maturity. Dates go before terms, which may be those at the outset.
func (b *Book) MaturityColumns() (choices []issue.Choice) {
	isMaturity := func(c *candidate) bool { return !b.Has(Maturity) && hasWord(c.Text, maturityWords) }
	dates := b.offerable(func(c *candidate) bool { return isMaturity(c) && c.holdsDates() })
	terms := b.offerable(func(c *candidate) bool { return isMaturity(c) && !c.holdsDates() })
	for _, c := range slices.Concat(dates, terms) {
		choices = append(choices, maturityChoices(c)...)
	}
	return choices
}

// InterestRateColumns offers the columns that may be the EIR.
func (b *Book) InterestRateColumns() (choices []issue.Choice) {
	for _, c := range b.offerable(func(c *candidate) bool { return !b.Has(EIR) && hasWord(c.Text, interestWords) && c.holdsNumbers() }) {
		choices = append(choices, rateChoices(c, EIR)...)
	}
	return choices
}

// RepaymentKindColumns offers the columns that may be the Repayment.
func (b *Book) RepaymentKindColumns() (choices []issue.Choice) {
	holdsCodes := func(c *candidate) bool { return c.filled > 0 && !c.holdsNumbers() && !c.holdsDates() }
	for _, c := range b.offerable(func(c *candidate) bool { return !b.Has(Repayment) && hasWord(c.Text, repaymentWords) && holdsCodes(c) }) {
		choices = append(choices, issue.Saying("the column "+c.Text, naming(c.Text, Repayment.Name)))
	}
	return choices
}

// OriginationColumns offers the columns that may be the Origination rating or the Origination PD.
func (b *Book) OriginationColumns() (choices []issue.Choice) {
	for _, c := range b.offerable(func(c *candidate) bool { return hasWord(c.Text, outsetWords) || hasWord(c.Text, grantWords) }) {
		switch {
		case hasWord(c.Text, ratingWords) && !b.Has(OriginationRating):
			choices = append(choices, issue.Saying("the column "+c.Text, naming(c.Text, OriginationRating.Name)))
		case hasWord(c.Text, pdWords) && c.holdsNumbers() && !b.Has(OriginationPD):
			choices = append(choices, rateChoices(c, OriginationPD)...)
		}
	}
	return choices
}

// rateChoices offers a column of numbers as one of our rates. Bare numbers above 1 are per cent, and those above 100 are no rate.
func rateChoices(c *candidate, ours *schema.Column) []issue.Choice {
	switch {
	case c.Unit != parse.NoUnit && !c.Unit.Fits(schema.Rate), c.Unit == parse.NoUnit && c.largest() > 100:
		return nil
	case c.Unit == parse.NoUnit && c.largest() > 1:
		return []issue.Choice{issue.Saying("the column "+c.Text+" (in per cent)", naming(c.Text, parse.NameWithUnit(ours, parse.InPercent)))}
	}
	return []issue.Choice{issue.Saying("the column "+c.Text, naming(c.Text, ours.Name))}
}
