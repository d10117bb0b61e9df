package jumps

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/jump"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const (
	usualVariance    = 0.04
	likelyVolatility = 0.15 // from here up, a variance is more often a volatility typed in its place
)

// firmCase is a row of the sheet.
type firmCase struct {
	jump.Firm // with the fitted values, once fit has run
	name      string
	row       sheets.Row
	years     float64
	fit       *calibration        // nil if nothing is fitted
	pds       map[float64]float64 // that PD gave, by horizon
}

var firms = analysis.NewShared(func(r *analysis.Run) (cases.Index[*firmCase], bool) {
	return cases.ReadFirms(r, Sheet, read), true
})

// PD gives a firm's PD at a horizon, or NaN after an error.
func PD(r *analysis.Run, name string, years float64) (pd float64, riskNeutral, listed bool) {
	index, ok := firms.Get(r)
	c, listed, found := index.Find(name)
	if !ok || !found || !c.row.OK() {
		return math.NaN(), false, listed
	}
	if _, known := c.pds[years]; !known {
		c.pds[years] = c.pd(r, years)
	}
	return c.pds[years], !c.realWorld(), true
}

func (c *firmCase) pd(r *analysis.Run, years float64) float64 {
	var result jump.Result
	err := c.calibrate(r)
	if err == nil {
		result, err = c.At(years)
	}
	switch {
	case err != nil:
		c.fail(err)
		return math.NaN()
	case c.realWorld():
		return result.PD
	}
	return result.RiskNeutralPD
}

// realWorld reports whether the firm has a drift of its own.
func (c *firmCase) realWorld() bool { return c.row.Has(drift) }

// measure names that of the firm's PD and LGD.
func (c *firmCase) measure() string {
	if c.realWorld() {
		return "real-world"
	}
	return "risk-neutral"
}

func read(r *analysis.Run, row sheets.Row) *firmCase {
	c := &firmCase{name: row.Text(cases.Firm), row: row, pds: make(map[float64]float64)}
	c.years = cases.Years(r, row, cases.Horizon, row.Term(cases.Horizon), cases.MaxYears)
	c.Firm = jump.Firm{
		Assets: row.Number(assets), Debt: row.Number(debt), DefaultPoint: row.NumberOr(defaultPoint, 0),
		Variance: readVariance(row), Rate: readRate(r, row, c.years),
		Jumps: jump.Jumps{Rate: row.Number(jumpRate), Mean: row.Number(jumpMean), Volatility: row.Number(jumpVolatility), Variance: row.Number(varianceJump), Slope: row.Number(jumpSlope)},
	}
	c.Drift = row.NumberOr(drift, c.Rate.Start)
	if row.Blank(drift) {
		row.Notef(drift, "Drift is blank, so the assets grow at the Rate, and PD and LGD are in effect risk-neutral. Enter the Drift for real-world ones.")
	}
	if c.Jumps.Slope*c.Jumps.Variance >= 1 {
		row.Errorf(jumpSlope, "Jump slope times Variance jump is %.4g, so a jump would raise the assets without bound on average. Bring the product below 1.", c.Jumps.Slope*c.Jumps.Variance)
	}
	if c.DefaultPoint > c.Debt {
		row.Warnf(defaultPoint, "The Default point is above the Debt, so creditors can get more than they are owed in default, and the spread can be negative. Check both.")
	}
	c.fit = readCalibration(r, c)
	if c.fit == nil {
		c.warnOfIdleParameters()
	}
	if row.OK() {
		if _, err := c.Terms(c.years); err != nil {
			c.fail(err)
		}
	}
	return c
}

