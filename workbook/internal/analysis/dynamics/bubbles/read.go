package bubbles

import (
	"math"

	"creditsheet/calc/bubble"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
)

const stepsPerYear = 250

// firmCase is a row of the sheet.
type firmCase struct {
	bubble.Case
	name string
	row  sheets.Row
}

var firms = analysis.NewShared(func(r *analysis.Run) (cases.Index[*firmCase], bool) {
	return cases.ReadFirms(r, Sheet, read), true
})

// PD gives a firm's PD at a horizon, or NaN after an error. The Drift of the base
// case says nothing of a real obligor, so without its own the firm grows at the Rate.
func PD(r *analysis.Run, name string, years float64) (pd float64, riskNeutral, listed bool) {
	index, ok := firms.Get(r)
	c, listed, found := index.Find(name)
	if !ok || !found {
		return math.NaN(), false, listed
	}
	firm := c.Firm
	riskNeutral = c.row.Blank(drift)
	if riskNeutral {
		firm.Drift = c.row.Number(rate)
	}
	pd, err := firm.PD(years)
	if err != nil {
		c.fail(err)
		pd = math.NaN()
	}
	return pd, riskNeutral, true
}

func (c *firmCase) fail(err error) {
	c.row.Errorf(cases.Firm, "%s cannot be calculated: %v. Check its parameters and their units.", c.name, err)
}

func read(r *analysis.Run, row sheets.Row) *firmCase {
	c := &firmCase{name: row.Text(cases.Firm), row: row, Case: bubble.Case{
		Firm: bubble.Firm{
			Assets: row.Number(assets), Debt: row.Number(debt), Drift: row.Number(drift), Volatility: row.Number(volatility), Elasticity: row.Number(elasticity),
			LGD: bubble.LGD{
				Start: row.Number(lgd), Speed: row.Number(lgdSpeed), Level: row.Number(lgdLevel),
				Volatility: row.Number(lgdVolatility), Exponent: row.Number(lgdExponent), Cap: row.NumberOr(lgdCap, 0),
			},
		},
		Years: cases.Years(r, row, cases.Horizon, row.Term(cases.Horizon), cases.MaxYears), Steps: row.Int(steps), Holding: row.Int(holding),
	}}
	if !row.Has(steps) {
		c.Steps = c.Holding * max(int(math.Round(c.Years*stepsPerYear/float64(c.Holding))), 1)
	} else if c.Holding > c.Steps {
		row.Errorf(steps, "A holding period of %d steps is longer than the %d Steps to the horizon. Raise Steps, or lower Holding steps.", c.Holding, c.Steps)
	}
	if row.Valid(assets, elasticity, volatility, lgdLevel, lgdSpeed) && row.Has(elasticity) {
		c.checkUnits()
	}
	if row.OK() {
		if _, err := c.PD(c.Years); err != nil {
			c.fail(err)
		}
	}
	return c
}

// checkUnits catches the parameters that only suit assets near 1, given with assets in money.
func (c *firmCase) checkUnits() {
	const maxVolatility, minVolatility, highestLGD = 5, 0.01, 1.5
	local := c.LocalVolatility()
	rescaled := c.Elasticity != 1 && math.Abs(math.Log2(c.Assets)) > 1
	meant := c.Volatility * math.Pow(c.Assets, 1-c.Elasticity)
	switch {
	case rescaled && c.Volatility >= minVolatility && c.Volatility <= 1 && (local > 1 || local < minVolatility):
		logf := c.row.Warnf
		if local > maxVolatility {
			logf = c.row.Errorf
		}
		logf(volatility, "With these Assets and this Elasticity, the volatility of the asset's return is %.3g%%. If you mean %s, enter %.6g, or give Assets as 1 and Debt as a share of them.",
			100*local, report.Level(c.Volatility), meant)
	case local > maxVolatility:
		c.row.Errorf(volatility, "The volatility of the asset's return comes to %.4g%%, and at most 500%% is allowed. Correct Volatility; if it is in per cent, type it with its sign.", 100*local)
	}
	if level := c.LGD.Level * c.Assets; level > highestLGD && c.LGD.Speed > 0 {
		c.row.Warnf(lgdLevel, "The LGD reverts to LGD level times Assets, which is %.4g%%. If you mean %s, enter %.6g, or give Assets as 1 and Debt as a share of them.",
			100*level, report.Level(c.LGD.Level), c.LGD.Level/c.Assets)
	}
	if c.row.Blank(debt) && math.Abs(math.Log2(c.Assets)) > 1 {
		c.row.Warnf(debt, "Debt is blank, so it is 0.8, which suits Assets of 1. Enter the firm's own.")
	}
	if c.row.Blank(assets) && c.Debt > 2 {
		c.row.Warnf(assets, "Assets is blank, so it is 1, far below the Debt. Give Debt as a share of the assets, such as 80%%.")
	}
}
