package largepools

import (
	"cmp"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// coupon is the running spread on which upfronts are given.
const coupon = 0.05

// poorFit is the root mean square of the relative errors from which a fit is called poor.
const poorFit = 0.1

// tranche is a row of the table of tranches.
type tranche struct {
	of *poolCase
	pool.Tranche
	infinite, finite, index pool.Price
}

// date is a pool on a payment date.
type date struct {
	of              *poolCase
	years, expected float64
	index           pool.Price
	pool.Law
}

func prepare(r *analysis.Run) analysis.Calculation {
	var all []*poolCase
	levels := cases.QuantileLevels(r.Levels())
	seconds := 0.0
	for _, row := range cases.Rows(r, sheet, cases.Name) {
		if c := read(r, row); row.OK() {
			all = append(all, c)
			seconds = seconds + c.seconds()
		}
	}
	if !r.Affords(seconds, "The large pools", "Lower Paths, or set Calibrate to no") {
		return nil
	}
	var ready []*poolCase
	for _, c := range all {
		c.imply(r)
		if c.row.OK() {
			ready = append(ready, c)
		}
		if c.Correlation > 0 {
			paths.WarnOfThinTail(c.row, c.options.Paths, levels[len(levels)-1])
		}
	}
	if len(ready) == 0 {
		return nil
	}
	return func() error {
		done, err := cases.Each(r, ready, func(c *poolCase) error { return c.calculate(r, levels) }, (*poolCase).fail)
		if len(done) > 0 {
			present(r, done, levels)
		}
		return err
	}
}

func (c *poolCase) calculate(r *analysis.Run, levels []float64) error {
	losses, err := c.implied.Simulate(r.Context, c.quarters(), c.options)
	if err != nil {
		return err
	}
	for k, years := range losses.Dates {
		index, err := losses.Index(k+1, coupon)
		err = cmp.Or(err, r.Context.Err())
		if err != nil {
			return err
		}
		c.dates = append(c.dates, date{of: c, years: years, expected: losses.Expected[k], index: index, Law: losses.Law(k, levels)})
	}
	for _, quarters := range c.maturities {
		for i, detach := range c.points[1:] {
			t := tranche{of: c, Tranche: pool.Tranche{Attach: c.points[i], Detach: detach, Quarters: quarters, Coupon: coupon}, index: c.dates[quarters-1].index}
			t.infinite, err = losses.Price(t.Tranche)
			t.Names = c.names
			if err == nil && t.Names > 0 {
				t.finite, err = losses.Price(t.Tranche)
			}
			err = cmp.Or(err, r.Context.Err())
			if err != nil {
				return err
			}
			c.tranches = append(c.tranches, t)
		}
	}
	c.noteUnreachedTranches()
	if len(c.quotes) > 0 {
		c.calibrate(r)
	}
	return nil
}

// noteUnreachedTranches explains a spread of 0, with a standard error of 0, that is not exact.
func (c *poolCase) noteUnreachedTranches() {
	var unreached []string
	for _, t := range c.tranches {
		if t.infinite.ExpectedLoss.Value == 0 && t.Attach < 1-c.Recovery && c.Correlation > 0 {
			unreached = append(unreached, label(t.Tranche))
		}
	}
	if len(unreached) > 0 {
		c.row.Notef(paths.Column, "No path of %s reaches %s. A spread of 0 there means only that a loss is too rare for %s paths to show.", c.name, spelling.SomeWords(unreached), cases.Count(c.options.Paths))
	}
}

// calibrate adds the fit. Its failure leaves the prices at the row's own parameters.
func (c *poolCase) calibrate(r *analysis.Run) {
	f, err := c.Fit(r.Context, c.quotes, c.options)
	if err != nil {
		c.row.Errorf(calibrate, "%s cannot be calibrated, as the model cannot price its quotes at this Volatility and Correlation. Check the quotes, or start from other values.", c.name)
		return
	}
	c.fitted = &f
	switch {
	case !f.Converged:
		c.row.Warnf(calibrate, "The calibration of %s did not converge, and shows the best values found. Start from another Volatility and Correlation.", c.name)
	case f.Volatility.OnBound || f.Correlation.OnBound:
		c.row.Warnf(calibrate, "The calibration of %s ends on a bound of the search, at a volatility of %s and a correlation of %s. The model cannot meet these quotes: do not use those values.",
			c.name, report.InPercent.Of(f.Volatility.Value), report.InPercent.Of(f.Correlation.Value))
	}
	if f.RMS > poorFit {
		c.row.Warnf(calibrate, "At its best, the model misses the quotes of %s by %.0f%% on average. Look at the residuals before relying on its prices.", c.name, 100*f.RMS)
	}
}
