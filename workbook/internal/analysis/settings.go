package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
)

// MaxScenarios bounds every simulation.
const MaxScenarios = 100_000_000

// Settings that several subjects share.
var (
	ValuationDate = &schema.Column{
		Name: "Valuation date", Also: []string{"As of date", "As of", "Trade date", "Reporting date", "Reference date", "Date"}, Kind: schema.Date,
		Help: "The day from which dates count. If blank it is today, with a warning where that matters.",
	}
	Currency = &schema.Column{
		Name: "Currency", Also: []string{"Ccy", "Reporting currency"},
		Help: "The currency of all amounts, such as EUR. An Exchange rates sheet converts rows in other currencies to it.",
	}
	ConfidenceLevels = &schema.Column{
		Name: "Confidence levels", Also: []string{"Confidence level", "Confidence", "Levels", "Quantiles"}, Kind: schema.Rate, List: true,
		Range: schema.Between(0.5, 1).ExceptMax(), Default: "99%, 99.9%",
		Help: "The levels of VaR and ES.",
	}
	Scenarios = &schema.Column{
		Name: "Scenarios", Also: []string{"Simulations", "Number of scenarios", "Number of simulations", "Trials"}, Kind: schema.Count,
		Range: schema.Between(100, MaxScenarios), Default: "100000",
		Help: "The size of a simulation. Four times as many halve the standard errors.",
	}
	Seed = &schema.Column{
		Name: "Seed", Also: []string{"Random seed"}, Kind: schema.Count, Range: schema.Between(0, 1<<53), Default: "1",
		Help: "Starts the random numbers. The same seed gives the same digits on any number of threads.",
	}
	generalSettings = []*schema.Column{ValuationDate, Currency, ConfidenceLevels, Scenarios, Seed, DefaultGrade, ResultDetail}
)

// ValuationDate gives the setting, or today with a warning. Ask only when the
// result depends on it.
func (r *Run) ValuationDate() time.Time {
	if r.Settings.Has(ValuationDate) {
		return r.Settings.Date(ValuationDate)
	}
	if r.Settings.Blank(ValuationDate) {
		r.UsedToday = true
		r.AskValuationDate()
		r.Log.Warnf(issue.Place{}, "There is no Valuation date, so today, %s, is used, and the results will differ on another day. Give the date on Questions, or on the Settings sheet.",
			r.Today.Format(time.DateOnly))
	}
	return r.Today
}

// AskValuationDate puts the Valuation date on Questions.
func (r *Run) AskValuationDate() {
	q := sheets.ValuationDateQuestion(issue.Place{}, ValuationDate)
	for _, header := range r.DateColumns {
		label := fmt.Sprintf("the date under %s", header)
		q.Choices = append(q.Choices, issue.Saying(label, issue.Statement{Kind: issue.DatesRows, Header: header}))
		q.Suggestion = cmp.Or(q.Suggestion, label)
	}
	if !r.TitleDate.IsZero() {
		const label = "the date above the table"
		q.Text += fmt.Sprintf(" Above the table stands %s.", r.TitleDate.Format(time.DateOnly))
		q.Choices = append(q.Choices, issue.Saying(label, issue.Statement{Kind: issue.DatesByTitle}))
		q.Suggestion = cmp.Or(q.Suggestion, label)
	}
	r.Log.Ask(q)
}

// Years gives a row's time in years from the valuation date, or NaN if it has
// none. A date in the past gives a negative time.
func (r *Run) Years(row sheets.Row, c *schema.Column) float64 {
	t := row.Term(c)
	if !t.IsDate() {
		return t.Years
	}
	return t.YearsFrom(r.ValuationDate())
}

// Levels gives the confidence levels in ascending order, each once.
func (r *Run) Levels() []float64 {
	return slices.Compact(slices.Sorted(slices.Values(r.Settings.Numbers(ConfidenceLevels))))
}

// Seed gives the seed of the random numbers.
func (r *Run) Seed() uint64 { return uint64(r.Settings.Number(Seed)) }

// InCurrency adds the currency, if one is set, to a label: "Loss (EUR)".
func (r *Run) InCurrency(label string) string {
	if currency := r.Settings.Text(Currency); currency != "" {
		return label + " (" + currency + ")"
	}
	return label
}
