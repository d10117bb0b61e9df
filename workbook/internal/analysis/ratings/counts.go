package ratings

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// sizeHeaders head the column in which a published matrix says how many names each row rests on.
var sizeHeaders = spelling.WordSet("count issuers issuercount noofissuers numberofissuers obligors numberofobligors observations obs cohortsize samplesize")

const matrixHoldsCounts = "the transition matrix holds counts"

// dropSizes clears a column of cohort sizes, so that it is no part of a row's sum.
func (c *cleaner) dropSizes() {
	for j, label := range c.Across {
		if !sizeHeaders[spelling.Fold(label)] {
			continue
		}
		c.log.Notef(c.AcrossPlace(j), "The column %s is taken for the size of each cohort, and is left out.", label)
		for _, row := range c.Values {
			row[j] = 0
		}
	}
}

// holdsCounts tells counts from percentages with a typing error in them. Counts are whole
// numbers whose title says so, or most of whose rows add up to far from 100.
// sums are those of the ratings' rows.
func (c *cleaner) holdsCounts(sums []float64) bool {
	if !slices.ContainsFunc(sums, func(sum float64) bool { return sum > 2 }) {
		return false
	}
	if c.run.Confirms(matrixHoldsCounts) {
		return true
	}
	for _, i := range c.rows {
		if slices.ContainsFunc(c.Values[i], func(x float64) bool { return x != math.Trunc(x) }) {
			return false
		}
	}
	nearHundred := 0
	for _, sum := range sums {
		if math.Abs(sum-100) <= 10 {
			nearHundred++
		}
	}
	// Where just half of the rows are near 100, one that is exactly 100 speaks for percentages.
	return c.SaysCounts || 2*nearHundred < len(sums) || 2*nearHundred == len(sums) && !slices.Contains(sums, 100)
}

// askIfCounts stands beside the error of a row that does not add up.
func (c *cleaner) askIfCounts(sums []float64) {
	if slices.Min(sums) > 2 {
		c.log.Ask(issue.Question{
			Place: c.AcrossPlace(0), Topic: matrixHoldsCounts, Text: "Does the transition matrix hold counts or amounts, and not percentages? If it holds percentages, correct the rows instead.",
			Choices: []issue.Choice{issue.Saying("yes, divide each row by its total", issue.Confirming(matrixHoldsCounts))},
		})
	}
}
