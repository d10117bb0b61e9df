package icaap

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc"
	"creditsheet/calc/aggregate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/marketrisk"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const maxRisks = 30

// risk is a row of Risk types.
type risk struct {
	sheets.Row
	name, source string
	// margin does the long work. It also says in a few words what the distribution is.
	margin func() (m aggregate.Margin, model string, err error)
}

// workbookSources lists the sources that are other analyses, with the sheets that each needs.
var workbookSources = []struct {
	source, sheets string
	isThere        func(*analysis.Run) bool
}{
	{creditSource, "Obligors", func(r *analysis.Run) bool { return r.Has(book.Sheet) }},
	{marketSource, "Market history", func(r *analysis.Run) bool { return r.Has(marketrisk.HistorySheet) }},
	{operationalSource, "Loss events or Loss cells", operational.HasDistribution},
}

func (a *aggregation) readRisks() {
	t := a.Table(risksSheet)
	if t.Len() > maxRisks {
		t.Errorf(riskName, "There are %d risks, and at most %d can be joined. Merge some.", t.Len(), maxRisks)
		return
	}
	for _, row := range t.Rows() {
		one := &risk{Row: row, name: row.Text(riskName), source: row.Text(riskSource)}
		sameName := slices.IndexFunc(a.risks, func(other *risk) bool { return spelling.Fold(other.name) == spelling.Fold(one.name) })
		switch {
		case !row.OK():
		case sameName >= 0:
			row.Errorf(riskName, "The risk %s stands in %s too. Give each its own name.", one.name, a.risks[sameName].Place(riskName).Cell())
		case spelling.Fold(one.name) == spelling.Fold(totalRisk):
			row.Errorf(riskName, "A risk cannot be named Total. Rename it, or delete the row if it is a total.")
		case one.source == normalSource || one.source == lognormalSource:
			one.readParameters()
		default:
			a.readSource(one)
		}
		a.risks = append(a.risks, one)
	}
	for _, s := range workbookSources {
		if s.isThere(a.Run) && a.find(s.source) == nil && t.OK() {
			a.Log.Warnf(t.Header(riskSource), "The workbook has %s, but no risk has the Source %s, so economic capital leaves that loss out. Add a row for it.", s.sheets, s.source)
		}
	}
	if a.credit != nil && a.credit.IsMigration() && a.hasSpreadRisk {
		a.find(marketSource).Warnf(riskSource, "Credit is in migration mode and market risk moves spreads, so a fall in the value of a name that is in both is counted twice. Set Loss mode to default, or keep each holding in one of them.")
	}
}

// find gives the first risk with a source, or nil.
func (a *aggregation) find(source string) *risk {
	if i := slices.IndexFunc(a.risks, func(one *risk) bool { return one.source == source }); i >= 0 {
		return a.risks[i]
	}
	return nil
}

func (one *risk) readParameters() {
	mean := one.NumberOr(riskMean, 0)
	margin := aggregate.Normal(mean, one.Number(riskSD))
	if one.source == lognormalSource {
		margin = aggregate.Lognormal(mean, one.Number(riskSD))
	}
	switch {
	case one.Blank(riskSD):
		one.Errorf(riskSD, "A %s risk needs an SD. Enter the standard deviation of its yearly loss.", one.source)
	case one.source == lognormalSource && mean <= 0:
		one.Errorf(riskMean, "A lognormal risk needs an EL above 0. Enter it, or make the Source normal.")
	}
	one.margin = func() (aggregate.Margin, string, error) { return margin, one.source, nil }
}

func (a *aggregation) readSource(one *risk) {
	for _, c := range []*schema.Column{riskMean, riskSD} {
		if one.Has(c) {
			one.Warnf(c, "%s is not used, as the %s loss comes from the workbook. Clear it, or make the Source normal or lognormal.", c.Name, one.source)
		}
	}
	if first := a.find(one.source); first != nil {
		one.Errorf(riskSource, "The Source %s stands in %s too, which would count that loss twice. Delete one row.", one.source, first.Place(riskSource).Cell())
		return
	}
	for _, s := range workbookSources {
		if s.source == one.source && !s.isThere(a.Run) {
			one.Errorf(riskSource, "The %s loss needs a sheet %s. Add it, or make the Source normal or lognormal and enter EL and SD.", s.source, s.sheets)
			return
		}
	}
	switch one.source {
	case creditSource:
		a.readCredit(one)
	case marketSource:
		a.readMarket(one)
	case operationalSource:
		a.readOperational(one)
	}
}

func (one *risk) failWithSource() {
	one.Errorf(riskSource, "There is no economic capital, as the %s loss could not be worked out. See the other issues, and correct those first.", one.source)
}

func (a *aggregation) readCredit(one *risk) {
	a.credit = portfolio.PreparedLoss(a.Run)
	if a.credit == nil {
		one.Errorf(riskSource, "There is no economic capital, as the credit loss could not be worked out. Every facility needs a PD and an LGD; fill those in, and correct any other errors first.")
		return
	}
	// A tenor or a date that is a year away may be a day or two off.
	if years := a.credit.Years(); math.Abs(years-1) > 0.01 {
		one.Errorf(riskSource, "The credit loss is over %.4g years, and the other risks are over one. Set Horizon to 1.", years)
	}
	if a.credit.IsRiskNeutral() {
		one.Warnf(riskSource, "Some of the book's PDs are risk-neutral, which overstates the credit loss. For economic capital, change PD source to real-world PDs.")
	}
	one.margin = a.credit.Margin
}

func (a *aggregation) readMarket(one *risk) {
	losses, ok := marketrisk.SharedLosses.Get(a.Run)
	if !ok {
		one.failWithSource()
		return
	}
	a.hasSpreadRisk = losses.HasSpreadRisk
	days := a.Settings.Number(daysSetting)
	one.margin = func() (aggregate.Margin, string, error) {
		daily, err := losses.Daily()
		if err != nil {
			return aggregate.Margin{}, "", err
		}
		return aggregate.Normal(0, stat.StdDev(daily, nil)*math.Sqrt(days)), fmt.Sprintf("normal, over %g days", days), nil
	}
}

func (a *aggregation) readOperational(one *risk) {
	loss, ok := operational.TotalLoss(a.Run)
	switch {
	case !ok:
		one.failWithSource()
		return
	case math.IsInf(loss.Mean(), 1):
		one.Errorf(riskSource, "There is no economic capital, as the mean operational loss is infinite. On Loss cells, enter a Cap for each cell with a Shape of 1 or more.")
	}
	one.margin = func() (aggregate.Margin, string, error) {
		// Far beyond the highest level, one mean stands for all losses. That keeps the EL, and bounds the noise of a heavy tail.
		least := (1 - a.levels[len(a.levels)-1]) / 100
		exceeded, err := loss.Exceeded(a.Context, least)
		if err != nil {
			return aggregate.Margin{}, "", err
		}
		tails, err := loss.Exact(a.Context, a.levels)
		if err != nil {
			return aggregate.Margin{}, "", err
		}
		beyond, err := loss.Exact(a.Context, []float64{1 - least})
		m := aggregate.Margin{Mean: loss.Mean(), Exceeded: func(probability float64) float64 {
			if probability < least {
				return beyond[0].ES
			}
			return exceeded(probability)
		}}
		for _, tail := range tails {
			m.VaR = append(m.VaR, calc.Estimate{Value: tail.VaR})
		}
		return m, "exact total of the cells", err
	}
}
