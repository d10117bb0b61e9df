package estimation

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

var (
	periodColumn = &schema.Column{
		Name: "Period", Also: []string{"Date", "Year", "Month", "Day", "Quarter"}, Required: true,
		Help: "Names the period. Rows are taken in their order, unless all periods are numbers or all are dates.",
	}
	lossColumn = &schema.Column{Name: "Loss", Also: []string{"Realised loss", "Actual loss", "Losses"}, Kind: schema.Amount, Required: true, Help: "The loss in the period. A gain is negative."}
	varColumn  = &schema.Column{Name: "VaR", Also: []string{"Value at risk", "VaR forecast"}, Kind: schema.Amount, Required: true, Help: "The VaR forecast before the period, as a positive loss and not net of EL."}
	esColumn   = &schema.Column{Name: "ES", Also: []string{"Expected shortfall", "ES forecast", "CVaR"}, Kind: schema.Amount, Help: "The ES forecast at the same level. If blank, ES is not tested."}

	levelColumn = &schema.Column{
		Name: "Level", Also: []string{"Confidence level", "Confidence"}, Kind: schema.Rate, Range: schema.Between(0.5, 1).ExceptMax(), Required: true,
		Help: "The confidence level, such as 99%. Each level is tested apart.",
	}
	elColumn    = &schema.Column{Name: "EL", Also: []string{"Expected loss"}, Kind: schema.Amount, Default: "0", Help: "The expected loss, which scales the test of ES."}
	modelColumn = &schema.Column{Name: "Model", Also: []string{"Portfolio", "Desk"}, Help: "Tells apart several runs of forecasts. If blank, there is one."}

	percentileColumn = &schema.Column{
		Name: "Percentile", Also: []string{"PIT", "Loss percentile"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The probability that the forecast gave to a loss no larger than the one seen. If blank, the whole distribution is not tested.",
	}
	backtestSheet = &schema.Sheet{
		Name: "Backtest", Also: []string{"Backtesting", "VaR backtest", "Loss history"},
		Help:    "Losses beside the VaR and ES that were forecast for them, one row per period and level.",
		Columns: []*schema.Column{periodColumn, lossColumn, varColumn, esColumn, levelColumn, elColumn, modelColumn, percentileColumn},
	}
)

// forecasts is the rows of one model and level.
type forecasts struct {
	Backtest
	rows []sheets.Row
}

func groupForecasts(t *sheets.Table) (all []*forecasts) {
	type key struct {
		model  string
		level  float64
		period string
	}
	groups := make(map[key]*forecasts)
	seen := make(map[key]sheets.Row)
	for _, row := range t.Rows() {
		switch es := row.Number(esColumn); {
		case es < row.Number(varColumn):
			row.Errorf(esColumn, "ES is below VaR, which it cannot be at the same level. Correct one of them; both are positive for a loss.")
		case es <= row.Number(elColumn):
			row.Errorf(esColumn, "ES is not above EL, or above 0 where there is no EL. Correct it; a loss is positive.")
		}
		if !row.Has(levelColumn) || !row.Has(periodColumn) {
			continue
		}
		k := key{model: strings.ToLower(row.Text(modelColumn)), level: math.Round(row.Number(levelColumn) * 1e12)}
		if groups[k] == nil {
			groups[k] = &forecasts{Backtest: Backtest{Model: row.Text(modelColumn), Level: row.Number(levelColumn)}}
			all = append(all, groups[k])
		}
		groups[k].rows = append(groups[k].rows, row)
		k.period = row.Text(periodColumn)
		if first, repeated := seen[k]; repeated {
			row.Errorf(periodColumn, "The Period %s stands in %s too, at the same Level. Delete one, or tell them apart under Model.", k.period, first.Place(periodColumn).Cell())
		}
		seen[k] = row
	}
	return all
}

// sort puts whole numbers or dates in order: both then go by length and spelling.
func (f *forecasts) sort() {
	if !slices.ContainsFunc(f.rows, func(row sheets.Row) bool { return !ordered.MatchString(row.Text(periodColumn)) }) {
		slices.SortStableFunc(f.rows, func(a, b sheets.Row) int {
			x := a.Text(periodColumn)
			y := b.Text(periodColumn)
			return cmp.Or(len(x)-len(y), strings.Compare(x, y))
		})
	}
}

var ordered = regexp.MustCompile(`^(\d+|\d{4}-\d\d-\d\d)$`)

func (f *forecasts) read() {
	f.sort()
	var percentiles []float64
	for _, row := range f.rows {
		f.Periods = append(f.Periods, estimate.Period{Loss: row.Number(lossColumn), VaR: row.Number(varColumn), ES: row.Number(esColumn), EL: row.Number(elColumn)})
		f.Labels = append(f.Labels, row.Text(periodColumn))
		if row.Has(percentileColumn) {
			percentiles = append(percentiles, row.Number(percentileColumn))
		}
	}
	if percentiles != nil {
		f.distribution = new(estimate.BacktestDistribution(percentiles))
	}
}

func (f *forecasts) lossesLookLikeProfits() bool {
	return slices.ContainsFunc(f.Periods, func(p estimate.Period) bool { return p.Loss < 0 }) &&
		!slices.ContainsFunc(f.Periods, func(p estimate.Period) bool { return p.Loss > 0 })
}

// question raises what weakens the tests.
func (f *forecasts) question() {
	const fewViolations = 5
	first := f.rows[0]
	if !slices.ContainsFunc(f.Periods, func(p estimate.Period) bool { return p.VaR >= 0 }) {
		first.Warnf(varColumn, "Every VaR at %s is negative. Here a loss is positive; if these are profits and losses, change the signs of Loss and VaR.", f.label())
	} else if f.lossesLookLikeProfits() {
		first.Warnf(lossColumn, "No Loss at %s is above 0, so none can pass the VaR. Here a loss is positive; if yours are negative, change their signs.", f.label())
	}
	if f.Expected() < fewViolations {
		first.Notef(levelColumn, "At %s only %.2g violations are expected in %d periods. The tests have little power, and only Binomial has an exact p-value.", f.label(), f.Expected(), len(f.rows))
	}
	for _, c := range []*schema.Column{esColumn, percentileColumn} {
		if i := slices.IndexFunc(f.rows, func(row sheets.Row) bool { return row.Blank(c) }); i >= 0 && slices.ContainsFunc(f.rows, func(row sheets.Row) bool { return row.Has(c) }) {
			f.rows[i].Warnf(c, "%s is blank here but not in other periods at %s, so its test leaves such periods out. Fill them in.", c.Name, f.label())
		}
	}
}

func prepareBacktest(r *analysis.Run) analysis.Calculation {
	t := r.Table(backtestSheet)
	all := groupForecasts(t)
	if !r.Settings.Valid(defaults.Significance) || !t.OK() {
		return nil
	}
	for _, f := range all {
		f.read()
		f.question()
	}
	return func() error {
		const mostShown = 4
		var tested []*Backtest
		for i, f := range all {
			f.Test()
			f.IsCharted = i < mostShown
			f.IsHeadline = i < mostShown
			tested = append(tested, &f.Backtest)
		}
		return AddBacktests(r, tested)
	}
}
