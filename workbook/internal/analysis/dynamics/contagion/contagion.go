package contagion

import (
	"cmp"
	"errors"
	"slices"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	resultsTable = "Contagion results"
	dates        = 20 // on which the distribution is given
)

// poolCase is a row of the sheet, and then its results.
type poolCase struct {
	pool.Contagion
	name    string
	row     sheets.Row
	years   float64
	options pool.Options

	finite     *pool.FiniteContagion // nil for a large pool
	typeLabels []string
	byType     []pool.Estimate

	dates                  []float64
	distributions          []pool.Law
	drawn, steps, fallback int
	samples                [][]float64 // a few paths
}

func prepare(r *analysis.Run) analysis.Calculation {
	var all []*poolCase
	levels := cases.QuantileLevels(r.Levels())
	seconds := 0.0
	rows := cases.Rows(r, sheet, cases.Name)
	types, ok := readTypes(r, rows)
	for _, row := range rows {
		c := read(r, row, types[spelling.NameKey(row.Text(cases.Name))])
		if ok && row.OK() && r.Context.Err() == nil {
			seconds += c.plan(r, levels)
			if row.OK() {
				all = append(all, c)
			}
		}
	}
	if len(all) == 0 || !r.Affords(seconds, "The contagion pools", "Lower Paths, or shorten the Horizon") {
		return nil
	}
	return func() error {
		done, err := cases.Each(r, all, func(c *poolCase) error { return c.calculate(r, levels) }, (*poolCase).fail)
		if len(done) > 0 {
			present(r, done, levels)
		}
		return err
	}
}

func read(r *analysis.Run, row sheets.Row, types []sheets.Row) *poolCase {
	c := &poolCase{name: row.Text(cases.Name), row: row, years: cases.Years(r, row, cases.Horizon, row.Term(cases.Horizon), cases.MaxYears), Contagion: pool.Contagion{
		Start: row.Number(start), Mean: row.Number(mean), Speed: row.Number(speed), Volatility: row.Number(volatility), Feedback: row.Number(feedback),
		Loading: row.Number(loading), FactorSpeed: row.Number(factorSpeed), FactorVolatility: row.Number(factorVolatility),
	}}
	if len(types) > 0 {
		c.makeFinite(types)
	}
	c.options = pool.Options{Paths: 1, Threads: r.Threads, Progress: r.Progress("Simulating " + c.name)}
	if c.isRandom() {
		c.options.Paths = paths.Of(r, row)
		c.options.Seed = r.Seed()
	}
	hasLoading := !row.Blank(loading) || slices.ContainsFunc(types, func(t sheets.Row) bool { return !t.Blank(typeLoading) })
	if !hasLoading && row.Has(factorVolatility) && c.FactorVolatility > 0 {
		row.Warnf(factorVolatility, "Factor volatility has no effect, as Loading is blank. Enter that, or clear this.")
	}
	return c
}

// isRandom reports whether the defaulted fraction is uncertain.
func (c *poolCase) isRandom() bool { return c.finite != nil || c.Random() }

// plan checks that the pool can be followed, and estimates the CPU time.
func (c *poolCase) plan(r *analysis.Run, levels []float64) (seconds float64) {
	if c.finite != nil {
		return c.planFinite(levels[len(levels)-1])
	}
	count, err := c.Steps(c.years, dates)
	if err != nil {
		c.fail(err)
		return 0
	}
	failing := 1.0 // the share of paths that fall back, at a far higher cost
	if c.Random() {
		paths.WarnOfThinTail(c.row, c.options.Paths, levels[len(levels)-1])
		if r.Budget > 0 {
			if pilot, err := c.Simulate(r.Context, c.years, dates, pool.Options{Paths: 16, Threads: r.Threads}); err == nil {
				failing = float64(pilot.Fallbacks) / float64(pilot.Paths())
			}
		}
	}
	steps := float64(count)
	return float64(c.options.Paths) * steps * (5e-7 + 1e-8*failing*steps)
}

func (c *poolCase) fail(err error) {
	if errors.Is(err, pool.ErrTooFast) {
		c.row.Errorf(cases.Horizon, "The intensities of %s change too fast to be followed accurately to its horizon. Shorten the Horizon, or lower Speed, Contagion, Loading or Factor volatility.", c.name)
		return
	}
	c.row.Errorf(cases.Name, "%s cannot be calculated: %v. Check its parameters.", c.name, err)
}

// simulate also keeps what the model says of its work.
func (c *poolCase) simulate(r *analysis.Run) (pool.Fractions, error) {
	if c.finite != nil {
		course, err := c.finite.Simulate(r.Context, c.years, dates, c.options)
		if err != nil {
			return pool.Fractions{}, err
		}
		c.steps = course.Steps
		c.byType = course.ByType
		return course.Fractions, nil
	}
	course, err := c.Simulate(r.Context, c.years, dates, c.options)
	if err != nil {
		return pool.Fractions{}, err
	}
	c.steps = course.Steps
	c.fallback = course.Fallbacks
	return course.Fractions, nil
}

