package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/bond"
	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/calc/intensity"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// intensityRow is a row of the Intensity curves table.
type intensityRow struct {
	*Intensity
	years          float64
	survival, pd   float64
	bonds          [3]float64 // spreads, by bond.RecoveryRule
	cds, noAccrual float64
}

func (in *Intensity) rows(d curve.Discount) ([]intensityRow, error) {
	horizon := min(slices.Max(intensityYears), in.Reach())
	hazard, models, err := in.models(d, horizon)
	if err != nil {
		return nil, err
	}
	var rows []intensityRow
	for _, years := range intensityYears {
		if years > horizon {
			break
		}
		row := intensityRow{Intensity: in, years: years, survival: hazard.Survival(years), pd: hazard.PD(years)}
		swap := cds.Textbook{Years: years, Frequency: PerYear(in.row.Text(intensityFrequency)), Recovery: in.Recovery}
		with, errWith := swap.Price(models[bond.Face].Discount, models[bond.Face].Hazard)
		swap.NoAccrual = true
		without, errWithout := swap.Price(models[bond.Face].Discount, models[bond.Face].Hazard)
		zero, err := bond.New(bond.Terms{Years: years, Frequency: 1})
		if err := cmp.Or(errWith, errWithout, err); err != nil {
			return nil, err
		}
		row.cds = with.ParSpread
		row.noAccrual = without.ParSpread
		for rule, model := range models {
			row.bonds[rule] = -math.Log(zero.Price(model)/d.Factor(years)) / years
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func prepareIntensityCurves(r *analysis.Run) analysis.Calculation {
	set, _ := Intensities.Get(r)
	riskFree, ok := Discount.Get(r)
	seconds := 0.0
	for _, in := range set.all {
		seconds += 0.003
		if in.Kind == intensity.Lognormal {
			seconds += 0.015 * max(2.4, in.Speed, in.Volatility*in.Volatility)
		}
	}
	if !ok || len(set.all) == 0 || !r.Affords(seconds, "The intensity curves", "List fewer names") {
		return nil
	}
	return func() error {
		var byName [][]intensityRow
		for i, in := range set.all {
			rows, err := in.rows(riskFree.Discount)
			err = cmp.Or(err, r.Context.Err())
			if err != nil {
				return fmt.Errorf("%s: %w", in.Name, err)
			}
			byName = append(byName, rows)
			r.Progress("Intensity curves")(i+1, len(set.all))
		}
		r.Add(report.Page{Tables: []report.Table{intensityTable(slices.Concat(byName...))}, Charts: intensityCharts(byName)})
		top := slices.MaxFunc(byName, func(a, b []intensityRow) int { return cmp.Compare(oneYearPD(a), oneYearPD(b)) })
		r.Headline("Intensities (risk-neutral)", "Highest one-year PD: "+top[0].Name, report.InPercent.Of(oneYearPD(top)))
		return nil
	}
}

func oneYearPD(rows []intensityRow) float64 { return rows[slices.Index(intensityYears, 1)].pd }

func intensityTable(rows []intensityRow) report.Table {
	bondSpread := func(name string, rule bond.RecoveryRule) report.Column {
		return report.BasisPoints(name, func(i int) float64 { return rows[i].bonds[rule] })
	}
	return report.NewTable(intensityCurvesTable,
		"Risk-neutral survival and spreads under hazard rates that move at random. The bond spreads are for zero-coupon bonds, one "+
			"for each recovery rule. Under recovery of face value they can turn negative at long maturities. The CDS has equal periods and no "+
			"calendar. An OU rate is not floored at 0.", len(rows),
		report.Text("Name", func(i int) string { return rows[i].Name }),
		report.Text("Process", func(i int) string { return rows[i].Model() }),
		report.Years("Years", func(i int) float64 { return rows[i].years }),
		report.Percent("Survival", func(i int) float64 { return rows[i].survival }),
		report.Percent("PD", func(i int) float64 { return rows[i].pd }),
		bondSpread("Bond spread, face (bp)", bond.Face),
		bondSpread("Bond spread, treasury (bp)", bond.Treasury),
		bondSpread("Bond spread, market value (bp)", bond.MarketValue),
		report.BasisPoints("CDS spread (bp)", func(i int) float64 { return rows[i].cds }),
		report.BasisPoints("CDS spread, no accrual (bp)", func(i int) float64 { return rows[i].noAccrual }))
}

func intensityCharts(byName [][]intensityRow) []report.Chart {
	shown, which := report.Top(byName, report.MaxSeries, "riskiest names", oneYearPD)
	survival := report.Chart{
		Title: "Survival under random hazard rates (risk-neutral)" + which,
		X:     report.YearsAxis(), Y: report.Axis{Title: "Probability of survival", Unit: report.InPercent, Max: new(1.0)},
	}
	spreads := report.Chart{Title: "CDS spreads under random hazard rates" + which, X: report.YearsAxis(), Y: report.Axis{Title: "Par spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)}}
	for _, rows := range shown {
		alive := report.Series{Name: rows[0].Name, X: []float64{0}, Y: []float64{1}}
		par := report.Series{Name: rows[0].Name}
		for _, row := range rows {
			alive.X = append(alive.X, row.years)
			alive.Y = append(alive.Y, row.survival)
			par.X = append(par.X, row.years)
			par.Y = append(par.Y, row.cds)
		}
		survival.Series = append(survival.Series, alive)
		spreads.Series = append(spreads.Series, par)
	}
	return []report.Chart{survival, spreads}
}