func readVariance(row sheets.Row) jump.Variance {
	v := jump.Variance{Speed: row.Number(varianceSpeed), Volatility: row.Number(varianceVolatility), Correlation: row.Number(varianceCorrelation)}
	v.Mean = row.NumberOr(varianceMean, row.NumberOr(variance, usualVariance))
	v.Start = row.NumberOr(variance, v.Mean)
	v.Stationary = row.Flag(stationary)
	switch {
	case row.Blank(variance) && row.Blank(varianceMean):
		row.Warnf(variance, "Variance and Variance mean are both blank, so they are taken as 0.04, a volatility of 20%%. Enter the firm's own.")
	case row.Blank(variance) && row.Blank(stationary):
		v.Stationary = true
		row.Notef(variance, "Variance is blank, so today's is drawn from its long-run distribution (a stationary start).")
	case v.Stationary && row.Has(variance) && row.Has(varianceMean):
		row.Notef(variance, "The start is stationary, so Variance is not used.")
	}
	if given := row.NumberOr(variance, 0); given >= likelyVolatility && given <= 1 {
		row.Notef(variance, "A Variance of %.4g is a volatility of %.3g%%. If you mean a volatility of %.4g%%, enter its square, %.4g.", given, 100*math.Sqrt(given), 100*given, given*given)
	}
	return v
}

func readRate(r *analysis.Run, row sheets.Row, years float64) jump.ShortRate {
	s := jump.ShortRate{
		Start: cases.Rate(r, row, rate, years), Speed: row.Number(rateSpeed), Volatility: row.Number(rateVolatility),
		JumpRate: row.Number(rateJumpRate), Jump: row.Number(rateJump),
	}
	s.Mean = row.NumberOr(rateMean, s.Start)
	if s.Volatility > 0 && min(s.Start, s.Mean) < 0 {
		row.Errorf(rateVolatility, "A short rate with volatility cannot be negative, and the Rate or Rate mean is %s. Raise it to 0, or clear Rate volatility.", report.InPercent.Of(min(s.Start, s.Mean)))
	}
	return s
}

// warnOfIdleParameters points out a value that a blank elsewhere switches off. An entered 0 is taken as meant.
func (c *firmCase) warnOfIdleParameters() {
	for _, p := range []struct {
		given []*schema.Column
		needs *schema.Column
	}{
		{[]*schema.Column{jumpMean, jumpVolatility, varianceJump}, jumpRate},
		{[]*schema.Column{jumpSlope}, varianceJump},
		{[]*schema.Column{varianceCorrelation}, varianceVolatility},
		{[]*schema.Column{rateJump}, rateJumpRate},
		{[]*schema.Column{rateJumpRate}, rateJump},
	} {
		if i := slices.IndexFunc(p.given, func(given *schema.Column) bool { return c.row.Number(given) != 0 }); i >= 0 && c.row.Blank(p.needs) {
			c.row.Warnf(p.given[i], "%s has no effect, as %s is blank. Enter that, or clear this.", p.given[i].Name, p.needs.Name)
		}
	}
	if c.Jumps.Rate > 0 && c.row.Blank(jumpMean) && c.row.Blank(jumpVolatility) && c.row.Blank(varianceJump) {
		c.row.Warnf(jumpRate, "Jump rate has no effect, as the jumps have no size. Enter Jump mean, Jump volatility or Variance jump.")
	}
}

// fail records why the firm cannot be valued.
func (c *firmCase) fail(err error) {
	switch {
	case errors.Is(err, jump.ErrTooNarrow):
		c.row.Errorf(variance, "Between jumps the assets of %s hardly move by the horizon, so the transform does not converge. Raise Variance or Variance mean, lengthen the Horizon, or bring Variance volatility and Variance correlation nearer 0.", c.name)
	case errors.Is(err, jump.ErrOutOfScale):
		c.row.Errorf(debt, "By the horizon the assets of %s and its debt differ by more than ten orders of size, too far for an accurate result. Check their units, the Drift and the rates.", c.name)
	case errors.Is(err, jump.ErrWorthless):
		c.row.Errorf(debt, "The debt of %s is worth less than a billionth of its face value, too little to work out a spread. Check the units of Assets and Debt, the variances and the jumps.", c.name)
	default:
		c.row.Errorf(cases.Firm, "%s cannot be valued: %v. Check its parameters.", c.name, err)
	}
}