func (c *poolCase) calculate(r *analysis.Run, levels []float64) error {
	course, err := c.simulate(r)
	if err != nil {
		return err
	}
	c.dates = course.Dates
	c.drawn = course.Paths()
	for k := range dates {
		c.distributions = append(c.distributions, course.Law(k, levels))
	}
	for path := range min(c.drawn, 6) {
		c.samples = append(c.samples, course.Path(path))
	}
	return nil
}

func (c *poolCase) final() pool.Law { return c.distributions[dates-1] }

func present(r *analysis.Run, all []*poolCase, levels []float64) {
	top := len(levels) - 1
	const which = "It is real-world or risk-neutral as the intensities are."
	r.Add(report.Page{
		Tables: []report.Table{cases.Table(resultsTable, "The fraction of each pool that has defaulted by its horizon. "+which+" VaR and ES are not net of the mean.", len(all),
			cases.Columns(report.Text("Name", func(i int) string { return all[i].name }), report.Years("Horizon", func(i int) float64 { return all[i].years })),
			cases.Simulated("Mean", report.InPercent, func(i int) cases.Estimate { return all[i].final().Mean }),
			cases.Simulated("SD", report.InPercent, func(i int) cases.Estimate { return all[i].final().SD }),
			cases.Columns(report.Percent("Level", func(int) float64 { return levels[top] })),
			cases.Simulated("VaR", report.InPercent, func(i int) cases.Estimate { return all[i].final().VaR[top] }),
			cases.Simulated("ES", report.InPercent, func(i int) cases.Estimate { return all[i].final().ES[top] }),
			cases.Columns(
				report.Count("Paths", func(i int) int { return all[i].drawn }),
				report.Count("Steps", func(i int) int { return all[i].steps }),
				report.Count("Fallback paths", func(i int) int { return all[i].fallback })))},
		Charts: append([]report.Chart{meanChart(all)}, factorCharts(all, levels)...),
		Notes: []string{"A pool with rows on Contagion types is finite, and its defaults are drawn. Any other is so large that only the common factor is random: without one there is a single path, and VaR equals the mean. " +
			"Each of its paths is solved by the moment system, cut at two orders. Fallback paths are those on which the two disagreed or blew up; a slower method with no cut solved them."},
	}, report.Page{
		Tables: []report.Table{cases.Table("Contagion by date", "The distribution of the defaulted fraction on the way to the horizon. "+which, dates*len(all),
			cases.Columns(report.Text("Name", func(i int) string { return all[i/dates].name }), report.Years("Years", func(i int) float64 { return all[i/dates].dates[i%dates] })),
			cases.Simulated("Mean", report.InPercent, func(i int) cases.Estimate { return all[i/dates].distributions[i%dates].Mean }),
			cases.DistributionColumns(levels, func(i int) pool.Law { return all[i/dates].distributions[i%dates] }))},
	})
	r.Add(typePages(all)...)
	const section = "Contagion"
	worst := slices.MaxFunc(all, func(a, b *poolCase) int { return cmp.Compare(a.final().VaR[top].Value, b.final().VaR[top].Value) })
	headline := func(label string, e cases.Estimate) {
		r.SimulatedHeadline(section, label, report.InPercent.Of(e.Value), report.InPercent.Of(report.BlankIfZero(e.StdError)))
	}
	headline("Highest VaR of the defaulted fraction at "+report.Level(levels[top])+": "+worst.name, worst.final().VaR[top])
	headline("Its mean defaulted fraction", worst.final().Mean)
}

// course charts a fraction that is 0 now.
func (c *poolCase) course(name string, at func(date int) float64) report.Series {
	s := report.Curve(name, report.Line, dates, func(i int) (x, y float64) { return c.dates[i], at(i) })
	s.X = slices.Insert(s.X, 0, 0)
	s.Y = slices.Insert(s.Y, 0, 0)
	return s
}

func meanChart(all []*poolCase) report.Chart {
	shown, which := cases.Charted(all, 1)
	chart := report.Chart{Title: "Mean defaulted fraction under contagion" + which, X: report.YearsUpTo(0), Y: cases.PercentAxis("Defaulted fraction"), OnSummary: true}
	for _, c := range shown {
		*chart.X.Max = max(*chart.X.Max, c.dates[dates-1])
		chart.Series = append(chart.Series, c.course(c.name, func(k int) float64 { return c.distributions[k].Mean.Value }))
	}
	return chart
}

// factorCharts draws the first pool whose defaulted fraction is uncertain.
func factorCharts(all []*poolCase, levels []float64) []report.Chart {
	i := slices.IndexFunc(all, (*poolCase).isRandom)
	if i < 0 {
		return nil
	}
	c := all[i]
	samples := report.Chart{Title: "Sample paths under contagion: " + c.name, X: report.YearsUpTo(c.dates[dates-1]), Y: cases.PercentAxis("Defaulted fraction")}
	for n, path := range c.samples {
		samples.Series = append(samples.Series, c.course("Path "+cases.Count(n+1).String(), func(k int) float64 { return path[k] }))
	}
	return []report.Chart{cases.Fan("Quantiles under contagion: "+c.name, levels, dates, func(k int) (float64, pool.Law) { return c.dates[k], c.distributions[k] }), samples}
}
