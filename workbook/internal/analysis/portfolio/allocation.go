package portfolio

import (
	"errors"
	"slices"

	"creditsheet/calc"
	"creditsheet/calc/aggregate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// prepared is the checked input, which economic capital needs too. It is nil if there is nothing to calculate.
var prepared = analysis.NewShared(func(r *analysis.Run) (*work, bool) { return prepareWork(r), true })

func prepare(r *analysis.Run) analysis.Calculation {
	w, ok := prepared.Get(r)
	if w == nil || !ok {
		return nil
	}
	return w.calculate
}

// Loss is the book's loss as one of the risks in an economic capital.
type Loss struct{ w *work }

// PreparedLoss checks the input of the portfolio models, whether or not those are asked for. It gives nil if they cannot run.
func PreparedLoss(r *analysis.Run) *Loss {
	w, ok := prepared.Get(r)
	if w == nil || !ok {
		return nil
	}
	return &Loss{w}
}

// Years gives the horizon.
func (l *Loss) Years() float64 { return l.w.horizon }

// IsMigration reports whether changes of rating count as losses.
func (l *Loss) IsMigration() bool { return l.w.migration != nil }

// IsRiskNeutral reports whether some PDs come from prices.
func (l *Loss) IsRiskNeutral() bool { return l.w.pds.RiskNeutral }

// Margin gives the exact distribution if there is one, and else the simulated one. Call it from a Calculation.
func (l *Loss) Margin() (m aggregate.Margin, model string, err error) {
	w := l.w
	if !w.Wants(keyword) {
		err = w.simulate()
	} else if _, isThere := w.Report.Table(facilitiesTable); !isThere {
		err = errors.New("the portfolio's loss distribution is in error. Correct that first")
	}
	if err != nil {
		return m, "", err
	}
	risk := w.result.Risk
	m.Mean = w.result.Expected.Value
	if w.exact != nil {
		risk = w.exact.Risk
		m.Exceeded = w.exact.Exceeded()
		model = "exact"
	} else {
		m.Exceeded = w.result.Exceeded()
		model = "simulated"
	}
	for _, tail := range risk.Tails {
		m.VaR = append(m.VaR, calc.Estimate{Value: tail.VaR.Value, StdError: tail.VaR.StdError})
	}
	return m, model, nil
}

const facilitiesTable = "Contributions"

// Allocate shares out an amount of capital by ES contribution less EL, in a further column of each table of contributions.
func (l *Loss) Allocate(amount float64) {
	if !l.w.Wants(keyword) {
		l.w.Add(l.w.contributionPages()...)
	}
	facilities, _ := l.w.Report.Table(facilitiesTable)
	ofFacility := l.unexpected(facilities)
	whole := 0.0
	for i := range facilities.Len {
		whole += ofFacility(i)
	}
	for _, page := range l.w.Report.Pages {
		for _, tables := range [][]report.Table{page.Tables, page.Shown} {
			for k, t := range tables {
				if _, isOfContributions := t.Column("Share of ES"); !isOfContributions {
					continue
				}
				ofRow := l.unexpected(t)
				tables[k].Columns = append(slices.Clip(t.Columns), report.Money("Allocated capital", func(i int) float64 { return amount * ratio(ofRow(i), whole) }))
			}
		}
	}
}

// unexpected gives each row's ES contribution less its EL. In migration mode, losses are measured from their mean already.
func (l *Loss) unexpected(t report.Table) func(row int) float64 {
	shortfall, _ := t.Column("ES contribution")
	expected, _ := t.Column("EL")
	return func(row int) float64 {
		if l.IsMigration() {
			return shortfall.Value(row).Number
		}
		return shortfall.Value(row).Number - expected.Value(row).Number
	}
}
