// Package defaults fits PDs and correlations to the Default history sheet, and
// tests each grade's PD against it. It stands apart from package estimation so
// that the book can take its PDs from here.
package defaults

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	maxObligors = 10_000_000
	maxYears    = 1000
	ungraded    = "All"
)

var (
	yearColumn = &schema.Column{
		Name: "Year", Also: []string{"Period", "Cohort", "Cohort year", "Date"}, Required: true,
		Help: "The year, such as 2024, or a date in it. Each rating has one row a year.",
	}
	ratingColumn = &schema.Column{
		Name: "Rating", Also: []string{"Grade", "Rating grade", "Segment", "Class"}, Default: ungraded,
		Help: "The grade at the start of the year.",
	}
	obligorsColumn = &schema.Column{
		Name: "Obligors", Also: []string{"Number of obligors", "Firms", "Issuers", "Borrowers", "Accounts", "Cohort size", "N"}, Kind: schema.Count, Range: schema.Between(0, maxObligors),
		Help: "How many were performing at the start of the year. Without it, the cohort counts as infinitely large.",
	}
	defaultsColumn = &schema.Column{
		Name: "Defaults", Also: []string{"Number of defaults", "Defaulted", "Default count"}, Kind: schema.Count, Range: schema.Between(0, maxObligors),
		Help: "How many of them defaulted within the year. Give this or Default rate.",
	}
	rateColumn = &schema.Column{
		Name: "Default rate", Also: []string{"Observed default rate", "Realised default rate", "ODR"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The share that defaulted, where Defaults is not known.",
	}
	forecastColumn = &schema.Column{
		Name: "PD", Also: []string{"Forecast PD", "Assigned PD", "Predicted PD", "Grade PD"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The real-world PD that was set for the year, to be backtested. If the column is blank, the transition matrix gives it, if there is one.",
	}
	correlationColumn = &schema.Column{
		Name: "Correlation", Also: []string{"Asset correlation", "Rho"}, Kind: schema.Rate, Range: schema.Between(0, 0.99),
		Help: "The asset correlation that the backtest of the PD allows for. If blank, the Basel corporate formula gives it.",
	}

	// Sheet is the default history.
	Sheet = &schema.Sheet{
		Name: "Default history", Also: []string{"Defaults", "Default counts", "Default rates", "Historical defaults", "Default data"},
		Help:    "Obligors and defaults by year and rating. They give each grade a PD and a correlation, and test the PDs that were set.",
		Columns: []*schema.Column{yearColumn, ratingColumn, obligorsColumn, defaultsColumn, rateColumn, forecastColumn, correlationColumn},
	}
)

// observation is one year of one grade.
type observation struct {
	estimate.Count // zero if only the rate is known
	rate           float64
	year           int
	row            sheets.Row
}

// series is the history of one grade, in order of time.
type series struct {
	rating string
	years  []observation
	total  bool // it sums up other grades
}

// counted reports whether every year's cohort size is known.
func (s *series) counted() bool {
	return !slices.ContainsFunc(s.years, func(o observation) bool { return o.Obligors == 0 })
}

func (s *series) counts() (counts []estimate.Count) {
	for _, o := range s.years {
		counts = append(counts, o.Count)
	}
	return counts
}

func (s *series) rates() (rates []float64) {
	for _, o := range s.years {
		rates = append(rates, o.rate)
	}
	return rates
}

// history is the sheet by grade, in order of first appearance.
type history struct {
	*sheets.Table
	grades []*series
	years  []int // of any grade, ascending
}

var observed = analysis.NewShared(func(r *analysis.Run) (history, bool) {
	h := history{Table: r.Table(Sheet)}
	if h.Len() > 0 && !h.Has(defaultsColumn) && !h.Has(rateColumn) {
		h.Errorf(nil, "There is no column Defaults. Add it with Obligors, or add Default rate.")
		return h, false
	}
	type key struct {
		*series
		year int
	}
	grades := make(map[string]*series)
	seen := make(map[key]sheets.Row)
	for _, row := range h.Rows() {
		o, ok := readObservation(row)
		if !ok {
			continue
		}
		label := row.Text(ratingColumn)
		s := grades[strings.ToLower(label)]
		if s == nil {
			s = &series{rating: label}
			grades[strings.ToLower(label)], h.grades = s, append(h.grades, s)
		}
		if first, repeated := seen[key{s, o.year}]; repeated {
			row.Errorf(yearColumn, "The year %d of rating %s stands in %s too. Add the two rows up, or delete one.", o.year, s.rating, first.Place(yearColumn).Cell())
		}
		seen[key{s, o.year}] = row
		s.years = append(s.years, o)
		h.years = append(h.years, o.year)
	}
	h.years = slices.Compact(slices.Sorted(slices.Values(h.years)))
	for _, s := range h.grades {
		slices.SortStableFunc(s.years, func(a, b observation) int { return a.year - b.year })
		if len(h.grades) > 1 {
			s.checkLabel()
		}
		s.warnOfLostCounts()
	}
	if h.OK() && (len(h.grades) == 0 || len(h.grades) > ratings.MaxRatings || len(h.years) > maxYears) {
		h.Errorf(nil, "The history has %d ratings and %d years with obligors, but must have from 1 to %d and from 1 to %d. Add or merge rows.", len(h.grades), len(h.years), ratings.MaxRatings, maxYears)
	}
	return h, h.OK()
})

// checkLabel keeps a series that may sum up the others from counting their defaults twice.
func (s *series) checkLabel() {
	s.total = slices.Contains([]string{"all", "allratings", "allrated", "allgrades", "total", "overall"}, spelling.Fold(s.rating))
	if i := slices.IndexFunc(s.years, func(o observation) bool { return o.row.Blank(ratingColumn) }); i >= 0 {
		s.years[i].row.Warnf(ratingColumn, "The Rating is blank, though other rows have one. Such rows are fitted apart, as %s, and left out of the GLMM. Enter the Rating on every row.", ungraded)
	} else if s.total {
		s.years[0].row.Notef(ratingColumn, "%s is taken for the total of the grades. It is fitted apart, and left out of the GLMM, which would count its defaults twice.", s.rating)
	}
}

func (s *series) warnOfLostCounts() {
	i := slices.IndexFunc(s.years, func(o observation) bool { return o.Obligors == 0 })
	if i >= 0 && slices.ContainsFunc(s.years, func(o observation) bool { return o.Obligors > 0 }) {
		s.years[i].row.Warnf(obligorsColumn, "Obligors is blank here, so all years of rating %s are fitted as rates, which overstates the correlation, and it is left out of the GLMM. Enter the number, or delete the row.", s.rating)
	}
}

func readObservation(row sheets.Row) (o observation, ok bool) {
	o = observation{row: row, year: yearIn(row, yearColumn), rate: row.Number(rateColumn), Count: estimate.Count{Obligors: row.Int(obligorsColumn), Defaults: row.Int(defaultsColumn)}}
	size := float64(o.Obligors)
	switch {
	case !row.Valid(obligorsColumn, defaultsColumn, rateColumn):
	case row.Has(obligorsColumn) && o.Defaults > o.Obligors:
		row.Errorf(defaultsColumn, "There are %d defaults among %d obligors. Correct one of the two.", o.Defaults, o.Obligors)
	case row.Has(obligorsColumn) && o.Obligors == 0:
		row.Notef(obligorsColumn, "The row has no obligors, so it says nothing and is left out.")
		return o, false
	case row.Blank(defaultsColumn) && row.Blank(rateColumn):
		row.Errorf(defaultsColumn, "The row has neither Defaults nor a Default rate. Enter one, with 0 for none.")
	case row.Blank(obligorsColumn) && row.Blank(rateColumn):
		row.Errorf(obligorsColumn, "The row has Defaults but no Obligors. Enter them, or a Default rate.")
	case row.Blank(obligorsColumn):
		o.Defaults = 0
	case row.Blank(defaultsColumn):
		o.Defaults = int(math.Round(o.rate * size))
		if math.Abs(o.Rate()-o.rate) > max(0.05*o.rate, 5e-5) {
			row.Warnf(rateColumn, "This rate means %.2f defaults, which the fits to counts take as %d. Check that it is a share of Obligors, not of exposure.", o.rate*size, o.Defaults)
		}
	default:
		if math.Abs(o.Rate()-o.rate) > max(0.05*o.rate, 5e-4) {
			row.Warnf(rateColumn, "The Default rate is not Defaults over Obligors, and is not used. Check the three.")
		}
		o.rate = o.Rate()
	}
	return o, row.OK()
}

func yearIn(row sheets.Row, column *schema.Column) int {
	text := row.Text(column)
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day.Year()
	}
	year, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(strings.ToUpper(text), "FY")))
	if row.Has(column) && (err != nil || year < 0 || year > 9999) {
		row.Errorf(column, `The Year "%s" is not a year. Enter one such as 2024; each row must cover a whole year.`, text)
	}
	return year
}

func (h history) scale() (scale grade.Scale) {
	for _, s := range h.grades {
		scale = append(scale, s.rating)
	}
	return scale
}
