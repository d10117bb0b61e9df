package largepools

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const usualRecovery = 0.4

// poolCase is a row of the sheet, and then its results.
type poolCase struct {
	pool.Structural // its groups keep their quotes
	name, pool      string
	row             sheets.Row
	maturities      []int // in quarters, ascending
	points          []float64
	names           int      // 0 if there is no finite pool
	members         []string // of each group, where the distances are implied
	quotes          []pool.Quote
	options         pool.Options

	implied  pool.Structural
	tranches []tranche
	dates    []date
	fitted   *pool.Fitted
}

func read(r *analysis.Run, row sheets.Row) *poolCase {
	c := &poolCase{name: row.Text(cases.Name), row: row, points: row.Numbers(points), names: row.Int(names)}
	c.pool = cmp.Or(row.Text(poolName), c.name)
	c.options = pool.Options{Paths: paths.Of(r, row), Seed: r.Seed(), Threads: r.Threads, Progress: r.Progress("Simulating " + c.name)}
	for _, term := range row.Terms(maturity) {
		c.maturities = append(c.maturities, wholeQuarters(row, maturity, cases.Years(r, row, maturity, term, maxYears)))
	}
	slices.Sort(c.maturities)
	c.maturities = slices.Compact(c.maturities)
	c.Structural = pool.Structural{
		Volatility: row.Number(volatility), Correlation: row.Number(correlation), Recovery: row.NumberOr(recovery, usualRecovery),
		Rate: cases.Rate(r, row, rate, float64(c.quarters())*pool.Quarter),
	}
	if len(c.points) < 2 || !slices.IsSorted(c.points) || len(slices.Compact(slices.Clone(c.points))) < len(c.points) {
		row.Errorf(points, "Points must list at least two losses, each above the one before, such as 0, 3%%, 7%%. Correct the list.")
	}
	c.readStart(r)
	c.readQuotes(r)
	return c
}

// quarters is the longest maturity.
func (c *poolCase) quarters() int { return c.maturities[len(c.maturities)-1] }

func wholeQuarters(row sheets.Row, c *schema.Column, years float64) int {
	quarters := max(math.Round(years/pool.Quarter), 1)
	if math.Abs(quarters*pool.Quarter-years) > 0.01 && row.OK() {
		row.Warnf(c, "The large-pool model pays on whole quarters, so a maturity of %.3f years is taken as %v. To confirm that, enter it so.", years, quarters*pool.Quarter)
	}
	return int(quarters)
}

// readQuotes picks the quotes to calibrate to, if any.
func (c *poolCase) readQuotes(r *analysis.Run) {
	asked := c.row.Flag(calibrate)
	if !asked && !c.row.Blank(calibrate) {
		return
	}
	all, readable := pools.Quotes.Get(r)
	quotes, ok := all.Of(c.pool)
	switch {
	case !readable || !ok:
		if asked || len(quotes) > 0 {
			c.row.Warnf(calibrate, "%s is not calibrated, as Tranche quotes has errors. Correct them.", c.name)
		}
		return
	case len(quotes) < 2 || !slices.ContainsFunc(quotes, func(q *pools.Quote) bool { return !q.IsIndex() }):
		if asked {
			c.row.Errorf(calibrate, "Calibrating needs at least two Tranche quotes of the pool %s, one of them not the index. Add them, correct the Pool, or clear Calibrate.", c.pool)
		}
		return
	}
	for _, q := range quotes {
		quote := pool.Quote{Tranche: pool.Tranche{Attach: q.Attach, Detach: q.Detach, Quarters: wholeQuarters(q.Row, nil, q.Years)}, Value: q.Value(), Upfront: q.IsUpfront}
		if q.IsUpfront {
			quote.Coupon = q.Coupon
		}
		c.quotes = append(c.quotes, quote)
	}
}

// seconds estimates the CPU time.
func (c *poolCase) seconds() float64 {
	perStep := 0.5e-6 / math.Sqrt(1-c.Correlation)
	perGroup := 1e-3 * float64(len(c.Groups))
	seconds := perStep*float64(c.options.Paths*c.quarters()) + perGroup + 0.02*float64(len(c.points)*len(c.maturities))
	if len(c.quotes) > 0 {
		const trials = 30
		seconds += trials * (1e-6*float64(min(c.options.Paths, 4096)*c.quotes[len(c.quotes)-1].Quarters) + perGroup)
	}
	return seconds
}

// imply finds the distances, and records why if it cannot.
func (c *poolCase) imply(r *analysis.Run) {
	var err error
	c.implied, err = c.Implied(r.Context)
	if err != nil {
		c.fail(err)
	} else if i := slices.IndexFunc(c.implied.Groups, func(g pool.Group) bool { return g.Distance <= 0 }); i >= 0 {
		c.row.Warnf(volatility, "To meet its spread, %s must start at or below its barrier, at a distance of %.2f. The model suits it badly: check its quote, or raise Volatility.", c.members[i], c.implied.Groups[i].Distance)
	}
}

func (c *poolCase) fail(err error) {
	if at, ok := errors.AsType[*pool.GroupError](err); ok {
		c.row.Errorf(poolName, "No distance to default meets the quote of %s. Check the quote, its unit and its Recovery.", c.members[at.Index])
		return
	}
	c.row.Errorf(cases.Name, "%s cannot be calculated: %v. Check its parameters.", c.name, err)
}
