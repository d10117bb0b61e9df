package market

import (
	"time"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	discountTable     = "Discount curve"
	nelsonSiegelTable = "Nelson-Siegel fit"
)

func prepareDiscountCurve(r *analysis.Run) analysis.Calculation {
	d, ok := Discount.Get(r)
	if !ok {
		return nil
	}
	return func() error {
		zeros := report.Series{Name: "Zero rate", Mark: report.LineAndPoints}
		for _, point := range d.points {
			zeros.X = append(zeros.X, point.Years)
			zeros.Y = append(zeros.Y, d.Zero(point.Years))
		}
		chart := report.Chart{Title: "Risk-free zero rates", X: report.YearsAxis(), Y: report.Axis{Title: "Zero rate", Unit: report.InPercent}, Series: []report.Series{zeros}}
		fitted := fitNelsonSiegel(r, zeros)
		if fitted != nil {
			zeros.Mark = report.Points
			chart.Series = []report.Series{zeros, sampled("Nelson-Siegel fit", zeros.X[len(zeros.X)-1], fitted.Zero)}
		}
		r.Add(report.Page{Name: "Discount factors", Tables: []report.Table{d.table(fitted)}, Charts: []report.Chart{chart}})
		if fitted != nil {
			r.Add(nelsonSiegelPage(*fitted))
		}
		r.Headline("Discount curve", "Five-year zero rate", report.InPercent.Of(d.Zero(5)))
		return r.Context.Err()
	}
}

// fitNelsonSiegel gives nil, and says why, if there is no fit.
func fitNelsonSiegel(r *analysis.Run, zeros report.Series) *curve.NelsonSiegelFit {
	at := issue.Place{Sheet: r.Table(curveSheet).Name}
	if len(zeros.X) < 4 {
		return nil // the table says so
	}
	fitted, err := curve.FitNelsonSiegel(r.Context, zeros.X, zeros.Y)
	if err != nil {
		r.Log.Warnf(at, "No Nelson-Siegel curve is shown: %v. No price depends on it. Rates at more widely spread maturities may help.", err)
		return nil
	}
	if fitted.OnBound {
		r.Log.Notef(at, "The Nelson-Siegel fit ended on a bound of its Decay, %v, so its parameters say little by themselves. No price depends on it.", fitted.Decay)
	}
	return &fitted
}

func (d RiskFree) table(fitted *curve.NelsonSiegelFit) report.Table {
	p := d.points
	smooth := func(less func(t float64) float64) func(int) float64 {
		return func(i int) float64 {
			if fitted == nil {
				return report.Blank
			}
			return fitted.Zero(p[i].Years) - less(p[i].Years)
		}
	}
	return report.NewTable(discountTable,
		"The risk-free curve that discounts every price. Zero rates are continuously compounded, Actual/365, with flat forward rates between the points. "+
			"Repricing error is the curve's rate for the instrument less the quote. The Nelson-Siegel fit needs four points, and is for comparison only.", len(p),
		report.Text("Tenor", func(i int) string { return p[i].row.Term(curveTenor).String() }),
		report.Years("Years", func(i int) float64 { return p[i].Years }),
		report.Percent("Zero rate", func(i int) float64 { return d.Zero(p[i].Years) }),
		report.Number("Discount factor", func(i int) float64 { return d.Factor(p[i].Years) }),
		report.Percent("Nelson-Siegel", smooth(func(float64) float64 { return 0 })),
		report.BasisPoints("Residual (bp)", smooth(d.Zero)),
		report.Text("Type", func(i int) string { return p[i].row.Text(curveType) }),
		report.Date("Maturity date", func(i int) time.Time { return p[i].Date }),
		report.Percent("Quote", func(i int) float64 { return p[i].row.Number(curveRate) }),
		report.Number("Repricing error", func(i int) float64 { return p[i].Residual }))
}

func nelsonSiegelPage(f curve.NelsonSiegelFit) report.Page {
	decay := "How fast, per year, slope and hump die away"
	if f.OnBound {
		decay += ". It ended on a bound"
	}
	rows := []struct {
		name            string
		unit            report.Unit
		value, stdError float64
		meaning         string
	}{
		{
			name:     "Level",
			unit:     report.InPercent,
			value:    f.Level,
			stdError: f.StdErrors.Level,
			meaning:  "The limit at very long maturities, which may lie far beyond the quotes",
		},
		{name: "Slope", unit: report.InPercent, value: f.Slope, stdError: f.StdErrors.Slope, meaning: "The shortest rate less that limit"},
		{
			name:     "Curvature",
			unit:     report.InPercent,
			value:    f.Curvature,
			stdError: f.StdErrors.Curvature,
			meaning:  "A hump, or if negative a dip, in between",
		},
		{name: "Decay", unit: report.InNumbers, value: f.Decay, stdError: f.StdErrors.Decay, meaning: decay},
		{
			name:     "RMSE (bp)",
			unit:     report.InBasisPoints,
			value:    f.RMSE,
			stdError: 0,
			meaning:  "The typical gap between the fit and the zero rates",
		},
	}
	return report.Page{
		Tables: []report.Table{report.NewTable(nelsonSiegelTable,
			"A smooth curve fitted to the zero rates by least squares. A standard error is empty where the rates do not determine it.", len(rows),
			report.Text("Parameter", func(i int) string { return rows[i].name }),
			report.Mixed("Value", func(i int) report.Value { return rows[i].unit.Of(rows[i].value) }),
			report.Mixed("Std error", func(i int) report.Value { return rows[i].unit.Of(report.BlankIfZero(rows[i].stdError)) }),
			report.Text("Meaning", func(i int) string { return rows[i].meaning }))},
		Notes: []string{"Zero rate at t years = Level + Slope × k + Curvature × (k − exp(−Decay × t)), where k = (1 − exp(−Decay × t)) / (Decay × t). The residuals and the chart are on Discount factors."},
	}
}
